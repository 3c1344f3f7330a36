"""Chooses where a job is studied: in this process, in worker processes, or on a Dask cluster."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, nullcontext
from contextvars import copy_context
from typing import Protocol

from am_engine.studies.all_studies import concat_tables
from am_study.console import warn
from am_study.pipeline.request import check_workers
from am_study.pipeline.study.compiling import help_compile, is_compiled
from am_study.pipeline.study.job import Batches, Job, split_into_batches, study_in_process
from am_study.pipeline.study.worker_count import free_memory_gb, workers_for
from data_contracts.frames import Frames
from flows.workers.batch import Batch, BatchResult
from flows.workers.cluster import cluster_at
from flows.workers.local import LocalProcessPool

# The approximate size of a national study, for starting workers before the sources are read.
_NATION_S = 140.0
_NATION_CHANNELS = 117


class Pool(Protocol):
    size: int

    def map(self, batches: Sequence[Batch], on_done: Callable[[Batch], None]) -> list[BatchResult]:
        """Study each batch as a Prefect task, and return the results in the same order."""


class BatchRunner:
    """Runs batches on the cluster if there is one, or else in local processes.

    The default number depends on the job.
    """

    def __init__(self, cluster: Pool | None, workers: int | None) -> None:
        self._cluster = cluster
        self._workers = workers
        self._free_gb = free_memory_gb()
        self._processes: LocalProcessPool | None = None
        self._can_start_processes = True
        # A task that is submitted from inside another task would carry all of that task's arguments.
        self._flow_context = copy_context()

    def _process_count(self, cost_s: float, channels: int) -> int:
        count = 1 if self._cluster else min(self._workers or workers_for(cost_s, self._free_gb), channels)
        return count if count > 1 and self._can_start_processes else 0

    def _start_processes(self, count: int) -> None:
        if self._processes and self._processes.size != count:
            self.close()
        if self._processes or not count:
            return
        try:
            self._processes = LocalProcessPool(count)
        except OSError as error:
            # Workers need semaphores, which Linux keeps in /dev/shm. Some containers make that read-only.
            self._can_start_processes = False
            warn(
                f"warning: worker processes cannot be started ({error.strerror}), so the study runs in one process."
            )

    def prepare_for_nation(self) -> None:
        """Start the processes that a national study needs, so that they load while the sources are read."""
        if is_compiled():
            self._start_processes(self._process_count(_NATION_S, _NATION_CHANNELS))

    def close(self) -> None:
        if self._processes:
            self._processes.kill()
            self._processes = None

    def __call__(self, job: Job, channels_khz: list[int], report: Callable[[float], None]) -> Frames:
        costs_s = job.costs_s(channels_khz)
        count = self._process_count(sum(costs_s.values()), len(costs_s))
        help_compile(waits=bool(count))
        if count:
            # Building the maps here writes them to files that every worker shares.
            _ = job.ground.us, job.ground.us_with_lakes, job.ground.foreign
        self._start_processes(count)
        pool = self._cluster or self._processes
        if pool is None or not channels_khz:
            return study_in_process(job, channels_khz, report, self._workers)

        done_khz: list[int] = []

        def on_done(batch: Batch) -> None:
            done_khz.extend(batch.channels_khz)
            report(sum(costs_s[khz] for khz in done_khz) / sum(costs_s.values()))

        packed = pickle.dumps(job)
        batches = [Batch(packed, batch_khz) for batch_khz in split_into_batches(costs_s, pool.size)]
        results = self._flow_context.run(pool.map, batches, on_done)
        self._processes = None  # The processes exit when their job is done.
        return concat_tables([result.take_tables() for result in results])


@contextmanager
def batch_runner(
    dask_address: str | None, workers: int | None, expects_national_study: bool = False
) -> Iterator[Batches]:
    """Yield a `BatchRunner`, and stop its worker processes however the block exits.

    Use it in the flow, not in a task.
    """
    check_workers(workers, dask_address)
    with (
        cluster_at(dask_address) if dask_address else nullcontext() as cluster,
        closing(BatchRunner(cluster, workers)) as runner,
    ):
        if expects_national_study:
            runner.prepare_for_nation()
        yield runner
