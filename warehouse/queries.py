"""The queries that answer the notice's questions, by name, and the tables that any query reads."""

import json
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from warehouse.layout import SQL_FOLDER
from warehouse.store import Connection


class Query(NamedTuple):
    paragraphs: str
    question: str
    sql: str


@cache
def named_queries() -> dict[str, Query]:
    """Each file's first line is a comment: the paragraphs, a colon, and the question."""
    queries = {}
    for path in sorted((SQL_FOLDER / "queries").glob("*.sql")):
        sql = path.read_text(encoding="utf-8")
        paragraphs, question = sql.splitlines()[0].removeprefix("-- ").split(": ", 1)
        queries[path.stem] = Query(paragraphs, question[0].upper() + question[1:], sql)
    return queries


class References(NamedTuple):
    """The names that a query uses, in lower case. `tables` includes views and the query's own WITH clauses."""

    tables: set[str]
    functions: set[str]


def _nodes(tree: object) -> Iterator[dict[str, object]]:
    if isinstance(tree, dict):
        yield tree
        tree = list(tree.values())
    if isinstance(tree, list):
        for branch in tree:
            yield from _nodes(branch)


def references(connection: Connection, sql: str) -> References:
    """Ask DuckDB's parser what a query uses. A statement that is not a SELECT uses nothing."""
    tree = json.loads(connection.execute("SELECT json_serialize_sql(?::VARCHAR)", [sql]).fetchall()[0][0])
    nodes = list(_nodes(tree))
    return References(
        tables={str(node["table_name"]).lower() for node in nodes if node.get("type") == "BASE_TABLE"},
        functions={str(node["function_name"]).lower() for node in nodes if node.get("type") == "FUNCTION"},
    )
