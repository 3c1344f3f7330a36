"""The queries that answer the notice's questions, by name."""

from typing import NamedTuple

from warehouse.layout import SQL_FOLDER


class Query(NamedTuple):
    paragraphs: str
    question: str
    sql: str


def named_queries() -> dict[str, Query]:
    """Each file's first line is a comment: the paragraphs, a colon, and the question."""
    queries = {}
    for path in sorted((SQL_FOLDER / "queries").glob("*.sql")):
        sql = path.read_text(encoding="utf-8")
        paragraphs, question = sql.splitlines()[0].removeprefix("-- ").split(": ", 1)
        queries[path.stem] = Query(paragraphs, question[0].upper() + question[1:], sql)
    return queries
