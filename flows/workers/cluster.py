"""Runs batches on a Dask cluster. Inputs and results travel over its connections, so no shared disk is needed."""

import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from am_study.console import warn
from am_study.errors import InputError, WorkerError
from flows.workers.batch import Batch, BatchResult, batch_task

# A cluster that grows on demand starts workers only once a task is waiting, and takes a while to do so.
WITHOUT_WORKERS_S = 60
_POLL_INTERVAL_S = 0.5
_ASSUMED_THREADS = 4


class Cluster:
    """A Dask cluster. Dask assigns the batches to its workers, and retries any task whose worker dies."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._empty_since_s: float | None = None
        self.size = self._threads() or _ASSUMED_THREADS

    def _threads(self) -> int:
        """Count the cluster's threads. Raises WorkerError if it has had no workers for too long."""
        threads = int(sum(self._client.nthreads().values()))
        if threads:
            self._empty_since_s = None
        elif self._empty_since_s is None:
            self._empty_since_s = time.monotonic()
            warn(f"The Dask cluster has no workers. Waiting up to {WITHOUT_WORKERS_S} s for one...")
        elif time.monotonic() - self._empty_since_s > WITHOUT_WORKERS_S:
            raise WorkerError(
                f"--dask {self._address}: the cluster has no workers. Start some with `dask worker {self._address} "
                "--nthreads 1 --nworkers auto`, or omit --dask"
            )
        return threads

    def _result(self, batch: Batch, future: Any) -> BatchResult:
        from distributed import KilledWorker  # Dask is optional.

        try:
            result: BatchResult = future.result()
        except KilledWorker:
            raise WorkerError(
                f"--dask {self._address}: every worker that tried {batch.name} died, most likely for lack of memory"
            ) from None
        except CancelledError:
            raise WorkerError(f"--dask {self._address}: the connection to the cluster was lost") from None
        future.release()
        return result

    def map(self, batches: Sequence[Batch], on_done: Callable[[Batch], None]) -> list[BatchResult]:
        futures = {
            batch: self._client.submit(batch_task(batch), parameters={"batch": batch}) for batch in batches
        }
        results: dict[Batch, BatchResult] = {}
        while futures:
            time.sleep(_POLL_INTERVAL_S)
            for batch in [batch for batch, future in futures.items() if future.done()]:
                results[batch] = self._result(batch, futures.pop(batch))
                on_done(batch)
            self._threads()
        return [results[batch] for batch in batches]


@contextmanager
def cluster_at(address: str) -> Iterator[Cluster]:
    """Connect to a cluster immediately, so that a wrong address is reported before anything is read."""
    try:
        from prefect_dask.client import PrefectDaskClient  # Dask is optional.
    except ImportError:
        raise InputError('--dask needs the optional packages: pip install ".[dask]"') from None
    try:
        # Prefect's DaskTaskRunner ignores its address if the calling program has a Dask client of its own.
        client = PrefectDaskClient(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--dask {address}: {error}") from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        yield Cluster(client, address)
