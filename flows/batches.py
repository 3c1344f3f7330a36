"""Runs batches of channels as Prefect tasks, here or on a Dask cluster. Prefect copes badly with hundreds of tasks."""

import warnings
from collections.abc import Iterator, Sequence
from contextvars import Context, copy_context
from functools import partial
from importlib.util import find_spec

import lazy_loader

from am_engine import Ground, Operation
from am_engine.studies.common.tables import Studier
from am_engine.studies.every_study import DEPENDS_WITHIN_KHZ
from data_contracts.frames import Frames
from flows.steps.fingerprint import code_digest
from flows.steps.study.whole_band import Batches, Plan
from flows.tasks import as_task, step
from ingest.files import InputError

# Smaller batches spread better over workers, though each traces its neighbouring channels again.
_CHANNELS_A_DASK_TASK = 8


class Batch:
    """A task's work. It is a plain class because Prefect and Dask take lists and dataclasses apart."""

    def __init__(self, studier: Studier, frequencies_khz: list[int]) -> None:
        self.studier, self.frequencies_khz, self.code = studier, frequencies_khz, code_digest()


def study_channels(batch: Batch, threads: int | None) -> Frames:
    """Every study of one batch's channels."""
    if batch.code != code_digest():
        raise InputError("a Dask worker has another version of daytimer than this machine")
    return batch.studier(batch.frequencies_khz, threads)


def _name(batch_khz: list[int]) -> str:
    return f"{batch_khz[0]} to {batch_khz[-1]} kHz"


def batches_of(frequencies_khz: list[int], size: int) -> list[list[int]]:
    return [frequencies_khz[first : first + size] for first in range(0, len(frequencies_khz), size)]


def study_here(
    operations: Sequence[Operation], ground: Ground, plan: Plan, frequencies_khz: list[int]
) -> Iterator[tuple[int, Frames]]:
    """Each batch's number of channels, and its tables."""
    studier = plan.studier(operations, ground)
    for batch_khz in batches_of(frequencies_khz, plan.channels_a_batch):
        yield (
            len(batch_khz),
            step(study_channels, task_run_name=_name(batch_khz))(Batch(studier, batch_khz), None),
        )


def _bearing_on(operations: Sequence[Operation], batch_khz: list[int]) -> list[Operation]:
    """Every operation of the facilities that can bear on some channels."""
    low_khz, high_khz = batch_khz[0] - DEPENDS_WITHIN_KHZ, batch_khz[-1] + DEPENDS_WITHIN_KHZ
    near = {o.facility_id for o in operations if low_khz <= o.frequency_khz <= high_khz}
    return [o for o in operations if o.facility_id in near]


def _study_afresh(
    plan: Plan,
    operations: list[Operation],
    ground: Ground,
    frequencies_khz: Sequence[int],
    threads: int | None,
) -> Frames:
    return plan.studier(operations, ground)(frequencies_khz, threads)


def study_on_dask(
    address: str,
    flow_context: Context,
    operations: Sequence[Operation],
    ground: Ground,
    plan: Plan,
    frequencies_khz: list[int],
) -> Iterator[tuple[int, Frames]]:
    """The same, with inputs and results sent over the cluster's own connections."""
    if not find_spec("prefect_dask"):
        raise InputError('--dask needs the optional packages: pip install ".[dask]"')
    try:
        with (
            lazy_loader.load("prefect_dask").DaskTaskRunner(address=address) as runner,
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", "Sending large graph")
            futures = []
            for batch_khz in batches_of(frequencies_khz, _CHANNELS_A_DASK_TASK):
                studier = partial(_study_afresh, plan, _bearing_on(operations, batch_khz), ground)
                # A worker runs as many tasks as it has threads, so each keeps to one.
                parameters = {"batch": Batch(studier, batch_khz), "threads": 1}
                task = as_task(study_channels, task_run_name=_name(batch_khz))
                futures.append((len(batch_khz), flow_context.run(runner.submit, task, parameters)))
            for count, future in futures:
                yield count, future.result()
    except OSError as error:
        raise InputError(f"--dask {address}: {error}") from None


def batch_runner(dask_address: str | None) -> Batches:
    """What studies the batches: the Dask cluster at an address, or else this machine."""
    # Call this in the flow itself: a task sent from within another would carry all that one's arguments along.
    return partial(study_on_dask, dask_address, copy_context()) if dask_address else study_here
