"""Reading the warehouse."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from daytimer._arguments import data_folder
from ingest.files import InputError, files_in
from warehouse.queries import named_queries
from warehouse.store import Connection, WarehouseError, complaint_of, open_warehouse

Parameters = Sequence[Any] | Mapping[str, Any]


def connect(data_dir: Path | str | None = None) -> duckdb.DuckDBPyConnection:
    """Open the latest published run, read-only.

    The connection never blocks a new run, and goes on showing the run that it opened.

    Parameters
    ----------
    data_dir : path, optional
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.

    Returns
    -------
    duckdb.DuckDBPyConnection
        Close it, or use it in a `with` statement.

    Raises
    ------
    WarehouseError
        If there is no warehouse, or it is damaged or from a newer daytimer.
    """
    return open_warehouse(data_folder(data_dir))


def query_text(query: str | Path) -> str:
    if isinstance(query, str) and not query.lower().endswith(".sql"):
        if named := named_queries().get(query):
            return named.sql
        if re.fullmatch(r"\w+_\w+", query):
            raise WarehouseError(
                f'no query is named {query}; `daytimer sql` lists them. For a table, write "from {query}"'
            )
        return query
    text = "".join(line for _, line in files_in(Path(query))[0].lines())
    if not text.strip():
        raise InputError(f"{query}: the file is empty")
    return text


@contextmanager
def result_of(
    connection: Connection, query: str | Path, parameters: Parameters | None = None
) -> Iterator[duckdb.DuckDBPyRelation | None]:
    """A query's result, if it has one. Fetch it within the block, since DuckDB finds some errors only then."""
    try:
        yield connection.sql(query_text(query), params=parameters)
    except duckdb.Error as error:
        raise WarehouseError(complaint_of(error)) from None


def converted(result: duckdb.DuckDBPyRelation, by_type: Mapping[str, str]) -> duckdb.DuckDBPyRelation:
    """The result with each column of these SQL types put through an expression, in which `{}` is the column."""
    expressions = [by_type.get(kind.id.upper(), "{}") for kind in result.types]
    if set(expressions) == {"{}"}:
        return result
    # By position, since two columns may share a name.
    columns = (
        duckdb.SQLExpression(expression.format(f"#{position}")).alias(name)
        for position, (name, expression) in enumerate(zip(result.columns, expressions, strict=True), 1)
    )
    return result.project(*columns)
