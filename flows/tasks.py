"""Runs a function as a Prefect task."""

import errno
from collections.abc import Callable
from typing import Any, TypeVar

import flows.prefect_defaults  # noqa: F401

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.states import State
from prefect.utilities.annotations import opaque

Result = TypeVar("Result")
# These can be transient, as when a virus scanner locks a file or a network share disconnects.
_TRANSIENT_ERRORS = {errno.EACCES, errno.EBUSY, errno.EIO, errno.ESTALE, errno.ETIMEDOUT, errno.ECONNRESET}


def _is_transient(task: object, task_run: object, state: State) -> bool:
    error: Any = state.data
    while isinstance(error, BaseException) and getattr(error, "errno", None) not in _TRANSIENT_ERRORS:
        error = error.__context__
    return isinstance(error, OSError)


def run_as_task(
    name: str, function: Callable[..., Result], *arguments: Any, uses_files: bool = False
) -> Result:
    """Call a function as a task. One that `uses_files` is retried if a file is briefly unavailable."""
    retry_options: dict[str, Any] = (
        {"retries": 2, "retry_delay_seconds": [1, 2], "retry_condition_fn": _is_transient}
        if uses_files
        else {}
    )

    # Prefect inspects a task's signature and source, which a partial function lacks.
    @task(name=name, cache_policy=NO_CACHE, persist_result=False, **retry_options)
    def call(*values: Any) -> Result:
        return function(*values)

    # Prefect links an opaque argument to the task that made it, without walking through its large contents.
    return call(*map(opaque, arguments))
