"""Collects the results of the Great Expectations checks, including those made before an error is raised."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

Stage = Literal["as_read", "final"]


class CheckResult(NamedTuple):
    """A row of `validation_results`, without its run."""

    stage: Stage
    table_name: str
    column_name: str
    expectation: str
    parameters: str
    requirement: str
    rows_checked: int
    rows_failed: int


_collections: ContextVar[tuple[list[CheckResult], ...]] = ContextVar("check_results", default=())


@contextmanager
def collected_checks() -> Iterator[list[CheckResult]]:
    """Yield a list that receives the result of every check made inside the block."""
    results: list[CheckResult] = []
    token = _collections.set((*_collections.get(), results))
    try:
        yield results
    finally:
        _collections.reset(token)


def record(results: Iterable[CheckResult]) -> None:
    new_results = list(results)
    for collection in _collections.get():
        collection.extend(new_results)


def worst_of_each(results: Iterable[CheckResult]) -> list[CheckResult]:
    """Keep one result for each check. A refresh checks each source alone, and then all of them together."""
    by_check = {}
    for result in sorted(results, key=lambda result: result.rows_failed):
        by_check[result.stage, result.table_name, result.column_name, result.expectation] = result
    return sorted(by_check.values())
