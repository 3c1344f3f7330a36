"""Runs batches of channels as Prefect tasks, here or on a Dask cluster. Prefect copes badly with hundreds of tasks."""

import warnings
from collections.abc import Iterator, Sequence
from functools import partial

from am_engine import Ground, Operation
from am_engine.studies.whole import DEPENDS_WITHIN_KHZ
from data_contracts.frames import Frames
from flows.steps.fingerprint import code_digest
from flows.steps.studies import Batches, Plan
from flows.tasks import as_task, step
from ingest.files import InputError

# Smaller batches spread better over workers, though each traces its neighbouring channels again.
_CHANNELS_A_DASK_TASK = 8


class Batch:
    """A task's work. It is a plain class because Prefect and Dask take lists and dataclasses apart."""

    def __init__(
        self, operations: list[Operation], ground: Ground, plan: Plan, frequencies_khz: list[int]
    ) -> None:
        self.plan, self.arguments, self.code = plan, (operations, ground, frequencies_khz), code_digest()


def study_channels(batch: Batch, threads: int | None) -> Frames:
    """Every study of one batch's channels."""
    if batch.code != code_digest():
        raise InputError("a Dask worker has another version of daytimer than this machine")
    return batch.plan.study(*batch.arguments, threads)


def batches_of(
    operations: Sequence[Operation], frequencies_khz: list[int], size: int
) -> Iterator[tuple[list[Operation], list[int]]]:
    """Each batch of channels, with every operation of the facilities that can bear on it."""
    for first in range(0, len(frequencies_khz), size):
        batch_khz = frequencies_khz[first : first + size]
        low_khz, high_khz = batch_khz[0] - DEPENDS_WITHIN_KHZ, batch_khz[-1] + DEPENDS_WITHIN_KHZ
        near = {o.facility_id for o in operations if low_khz <= o.frequency_khz <= high_khz}
        yield [o for o in operations if o.facility_id in near], batch_khz


def study_here(
    operations: Sequence[Operation], ground: Ground, plan: Plan, frequencies_khz: list[int]
) -> Iterator[tuple[int, Frames]]:
    """Each batch's number of channels, and its tables."""
    for near, batch_khz in batches_of(operations, frequencies_khz, plan.channels_a_batch):
        yield len(batch_khz), step(study_channels)(Batch(near, ground, plan, batch_khz), None)


def study_on_dask(
    address: str, operations: Sequence[Operation], ground: Ground, plan: Plan, frequencies_khz: list[int]
) -> Iterator[tuple[int, Frames]]:
    """The same, with inputs and results sent over the cluster's own connections."""
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError:
        raise InputError('--dask needs the optional packages: pip install ".[dask]"') from None
    try:
        with DaskTaskRunner(address=address) as runner, warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            futures = []
            for near, batch_khz in batches_of(operations, frequencies_khz, _CHANNELS_A_DASK_TASK):
                # A worker runs as many tasks as it has threads, so each keeps to one.
                parameters = {"batch": Batch(near, ground, plan, batch_khz), "threads": 1}
                futures.append((len(batch_khz), runner.submit(as_task(study_channels), parameters)))
            for count, future in futures:
                yield count, future.result()
    except OSError as error:
        raise InputError(f"--dask {address}: {error}") from None


def batch_runner(dask_address: str | None) -> Batches:
    """What studies the batches: the Dask cluster at an address, or else this machine."""
    return partial(study_on_dask, dask_address) if dask_address else study_here
