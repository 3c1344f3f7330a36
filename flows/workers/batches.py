"""Runs a job's batches of channels as Prefect tasks: the same task here, in worker processes, or on a Dask cluster."""

import pickle
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import copy_context
from typing import Any, Protocol
from uuid import uuid4

from am_engine.studies.every_study import joined
from am_study.console import warn
from am_study.pipeline.request import check_workers
from am_study.pipeline.study.compiling import finish_compiling, is_compiled
from am_study.pipeline.study.job import Job
from data_contracts.frames import Frames
from flows.tasks import as_task, step
from flows.workers.batch import Batch, Studied, forget, study_channels
from flows.workers.cluster import cluster_at
from flows.workers.count import free_memory_gb, workers_for
from flows.workers.dial import Dial
from flows.workers.local import Processes

_CHANNELS_A_BATCH_HERE = 12
_NATION_S, _NATION_CHANNELS = 140.0, 117
# How often to look for a worker that has died, or joined.
_LOOK_EVERY_S = 0.5


class Pool(Protocol):
    """Workers, known by number. A `result` of None asks for the batch again, with its job."""

    def size(self) -> int: ...

    def submit(self, worker: int, task: Any, batch: Batch) -> Any: ...

    def is_over(self, worker: int, future: Any) -> bool: ...

    def result(self, worker: int, batch: Batch, future: Any) -> Studied | None: ...

    def release(self, worker: int) -> None: ...

    def end_job(self, job_id: str) -> None: ...


class BatchRunner:
    """Studies jobs on a cluster if it has one, or else on `workers` processes, or as many as suit."""

    def __init__(self, cluster: Pool | None, processes: Processes, workers: int | None) -> None:
        self._cluster, self._processes, self._workers = cluster, processes, workers
        self._free_gb, self._can_start_processes = free_memory_gb(), True
        # A task that was sent from within another would carry all that one's arguments along.
        self._in_flow = copy_context()

    def _processes_for(self, cost_s: float, channels: int) -> int:
        count = 1 if self._cluster else min(self._workers or workers_for(cost_s, self._free_gb), channels)
        return count if count > 1 and self._can_start_processes else 0

    def _start_processes(self, count: int) -> None:
        try:
            self._processes.resize(count)
        except OSError as error:
            # Workers need semaphores, which Linux keeps in /dev/shm. Some containers make that read-only.
            self._processes.resize(0)
            self._can_start_processes = False
            warn(
                f"warning: worker processes cannot be started ({error.strerror}), so the study runs in one process."
            )

    def get_ready(self) -> None:
        """Start the processes that the nation will need, so that they load while the flow does other things."""
        if is_compiled():
            self._start_processes(self._processes_for(_NATION_S, _NATION_CHANNELS))

    def _here(self, job: Job, job_id: str, channels_khz: list[int]) -> Iterator[Studied]:
        try:
            for first in range(0, len(channels_khz), _CHANNELS_A_BATCH_HERE):
                batch = Batch(
                    job_id, job, channels_khz[first : first + _CHANNELS_A_BATCH_HERE], self._workers
                )
                yield from filter(None, [step(study_channels, task_run_name=batch.name)(batch)])
        finally:
            forget(job_id)

    def _on(self, pool: Pool, job: Job, job_id: str, costs_s: dict[int, float]) -> Iterator[Studied]:
        dial, packed, started = Dial(costs_s, pool.size()), pickle.dumps(job), 0
        running: dict[int, tuple[Batch, Any]] = {}
        news = threading.Event()

        def send(worker: int, channels_khz: list[int], with_job: bool) -> None:
            if not channels_khz:
                pool.release(worker)
                return
            batch = Batch(job_id, packed if with_job else None, channels_khz)
            task = as_task(study_channels, task_run_name=batch.name)
            future = self._in_flow.run(pool.submit, worker, task, batch)
            future.wrapped_future.add_done_callback(lambda _: news.set())
            running[worker] = batch, future

        while running or not started:
            # A cluster may grow as it goes.
            while started < pool.size():
                send(started, dial.next_batch(started), with_job=True)
                started += 1
            news.wait(_LOOK_EVERY_S)
            news.clear()
            for worker in [each for each, (_, future) in running.items() if pool.is_over(each, future)]:
                batch, future = running.pop(worker)
                if studied := pool.result(worker, batch, future):
                    send(worker, dial.next_batch(worker), with_job=False)
                    yield studied
                else:
                    send(worker, batch.channels_khz, with_job=True)
        pool.end_job(job_id)

    def __call__(self, job: Job, channels_khz: list[int], report: Callable[[float], None]) -> Frames:
        costs_s, job_id = job.costs_s(channels_khz), uuid4().hex
        count = self._processes_for(sum(costs_s.values()), len(costs_s))
        if count:
            finish_compiling()
            # Drawn once, the map is a file that every worker shares.
            _ = job.ground.us, job.ground.us_with_lakes, job.ground.foreign
        self._start_processes(count)
        pool = self._cluster or (self._processes if self._processes.size() else None)
        found: list[Studied] = []
        for studied in (
            self._on(pool, job, job_id, costs_s) if pool else self._here(job, job_id, channels_khz)
        ):
            found.append(studied)
            report(sum(costs_s[khz] for each in found for khz in each.channels_khz) / sum(costs_s.values()))
        return joined([each.take_tables() for each in sorted(found, key=lambda each: each.channels_khz)])


@contextmanager
def batch_runner(dask_address: str | None, workers: int | None) -> Iterator[BatchRunner]:
    """Enter this in the flow itself. However it is left, no worker process goes on."""
    check_workers(workers, dask_address)
    processes = Processes()
    try:
        with cluster_at(dask_address) if dask_address else nullcontext() as cluster:
            yield BatchRunner(cluster, processes, workers)
    finally:
        processes.resize(0)
