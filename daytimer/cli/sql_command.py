"""`daytimer sql`."""

from enum import StrEnum
from typing import Annotated

import typer

from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer._query import connect, converted, result_of
from daytimer.cli import completion
from daytimer.cli.options import DataDir
from daytimer.cli.query_output import print_rows
from daytimer.cli.reports import run_notes
from flows.steps.console import warn
from warehouse.queries import named_queries


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    geojson = "geojson"
    kml = "kml"


def sql(
    query: Annotated[
        str | None,
        typer.Argument(
            help="SQL, a .sql file, or the name of a built-in query.", autocompletion=completion.query_names
        ),
    ] = None,
    form: Annotated[Format, typer.Option("--format")] = Format.table,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Query the warehouse, read-only. With no query, list those that answer the notice's questions."""
    if query is None:
        print_rows(
            ["name", "notice", "question"],
            [(n, q.paragraphs, q.question) for n, q in named_queries().items()],
            "listing",
        )
        return
    with connect(data_dir) as connection, result_of(connection, query) as result:
        if result is not None:
            print_rows(result.columns, converted(result, {"GEOMETRY": "{}::VARCHAR"}).fetchall(), form)
        for note in run_notes(connection):
            warn(note)
