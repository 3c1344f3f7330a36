"""How a function becomes a Prefect task here."""

import errno
from collections.abc import Callable
from typing import Any, TypeVar

import flows.prefect_defaults  # noqa: F401

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.states import State
from prefect.utilities.annotations import opaque

Result = TypeVar("Result")
# A file that a virus scanner holds, or a network share that drops out. Bad input would only fail again.
_PASSING_ERRORS = {errno.EACCES, errno.EBUSY, errno.EIO, errno.ESTALE, errno.ETIMEDOUT, errno.ECONNRESET}


def _may_pass(task: object, task_run: object, state: State) -> bool:
    error: Any = state.data
    while isinstance(error, BaseException) and getattr(error, "errno", None) not in _PASSING_ERRORS:
        error = error.__context__
    return isinstance(error, OSError)


def run_as_task(
    name: str, function: Callable[..., Result], *arguments: Any, uses_files: bool = False
) -> Result:
    """Call a function as a task. One that `uses_files` is retried if a file is briefly unavailable."""
    retrying: dict[str, Any] = (
        {"retries": 2, "retry_delay_seconds": [1, 2], "retry_condition_fn": _may_pass} if uses_files else {}
    )

    # Prefect inspects a task's signature and source, which a partial function lacks.
    @task(name=name, cache_policy=NO_CACHE, persist_result=False, **retrying)
    def call(*values: Any) -> Result:
        return function(*values)

    # Prefect links an opaque argument to the task that made it, without walking through its large contents.
    return call(*map(opaque, arguments))
