"""`daytimer sql`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from am_study.console import warn
from am_study.output.replace_files import replace_files
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer._query import connect, converted, query_text, result_of
from daytimer.cli.commands import completion
from daytimer.cli.commands.options import DataDir
from daytimer.cli.reports.notes import query_notes
from daytimer.cli.reports.query import rows_as_text
from daytimer.cli.reports.text_table import text_table
from warehouse.queries import named_queries


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    geojson = "geojson"
    kml = "kml"


def _format_of(out: Path, given: Format | None) -> Format:
    ending = out.suffix.lower().removeprefix(".")
    if ending in ("xlsx", "xls", "parquet", "duckdb", "sql"):
        raise typer.BadParameter(f"--out writes csv, json, geojson, kml or a plain table, and not {ending}")
    return given or Format.__members__.get(ending, Format.table)


def sql(
    context: typer.Context,
    query: Annotated[
        str | None,
        typer.Argument(
            help="SQL, a .sql file, or the name of a built-in query.", autocompletion=completion.query_names
        ),
    ] = None,
    form: Annotated[Format, typer.Option("--format")] = Format.table,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Save the result, in the format of the file's ending. A CSV opens in Excel."
        ),
    ] = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Query the warehouse, read-only. With no query, list those that answer the notice's questions."""
    if out:
        source = context.get_parameter_source("form")
        form = _format_of(out, form if source and source.name == "COMMANDLINE" else None)
    if query is None:
        if out:
            raise typer.BadParameter("--out needs a query")
        listed = [(name, each.paragraphs, each.question) for name, each in named_queries().items()]
        print(text_table(["name", "notice", "question"], listed))
        return
    with connect(data_dir) as connection, result_of(connection, query) as result:
        if result is not None:
            found = converted(result, {"GEOMETRY": "{}::VARCHAR"}).fetchall()
            text = rows_as_text(result.columns, found, form, "\r\n" if out else "\n")
            if out:
                # Without the mark, Excel takes a CSV for the system's code page.
                content = text.encode("utf-8-sig" if form is Format.csv else "utf-8")
                print(*replace_files(out.parent, {out.name: content}, "the result"))
            else:
                print(text, end="")
            said = (
                [row[result.columns.index("caveat")] for row in found] if "caveat" in result.columns else []
            )
            # A saved file's own caveats are not on the screen.
            for note in query_notes(connection, query_text(query), result.columns, [] if out else said):
                warn(note)
