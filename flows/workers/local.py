"""Worker processes on this machine, each behind a Prefect task runner.

They are loky's. Those of Prefect's own `ProcessPoolTaskRunner` run the caller's script again as they start, so a script
that calls `daytimer.run` without an `if __name__ == "__main__"` guard would break.
"""

import os
from concurrent.futures import BrokenExecutor, Future
from typing import Any, Self
from uuid import uuid4

import flows.prefect_defaults  # noqa: F401

import loky
import psutil
from prefect.context import serialize_context
from prefect.futures import PrefectConcurrentFuture
from prefect.task_engine import run_task_sync
from prefect.task_runners import TaskRunner

from am_engine.runtime import disk_cache
from am_study.console import warn
from flows.workers import process
from flows.workers.batch import Batch, Studied, study_channels
from ingest.files import InputError

_ENVIRONMENT = {
    # A worker has one core.
    **dict.fromkeys(("POLARS_MAX_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # What it keeps between batches is no leak.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e12",
    # The user's folder may hold a file that is named like a module.
    "PYTHONSAFEPATH": "1",
}


class ProcessRunner(TaskRunner[PrefectConcurrentFuture[Any]]):
    """Runs tasks in one process of its own, which is spawned on every system, and starts loading at once."""

    def __init__(self) -> None:
        super().__init__()
        # Where no lasting folder can be had, the command's temporary one serves, and is removed with it.
        own = {} if disk_cache.is_lasting() else {"NUMBA_CACHE_DIR": str(disk_cache.cache_folder())}
        self._executor = loky.ProcessPoolExecutor(
            1, initializer=process.start, initargs=(os.getpid(),), env=_ENVIRONMENT | own
        )
        self._process_id = self._executor.submit(os.getpid)
        self._call(process.load, run_task_sync, study_channels)

    def _call(self, *arguments: Any, **keywords: Any) -> Future[Any]:
        try:
            future: Future[Any] = self._executor.submit(*arguments, **keywords)
        except BrokenExecutor as error:
            (future := Future()).set_exception(error)
        return future

    def duplicate(self) -> Self:
        return type(self)()

    def submit(  # type: ignore[override]
        self, task: Any, parameters: dict[str, Any]
    ) -> PrefectConcurrentFuture[Any]:
        run_id, context = uuid4(), serialize_context()
        return PrefectConcurrentFuture(
            run_id,
            self._call(
                run_task_sync,
                task,
                task_run_id=run_id,
                parameters=parameters,
                return_type="state",
                context=context,
            ),
        )

    @property
    def has_died(self) -> bool:
        """loky does not notice a death that comes halfway through a result."""
        if not self._process_id.done():
            return False
        try:
            return psutil.Process(self._process_id.result()).status() == psutil.STATUS_ZOMBIE
        except (BrokenExecutor, psutil.NoSuchProcess):
            return True

    def end(self, at_once: bool) -> None:
        """Unless `at_once`, the process first tells Prefect's server of its last task, which is not waited for."""
        self._executor.shutdown(wait=at_once and not self.has_died, kill_workers=at_once)


class Processes:
    """A pool of them. One that dies is replaced, and its batch is studied again, once."""

    def __init__(self) -> None:
        self._runners: list[ProcessRunner] = []
        self._fatal: set[str] = set()

    def resize(self, count: int) -> None:
        # A worker discards any machine code that has no checksum yet.
        disk_cache.seal_machine_code()
        while len(self._runners) > count:
            self._runners.pop().end(at_once=True)
        while len(self._runners) < count:
            self._runners.append(ProcessRunner())

    def size(self) -> int:
        return len(self._runners)

    def submit(self, worker: int, task: Any, batch: Batch) -> PrefectConcurrentFuture[Any]:
        return self._runners[worker].submit(task, {"batch": batch})

    def is_over(self, worker: int, future: Any) -> bool:
        return bool(future.wrapped_future.done()) or self._runners[worker].has_died

    def result(self, worker: int, batch: Batch, future: Any) -> Studied | None:
        wrapped = future.wrapped_future
        if wrapped.done() and not isinstance(wrapped.exception(), BrokenExecutor):
            studied: Studied | None = future.result()
            return studied
        if batch.name in self._fatal:
            raise InputError(
                f"a worker process died twice on {batch.name}, most likely for want of memory; try fewer --workers"
            )
        self._fatal.add(batch.name)
        warn(f"warning: a worker process has died, so another studies {batch.name} again.")
        self._runners[worker].end(at_once=True)
        self._runners[worker] = ProcessRunner()
        return None

    def release(self, worker: int) -> None:
        self._runners[worker].end(at_once=False)

    def end_job(self, job_id: str) -> None:
        """Each process has been released, and has ended with it."""
        self._runners = []
