"""Great Expectations suites built from the declarations, used to quarantine bad rows and reject bad tables."""

import json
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

from data_contracts.check_results import CheckResult, Stage, record
from data_contracts.schema import ContractError, Table

logging.getLogger("great_expectations").setLevel(logging.ERROR)
_CONTEXT_LOCK = threading.Lock()


class _Check(NamedTuple):
    """The arguments for an expectation, which is built only when needed because that takes several milliseconds."""

    kind: Any
    column: str
    description: str
    value_set: tuple[object, ...] | None = None
    min_value: float | None = None
    max_value: float | None = None

    @property
    def requirement(self) -> str:
        """What the check requires. Its description is worded as an error message instead."""
        if self.kind is gxe.ExpectColumnValuesToNotBeNull:
            return f"{self.column} must have a value"
        if self.column == "key_count" or (
            self.column.startswith("rule_") and " must " not in self.description
        ):
            return f"no row may have this error: {self.description}"
        return self.description

    @property
    def parameters(self) -> dict[str, object]:
        value_set = list(self.value_set) if self.value_set else None
        given = {"value_set": value_set, "min_value": self.min_value, "max_value": self.max_value}
        return {name: value for name, value in given.items() if value is not None}

    def to_expectation(self) -> Any:
        return self.kind(column=self.column, description=self.description, **self.parameters)


def _checks(table: Table) -> Iterator[_Check]:
    in_set = gxe.ExpectColumnValuesToBeInSet
    between = gxe.ExpectColumnValuesToBeBetween
    for column in table.columns:
        name, field = column.name, column.field
        if not column.nullable:
            yield _Check(gxe.ExpectColumnValuesToNotBeNull, name, f"{name} is missing")
        message = f"{name} must be {field.limits}"
        if field.allowed:
            yield _Check(in_set, name, message, tuple(field.allowed))
        elif field.low is not None:
            yield _Check(between, name, message, min_value=field.low, max_value=field.high)
    for n, message in enumerate(table.rules):
        yield _Check(in_set, f"rule_{n}", message, (True,))
    if table.key:
        yield _Check(
            between, "key_count", f"more than one row has the same {', '.join(table.key)}", max_value=1
        )


def _record(table: Table, stage: Stage, rows_checked: int, failures: Sequence[Any] = ()) -> None:
    """Record the result of each of a table's checks. Those that are not among `failures` passed."""
    rows_failed = {
        (failure.expectation_config.kwargs["column"], failure.expectation_config.type): failure.result[
            "unexpected_count"
        ]
        for failure in failures
    }
    record(
        CheckResult(
            stage=stage,
            table_name=table.name,
            column_name=check.column,
            expectation=check.kind.expectation_type,
            parameters=json.dumps(check.parameters),
            requirement=check.requirement,
            rows_checked=rows_checked,
            rows_failed=rows_failed.get((check.column, check.kind.expectation_type), 0),
        )
        for check in (_checks(table) if rows_checked else ())
    )


def suite_for(table: Table) -> Any:
    """Build the table's suite. It expects the `rule_N` and `key_count` columns that `_with_rules` adds."""
    return gx.ExpectationSuite(
        name=table.name, expectations=[check.to_expectation() for check in _checks(table)]
    )


