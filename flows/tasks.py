"""How a function becomes a Prefect task here."""

import functools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.utilities.annotations import quote

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def as_task(function: Callable[..., Any]) -> Any:
    """A task whose result is neither cached nor stored."""
    return task(cache_policy=NO_CACHE, persist_result=False)(function)


def step(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A task whose arguments Prefect neither hashes nor walks through: they are large tables."""
    made = as_task(function)

    @functools.wraps(function)
    def run(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        return made(*map(quote, arguments), **keywords)

    return run
