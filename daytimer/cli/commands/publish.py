"""`daytimer site` and `daytimer export`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import daytimer
from am_study.console import warn
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands.options import DataDir, Workers
from daytimer.cli.reports.notes import filing_notes

Out = Annotated[
    Path, typer.Option(metavar="DIR", help="A new or empty folder, or one written by this command.")
]
OwnTables = Annotated[
    bool | None,
    typer.Option(
        "--with-own-tables/--without-own-tables",
        help="Publish a run that used your own tables, scenarios or cases, together with those inputs.",
        show_default=False,
    ),
]
License = Annotated[
    str | None,
    typer.Option(
        "--license",
        "--licence",
        help="The license for the data. The default is CC BY 4.0, unless the settings name another.",
    ),
]


class ExportFormat(StrEnum):
    parquet = "parquet"
    csv = "csv"


def _print_path_and_notes(path: Path, data_dir: Path) -> None:
    print(path)
    for note in filing_notes(data_dir):
        warn(note)


def site(
    out: Out = Path("site"),
    with_own_tables: OwnTables = None,
    license: License = None,
    workers: Workers = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Write a static web site, with a page for every US station."""
    _print_path_and_notes(
        daytimer.site(data_dir, out=out, with_own_tables=with_own_tables, licence=license, workers=workers),
        data_dir,
    )


def export(
    out: Out = Path("export"),
    form: Annotated[
        ExportFormat, typer.Option("--format", help="The format of the files.")
    ] = ExportFormat.parquet,
    with_own_tables: OwnTables = None,
    license: License = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Write every table and view as a file, with a Frictionless datapackage.json."""
    _print_path_and_notes(
        daytimer.export(
            data_dir, out=out, format=form.value, with_own_tables=with_own_tables, licence=license
        ),
        data_dir,
    )
