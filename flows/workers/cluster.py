"""A Dask cluster's workers. Inputs and results travel over its own connections, so they need no shared disk."""

import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from am_study.console import warn
from flows.workers.batch import Batch, Studied, forget
from ingest.files import InputError

# A cluster that grows on demand needs a task to wait for it, and a while to answer.
_WITHOUT_WORKERS_S = 60
_COUNT_EVERY_S = 1.0


class Cluster:
    """Each thread of each worker takes one batch at a time. Dask itself runs a lost task again.

    Only the thread that has just finished is idle, so it gets the next batch of its own stretch.
    """

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address, self._threads = client, address, 0
        self._counted_s = -_COUNT_EVERY_S
        self._empty_since_s: float | None = None

    def _count(self) -> None:
        self._threads, self._counted_s = sum(self._client.nthreads().values()), time.monotonic()
        if self._threads:
            self._empty_since_s = None
        elif self._empty_since_s is None:
            self._empty_since_s = self._counted_s
            warn(f"The Dask cluster has no workers. Waiting up to {_WITHOUT_WORKERS_S} s for one...")
        elif self._counted_s - self._empty_since_s > _WITHOUT_WORKERS_S:
            address = self._address
            raise InputError(
                f"--dask {address}: the cluster has no workers. Start some with `dask worker {address} "
                "--nthreads 1 --nworkers auto`, or leave out --dask"
            )

    def size(self) -> int:
        if time.monotonic() - self._counted_s >= _COUNT_EVERY_S:
            self._count()
        return max(self._threads, 1)

    def submit(self, worker: int, task: Any, batch: Batch) -> Any:
        future = self._client.submit(task, parameters={"batch": batch}, return_type="state")
        return import_module("prefect_dask.task_runners").PrefectDaskFuture(future.task_run_id, future)

    def is_over(self, worker: int, future: Any) -> bool:
        return bool(future.wrapped_future.done())

    def result(self, worker: int, batch: Batch, future: Any) -> Studied | None:
        try:
            studied: Studied | None = future.result()
        except import_module("distributed").KilledWorker:
            raise InputError(
                f"--dask {self._address}: each worker that took {batch.name} died, most likely for want of "
                "memory"
            ) from None
        except CancelledError:
            raise InputError(f"--dask {self._address}: the cluster has gone") from None
        finally:
            future.wrapped_future.release()
        return studied

    def release(self, worker: int) -> None:
        """The workers are not ours to end."""

    def end_job(self, job_id: str) -> None:
        with suppress(Exception):
            self._client.run(forget, job_id, on_error="ignore")


@contextmanager
def cluster_at(address: str) -> Iterator[Cluster]:
    """Connect at once, so that a wrong address is known before anything is read."""
    if not find_spec("prefect_dask"):
        raise InputError('--dask needs the optional packages: pip install ".[dask]"')
    try:
        # Prefect's DaskTaskRunner ignores its address if the calling program has a Dask client of its own.
        client = import_module("prefect_dask.client").PrefectDaskClient(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"--dask {address}: {error}") from None
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        cluster = Cluster(client, address)
        cluster.size()
        yield cluster
