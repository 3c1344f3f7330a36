"""A pool of worker processes on this machine, which run batches as Prefect tasks.

The pool uses loky. Prefect's `ProcessPoolTaskRunner` reruns the caller's script as each process starts, which would
break a script that calls `daytimer.run` without an `if __name__ == "__main__"` guard.
"""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait
from contextlib import suppress

import flows.prefect_defaults  # noqa: F401

import loky
import psutil
from prefect.context import serialize_context
from prefect.task_engine import run_task_sync

from am_engine.runtime import disk_cache
from am_study import worker_process
from am_study.console import warn
from am_study.errors import WorkerError
from flows.workers.batch import Batch, BatchResult, batch_task, study_channels

_POLL_INTERVAL_S = 0.5
_EXIT_WAIT_S = 5


class LocalProcessPool:
    """A pool of worker processes. They start loading immediately, and exit after one call to `map`."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._start()

    def _start(self) -> None:
        # A worker discards any machine code that has no checksum yet.
        disk_cache.write_machine_code_checksums()
        # If no persistent cache folder can be written, the workers share the command's temporary one.
        cache = (
            {} if disk_cache.is_cache_persistent() else {"NUMBA_CACHE_DIR": str(disk_cache.cache_folder())}
        )
        earlier = set(psutil.Process().children())
        self._executor = loky.ProcessPoolExecutor(
            self.size,
            initializer=worker_process.start,
            initargs=(os.getpid(),),
            env=worker_process.ENVIRONMENT | cache,
        )
        for _ in range(self.size):
            self._executor.submit(worker_process.load, run_task_sync, study_channels)
        self._children = set(psutil.Process().children()) - earlier

    def _has_dead_worker(self) -> bool:
        """Check for a dead worker, since loky does not notice one that dies while it is sending a result."""
        try:
            return any(child.status() == psutil.STATUS_ZOMBIE for child in self._children)
        except psutil.NoSuchProcess:
            return True

    def kill(self) -> None:
        self._executor.shutdown(wait=not self._has_dead_worker(), kill_workers=True)

    def _study(self, batches: Sequence[Batch], on_result: Callable[[Batch, BatchResult], None]) -> None:
        """Study the batches, and return early if a worker dies."""
        context = serialize_context()
        with suppress(BrokenExecutor):
            pending = {
                self._executor.submit(
                    run_task_sync, batch_task(batch), parameters={"batch": batch}, context=context
                ): batch
                for batch in batches
            }
            while pending and not self._has_dead_worker():
                for future in wait(pending, _POLL_INTERVAL_S, FIRST_COMPLETED).done:
                    on_result(pending.pop(future), future.result())

    def map(self, batches: Sequence[Batch], on_done: Callable[[Batch], None]) -> list[BatchResult]:
        """Study the batches. If a worker dies, retry the unfinished batches once in new processes."""
        results: dict[Batch, BatchResult] = {}

        def on_result(batch: Batch, result: BatchResult) -> None:
            results[batch] = result
            on_done(batch)

        self._study(batches, on_result)
        if unfinished := [batch for batch in batches if batch not in results]:
            warn("warning: a worker process has died, so the unfinished channels will be studied again.")
            self.kill()
            self._start()
            self._study(unfinished, on_result)
        if len(results) < len(batches):
            raise WorkerError(
                "a worker process died twice, most likely for lack of memory; try fewer --workers"
            )
        # Unpacking the results needs the workers' memory. The wait is limited, because each worker reports its last
        # task to Prefect's server as it exits, and would wait forever for a server that has stopped.
        exiting = threading.Thread(target=self._executor.shutdown, daemon=True)
        exiting.start()
        exiting.join(_EXIT_WAIT_S)
        return [results[batch] for batch in batches]