def _with_rules(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    # A rule that evaluates to null passes, like a CHECK constraint in SQL.
    rules = [
        pl.sql_expr(sql).fill_null(True).alias(f"rule_{n}") for n, sql in enumerate(table.rules.values())
    ]
    # Counting here is far quicker than the compound-uniqueness expectation, which works row by row.
    key_count = [pl.len().over(table.key).alias("key_count")] if table.key else []
    return frame.with_columns(*rules, *key_count)


@cache
def _batch_definition() -> Any:
    settings = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(settings, mode="ephemeral")
    asset = context.data_sources.add_pandas("frames").add_dataframe_asset("table")
    return asset.add_batch_definition_whole_dataframe("whole")


def _validate(frame: pl.DataFrame, suite: Any, result_format: dict[str, Any]) -> Any:
    # The context holds one batch at a time.
    with _CONTEXT_LOCK:
        batch = _batch_definition().get_batch(batch_parameters={"dataframe": frame.to_pandas()})
        return batch.validate(suite, result_format=result_format)


def _failures(table: Table, frame: pl.DataFrame, stage: Stage, result_format: dict[str, Any]) -> list[Any]:
    if missing := [name for name in table.column_names if name not in frame.columns]:
        raise ContractError(f"{table.name} lacks the columns {', '.join(missing)}")
    if frame.is_empty():
        return []
    _batch_definition()  # creates the context, which a suite requires
    suite = suite_for(table)
    checked = _with_rules(table, frame).select(sorted({check.column for check in suite.expectations}))
    results = _validate(checked, suite, result_format).results
    failures = [result for result in results if not result.success]
    for failure in failures:
        if "unexpected_count" not in failure.result:
            raise ContractError(
                f"{table.name} could not be checked: {failure.expectation_config.description}"
            )
    _record(table, stage, frame.height, failures)
    return failures


def bad_rows(table: Table, frame: pl.DataFrame) -> dict[int, list[str]]:
    """Return the error messages for each row that fails a check, keyed by row index."""
    errors: dict[int, list[str]] = {}
    for failure in _failures(table, frame, "as_read", {"result_format": "COMPLETE"}):
        for position in failure.result["unexpected_index_list"]:
            errors.setdefault(int(position), []).append(failure.expectation_config.description)
    return {position: sorted(messages) for position, messages in errors.items()}


def require(table: Table, frame: pl.DataFrame) -> None:
    """Raise ContractError if any row fails a check."""
    if failures := _failures(table, frame, "final", {"result_format": "BASIC"}):
        messages = (
            f"{f.expectation_config.description} ({f.result['unexpected_count']} rows)" for f in failures
        )
        raise ContractError(f"{table.name} failed its checks: {'; '.join(messages)}")


def _representative_values(check: _Check, values: pl.Series) -> pl.Series:
    """Return a few values that pass the check only if every value in the column does."""
    values = values.fill_nan(None) if values.dtype.is_float() else values
    if check.value_set:
        return values.unique()
    if check.kind is gxe.ExpectColumnValuesToBeBetween:
        return pl.Series([values.min(), values.max()], dtype=pl.Float64)
    return pl.Series([None if values.has_nulls() else 1.0], dtype=pl.Float64)


def _values_pass(columns: dict[_Check, pl.Series]) -> bool:
    """Return whether every check passes on its own series of values."""
    if not columns:
        return True
    # Each check gets a column of its own. Shorter series repeat to fill the frame.
    rows = pl.int_range(max(map(len, columns.values())), eager=True)
    named = {
        check._replace(column=str(index)): values for index, (check, values) in enumerate(columns.items())
    }
    frame = pl.DataFrame({check.column: values.gather(rows % len(values)) for check, values in named.items()})
    _batch_definition()
    suite = gx.ExpectationSuite(name="together", expectations=[check.to_expectation() for check in named])
    return bool(_validate(frame, suite, {"result_format": "BOOLEAN_ONLY"}).success)


def _all_pass(tables: Sequence[tuple[Table, pl.DataFrame]]) -> bool:
    """Check all tables with one suite. They share most columns, and each expectation has a high fixed cost."""
    samples: dict[_Check, list[pl.Series]] = defaultdict(list)
    for table, frame in tables:
        if set(table.column_names) - set(frame.columns):
            return False
        checked = _with_rules(table, frame)
        if frame.is_empty():
            continue
        for check in _checks(table):
            shared_check = check._replace(description="")
            samples[shared_check].append(_representative_values(check, checked[check.column]))
    return _values_pass({check: pl.concat(parts).unique() for check, parts in samples.items()})


def require_all(tables: Sequence[tuple[Table, pl.DataFrame]]) -> None:
    """Raise ContractError if any table fails a check. Rows are checked one by one only to report a failure."""
    have_passed = _all_pass(tables)
    for table, frame in tables:
        if have_passed:
            _record(table, "final", frame.height)
        else:
            require(table, frame)
