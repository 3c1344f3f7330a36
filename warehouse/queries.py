"""Loads the built-in queries that answer the notice's questions, and finds the tables and macros that a query uses."""

import json
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from data_contracts.answers import SCHEMA
from warehouse.layout import SQL_FOLDER
from warehouse.store import Connection, rows

_MACROS = "FROM duckdb_functions() WHERE function_type = 'macro' AND NOT internal"


class Query(NamedTuple):
    paragraphs: str
    question: str
    sql: str


@cache
def named_queries() -> dict[str, Query]:
    """Return the queries by name. Each file starts with a comment: the notice's paragraphs, a colon and the question."""
    queries = {}
    for path in sorted((SQL_FOLDER / "queries").glob("*.sql")):
        sql = path.read_text(encoding="utf-8")
        paragraphs, question = sql.splitlines()[0].removeprefix("-- ").split(": ", 1)
        queries[path.stem] = Query(paragraphs, question[0].upper() + question[1:], sql)
    return queries


class References(NamedTuple):
    """The names that a query uses, in lower case.

    `tables` includes views and the query's own WITH clauses, and has the prefix `answers.` for that schema.
    `is_description` is true for DESCRIBE and SUMMARIZE.
    """

    tables: set[str]
    functions: set[str]
    columns: set[str]
    summed_columns: set[str]
    is_description: bool


def _nodes(tree: object) -> Iterator[dict[str, Any]]:
    if isinstance(tree, dict):
        yield tree
        tree = list(tree.values())
    if isinstance(tree, list):
        for branch in tree:
            yield from _nodes(branch)


def _nodes_of_type(tree: object, node_type: str) -> list[dict[str, Any]]:
    return [node for node in _nodes(tree) if node.get("type") == node_type]


def _table_name(node: dict[str, Any]) -> str:
    name = node["table_name"].lower()
    return f"{SCHEMA}.{name}" if node["schema_name"].lower() == SCHEMA else name


def _column_names(tree: object) -> set[str]:
    return {node["column_names"][-1].lower() for node in _nodes_of_type(tree, "COLUMN_REF")}


def references(connection: Connection, sql: str) -> References:
    """Ask DuckDB's parser what a query uses. A statement that is not a SELECT uses nothing."""
    tree = json.loads(connection.execute("SELECT json_serialize_sql(?::VARCHAR)", [sql]).fetchall()[0][0])
    calls = _nodes_of_type(tree, "FUNCTION")
    # A column in a sum's FILTER clause is not added up.
    sums = [call | {"filter": None} for call in calls if call["function_name"].lower() == "sum"]
    return References(
        tables={_table_name(node) for node in _nodes_of_type(tree, "BASE_TABLE")},
        functions={call["function_name"].lower() for call in calls},
        columns=_column_names(tree),
        summed_columns=_column_names(sums),
        is_description=bool(_nodes_of_type(tree, "SHOW_REF")),
    )


def macros_and_tables(connection: Connection, sql: str) -> tuple[list[str], set[str]]:
    """Return the statements that create a query's macros, in dependency order, and every table that it reads."""
    stored = {row["function_name"]: row for row in rows(connection, _MACROS)}
    statements: dict[str, str] = {}
    tables: set[str] = set()

    def visit(query: str) -> None:
        used = references(connection, query)
        tables.update(used.tables)
        for name in sorted(used.functions & stored.keys()):
            parameters = ", ".join(stored[name]["parameters"])
            body = stored[name]["macro_definition"]
            visit(f"SELECT {body}")
            statements[name] = f"CREATE OR REPLACE TEMP MACRO {name}({parameters}) AS {body}"

    visit(sql)
    return list(statements.values()), tables
