"""Runs a user's SQL, which may be a query, a file, or the name of a built-in query."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import duckdb

from am_study.caveats import Caveat, CaveatCode
from am_study.run.stored import StoredRun
from data_contracts.answers import ANSWER_VIEWS
from data_contracts.catalog import RUN_HEADLINES, STUDY_TABLES
from data_contracts.fields import AUDIENCE_COLUMNS
from data_contracts.schema import Table
from data_contracts.views import VIEWS
from ingest.files import InputError, files_in
from warehouse.queries import named_queries, references
from warehouse.store import WarehouseError, error_message

if TYPE_CHECKING:
    import polars as pl

Parameters = Sequence[Any] | Mapping[str, Any]
# The listenable levels depend on no station, so no caveat of the run applies to them.
_WITHOUT_STATIONS = ("listenable_levels", "listenable_shares")
_RESULTS = {
    table.name: table
    for table in (*STUDY_TABLES, RUN_HEADLINES, *VIEWS, *ANSWER_VIEWS)
    if "caveat" in table.column_names and table.name not in _WITHOUT_STATIONS
}
_DAYLIGHT_RESULTS = {"day_power", "day_limits", "day_existing_overlaps", "critical_hours"}


class SqlResult(NamedTuple):
    """A query's rows as Python values, with any geometry as WKT."""

    columns: list[str]
    rows: list[tuple[Any, ...]]


def query_text(query: str | Path) -> str:
    """Return the SQL for a query, a `.sql` file, or the name of a built-in query."""
    if isinstance(query, str) and not query.lower().endswith(".sql"):
        if named := named_queries().get(query):
            return named.sql
        if re.fullmatch(r"\w+[_.]\w+", query):
            raise WarehouseError(
                f'no query is named {query}; `daytimer sql` lists them. For a table, write "from {query}"'
            )
        return query
    text = "".join(line for _, line in files_in(Path(query))[0].lines())
    if not text.strip():
        raise InputError(f"{query}: the file is empty")
    return text


@contextmanager
def _relation(
    run: StoredRun, query: str | Path, parameters: Parameters | None = None
) -> Iterator[duckdb.DuckDBPyRelation | None]:
    """Yield a query's relation. Fetch its rows inside the block, since DuckDB raises some errors only on fetching."""
    try:
        yield run.connection.sql(query_text(query), params=parameters)
    except duckdb.Error as error:
        raise WarehouseError(error_message(error)) from None


def _convert_columns(result: duckdb.DuckDBPyRelation, by_type: Mapping[str, str]) -> duckdb.DuckDBPyRelation:
    """Apply an expression to each column whose SQL type is in `by_type`.

    In an expression, `{}` stands for the column.
    """
    expressions = [by_type.get(sql_type.id.upper(), "{}") for sql_type in result.types]
    if set(expressions) == {"{}"}:
        return result
    # Refer to columns by position, since two may share a name.
    columns = (
        duckdb.SQLExpression(expression.format(f"#{position}")).alias(name)
        for position, (name, expression) in enumerate(zip(result.columns, expressions, strict=True), 1)
    )
    return result.project(*columns)


def query_rows(run: StoredRun, query: str | Path) -> SqlResult | None:
    """Run a query and return its rows, or None for a statement that has no result."""
    with _relation(run, query) as result:
        if result is None:
            return None
        return SqlResult(result.columns, _convert_columns(result, {"GEOMETRY": "{}::VARCHAR"}).fetchall())


def query_frame(run: StoredRun, query: str | Path, parameters: Parameters | None) -> "pl.DataFrame":
    """Run a query and return a frame, with any geometry as WKB."""
    import polars as pl  # `daytimer sql` starts sooner without it.

    with _relation(run, query, parameters) as result:
        if result is None:
            return pl.DataFrame()
        sql_types = [str(sql_type) for sql_type in result.types]
        frame = _convert_columns(result, {"GEOMETRY": "ST_AsWKB({})", "INTERVAL": "epoch_us({})"}).pl()
    for name, sql_type in zip(frame.columns, sql_types, strict=True):
        if sql_type == "INTERVAL":
            frame = frame.cast({name: pl.Duration("us")})
        elif sql_type == "HUGEINT":
            # DuckDB sums integers in 128 bits, which would reach the user as decimals.
            with suppress(pl.exceptions.InvalidOperationError):
                frame = frame.cast({name: pl.Int64})
    return frame


def results_read(run: StoredRun, query: str | Path) -> list[Table]:
    """Return the tables and views of results that a query reads."""
    return [
        _RESULTS[name]
        for name in sorted(references(run.connection, query_text(query)).tables & _RESULTS.keys())
    ]


def caveats_on(run: StoredRun, tables: Iterable[Table]) -> list[Caveat]:
    """Return the caveats of the whole run that apply to these tables."""
    names = {table.name for table in tables}
    columns = {column for name in names for column in _RESULTS[name].column_names}
    applies = {
        CaveatCode.no_statuses: not names <= _DAYLIGHT_RESULTS,
        CaveatCode.town_populations: bool(columns & {*AUDIENCE_COLUMNS, "new_listeners"}),
    }
    return [caveat for caveat in run.caveats if caveat.code is None or applies.get(caveat.code, True)]
