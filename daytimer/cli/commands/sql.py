"""`daytimer sql`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from am_study import StoredRun
from am_study.console import warn
from am_study.output.replace_files import replace_files
from am_study.run.answer_notes import answer_notes
from am_study.run.user_sql import query_rows, results_read
from data_contracts.answers import ANSWER_VIEWS
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands import completion
from daytimer.cli.commands.options import DataDir
from daytimer.cli.reports.notes import query_notes
from daytimer.cli.reports.query import rows_as_text
from daytimer.cli.reports.text_table import text_table
from warehouse.queries import named_queries


class ResultFormat(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    geojson = "geojson"
    kml = "kml"


def _format_of(out: Path, chosen: ResultFormat | None) -> ResultFormat:
    extension = out.suffix.lower().removeprefix(".")
    if extension in ("xlsx", "xls", "parquet", "duckdb", "sql"):
        raise typer.BadParameter(
            f"--out writes csv, json, geojson, kml or a plain table, and not {extension}"
        )
    return chosen or ResultFormat.__members__.get(extension, ResultFormat.table)


def sql(
    context: typer.Context,
    query: Annotated[
        str | None,
        typer.Argument(
            help="SQL, a .sql file, or the name of a built-in query.", autocompletion=completion.query_names
        ),
    ] = None,
    form: Annotated[
        ResultFormat, typer.Option("--format", help="The format of the result.")
    ] = ResultFormat.table,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="Save the result, in the format that the file's extension names. A CSV opens in Excel.",
        ),
    ] = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Query the warehouse, read-only. With no query, list the views to start from and the built-in queries."""
    if out:
        source = context.get_parameter_source("form")
        form = _format_of(out, form if source and source.name == "COMMANDLINE" else None)
    if query is None:
        if out:
            raise typer.BadParameter("--out needs a query")
        views = [(view.name, view.description.partition(". ")[0]) for view in ANSWER_VIEWS]
        print(text_table(["view", "contents"], views), end="\n\n")
        listed = [(name, each.paragraphs, each.question) for name, each in named_queries().items()]
        print(text_table(["query", "notice", "question"], listed))
        return
    with StoredRun(data_dir) as run:
        result = query_rows(run, query)
        if result is None:
            return
        tables = results_read(run, query)
        hints = answer_notes(run, query, result.columns)
    text = rows_as_text(result.columns, result.rows, form, to_file=bool(out))
    if out:
        # Without a byte order mark, Excel reads a CSV in the system's code page.
        content = text.encode("utf-8-sig" if form is ResultFormat.csv else "utf-8")
        print(*replace_files(out.parent, {out.name: content}, "the result"))
    else:
        print(text, end="")
    for note in query_notes(data_dir, tables, result, is_on_screen=not out):
        warn(note)
    for hint in hints:
        warn(f"Note: {hint}.")
