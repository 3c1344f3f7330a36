"""Great Expectations suites made from the declarations, for quarantining rows and for refusing tables."""

import logging
import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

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


class _Check(NamedTuple):
    """An expectation, before it is made: that takes Great Expectations some milliseconds."""

    kind: Any
    column: str
    description: str
    value_set: tuple[object, ...] | None = None
    min_value: float | None = None
    max_value: float | None = None

    def made(self) -> Any:
        settings = {name: value for name, value in self._asdict().items() if value is not None}
        return settings.pop("kind")(
            **settings | ({"value_set": list(self.value_set)} if self.value_set else {})
        )


def _checks(table: Table) -> Iterator[_Check]:
    in_set, between = gxe.ExpectColumnValuesToBeInSet, gxe.ExpectColumnValuesToBeBetween
    for column in table.columns:
        name, field = column.name, column.field
        if not column.nullable:
            yield _Check(gxe.ExpectColumnValuesToNotBeNull, name, f"{name} is missing")
        complaint = f"{name} must be {field.limits}"
        if field.allowed:
            yield _Check(in_set, name, complaint, tuple(field.allowed))
        elif field.low is not None:
            yield _Check(between, name, complaint, min_value=field.low, max_value=field.high)
    for n, complaint in enumerate(table.rules):
        yield _Check(in_set, f"rule_{n}", complaint, (True,))
    if table.key:
        yield _Check(between, "key_count", f"more than one row for a {', '.join(table.key)}", max_value=1)


def suite_for(table: Table) -> Any:
    """The table's suite. It expects the `rule_N` and `key_count` columns that `_with_rules` adds."""
    return gx.ExpectationSuite(name=table.name, expectations=[check.made() for check in _checks(table)])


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


def _telling_values(check: _Check, values: pl.Series) -> pl.Series:
    """A few of a column's values, which pass the check only if all do."""
    values = values.fill_nan(None) if values.dtype.is_float() else values
    if check.value_set:
        return values.unique()
    if check.kind is gxe.ExpectColumnValuesToBeBetween:
        return pl.Series([values.min(), values.max()], dtype=pl.Float64)
    return pl.Series([None if values.has_nulls() else 1.0], dtype=pl.Float64)


def _hold(columns: dict[_Check, pl.Series]) -> bool:
    """Whether each check holds of its values."""
    if not columns:
        return True
    rows, names = pl.int_range(max(map(len, columns.values())), eager=True), map(str, range(len(columns)))
    named = {check._replace(column=name): columns[check] for check, name in zip(columns, names, strict=True)}
    frame = pl.DataFrame({check.column: values.gather(rows % len(values)) for check, values in named.items()})
    _batches()
    suite = gx.ExpectationSuite(name="together", expectations=[check.made() for check in named])
    return bool(_validated(frame, suite, {"result_format": "BOOLEAN_ONLY"}).success)


def _all_pass(tables: Sequence[tuple[Table, pl.DataFrame]]) -> bool:
    """One suite for all: tables share most of their columns, and an expectation costs more than its rows."""
    telling: dict[_Check, list[pl.Series]] = defaultdict(list)
    for table, frame in tables:
        if set(table.column_names) - set(frame.columns):
            return False
        checked = _with_rules(table, frame)
        for check in _checks(table) if frame.height else ():
            alike = check._replace(description="")
            telling[alike].append(_telling_values(check, checked[check.column]))
    return _hold({check: pl.concat(parts).unique() for check, parts in telling.items()})


def require_all(tables: Sequence[tuple[Table, pl.DataFrame]]) -> None:
    """`require` of each. Only if something fails is each table checked row by row, to say what."""
    if not _all_pass(tables):
        for table, frame in tables:
            require(table, frame)
