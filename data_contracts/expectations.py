"""Great Expectations suites made from the declarations, for quarantining rows and for refusing tables."""

import logging
import threading
from collections.abc import Iterator
from functools import cache
from typing import Any

import great_expectations as gx
import great_expectations.expectations as gxe
import polars as pl
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)

from data_contracts.schema import ContractError, Table

logging.getLogger("great_expectations").setLevel(logging.ERROR)
_ONE_AT_A_TIME = threading.Lock()


def _column_expectations(table: Table) -> Iterator[Any]:
    for column in table.columns:
        name, field = column.name, column.field
        if not column.nullable:
            yield gxe.ExpectColumnValuesToNotBeNull(column=name, description=f"{name} is missing")
        complaint = f"{name} must be {field.limits}"
        if field.allowed:
            yield gxe.ExpectColumnValuesToBeInSet(
                column=name, value_set=list(field.allowed), description=complaint
            )
        elif field.low is not None:
            yield gxe.ExpectColumnValuesToBeBetween(
                column=name, min_value=field.low, max_value=field.high, description=complaint
            )


def suite_for(table: Table) -> Any:
    """The table's suite. It expects the `rule_N` and `key_count` columns that `_with_rules` adds."""
    expectations = list(_column_expectations(table))
    expectations += [
        gxe.ExpectColumnValuesToBeInSet(column=f"rule_{n}", value_set=[True], description=complaint)
        for n, complaint in enumerate(table.rules)
    ]
    if table.key:
        complaint = f"more than one row for a {', '.join(table.key)}"
        expectations.append(
            gxe.ExpectColumnValuesToBeBetween(column="key_count", max_value=1, description=complaint)
        )
    return gx.ExpectationSuite(name=table.name, expectations=expectations)


def _with_rules(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    # A rule that meets a null passes, as a CHECK does in SQL.
    rules = [
        pl.sql_expr(sql).fill_null(True).alias(f"rule_{n}") for n, sql in enumerate(table.rules.values())
    ]
    # Counting here is far quicker than the compound-uniqueness expectation, which works row by row.
    key_count = [pl.len().over(table.key).alias("key_count")] if table.key else []
    return frame.with_columns(*rules, *key_count)


@cache
def _batches() -> Any:
    settings = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(settings, mode="ephemeral")
    asset = context.data_sources.add_pandas("frames").add_dataframe_asset("table")
    return asset.add_batch_definition_whole_dataframe("whole")


def _validated(frame: pl.DataFrame, suite: Any, result_format: dict[str, Any]) -> Any:
    # The context holds one batch at a time.
    with _ONE_AT_A_TIME:
        batch = _batches().get_batch(batch_parameters={"dataframe": frame.to_pandas()})
        return batch.validate(suite, result_format=result_format)


def _failures(table: Table, frame: pl.DataFrame, result_format: dict[str, Any]) -> list[Any]:
    if missing := [name for name in table.column_names if name not in frame.columns]:
        raise ContractError(f"{table.name} lacks the columns {', '.join(missing)}")
    if frame.is_empty():
        return []
    _batches()  # a suite cannot be made without a context
    suite = suite_for(table)
    checked = _with_rules(table, frame).select(sorted({each.column for each in suite.expectations}))
    results = _validated(checked, suite, result_format).results
    failures = [result for result in results if not result.success]
    for failure in failures:
        if "unexpected_count" not in failure.result:
            raise ContractError(
                f"{table.name} could not be checked: {failure.expectation_config.description}"
            )
    return failures


def bad_rows(table: Table, frame: pl.DataFrame) -> dict[int, list[str]]:
    """The complaints against each row that breaks the contract, by its position."""
    complaints: dict[int, list[str]] = {}
    for failure in _failures(table, frame, {"result_format": "COMPLETE"}):
        for position in failure.result["unexpected_index_list"]:
            complaints.setdefault(int(position), []).append(failure.expectation_config.description)
    return {position: sorted(found) for position, found in complaints.items()}


def require(table: Table, frame: pl.DataFrame) -> None:
    """Refuse a table if any row breaks the contract."""
    if failures := _failures(table, frame, {"result_format": "BASIC"}):
        found = (
            f"{f.expectation_config.description} ({f.result['unexpected_count']} rows)" for f in failures
        )
        raise ContractError(f"{table.name} failed its checks: {'; '.join(found)}")
