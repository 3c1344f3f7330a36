"""How a function becomes a Prefect task here."""

import errno
import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import flows.prefect_defaults  # noqa: F401

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.states import State
from prefect.utilities.annotations import opaque

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
# A file that a virus scanner holds, or a network share that drops out. Bad input would only fail again.
_PASSING_ERRORS = {errno.EACCES, errno.EBUSY, errno.EIO, errno.ESTALE, errno.ETIMEDOUT, errno.ECONNRESET}


def _may_pass(task: object, task_run: object, state: State) -> bool:
    error: Any = state.data
    while isinstance(error, BaseException) and getattr(error, "errno", None) not in _PASSING_ERRORS:
        error = error.__context__
    return isinstance(error, OSError)


def as_task(function: Callable[..., Any], **options: Any) -> Any:
    """A task whose result is neither cached nor stored."""
    return task(name=function.__name__, cache_policy=NO_CACHE, persist_result=False, **options)(function)


def step(function: Callable[Arguments, Result], **options: Any) -> Callable[Arguments, Result]:
    """A task that Prefect joins to those that made its arguments, without walking through them: they are large."""
    made = as_task(function, **options)

    @functools.wraps(function)
    def run(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        return made(*map(opaque, arguments), **keywords)

    return run


def step_with_files(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A step that reads or writes files, and so is tried again if one could not be had for a moment."""
    return step(function, retries=2, retry_delay_seconds=[1, 2], retry_condition_fn=_may_pass)
