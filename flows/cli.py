"""The command line. Heavy packages are imported by the commands that use them, so the others start at once."""

import io
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import duckdb
import typer

from flows import reports
from flows.console import warn
from flows.query_output import print_rows
from warehouse.lookup import find_station
from warehouse.store import WarehouseError, open_warehouse

app = typer.Typer(
    help="Who gains and who loses under each AM allocation alternative in FCC MB Docket 13-249.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

DataDir = Annotated[Path, typer.Option(envvar="DAYTIMER_DATA", help="The folder that holds the warehouse.")]
Sources = Annotated[
    list[Path] | None, typer.Option("--source", help="A file, zip or folder of station data; repeatable.")
]
Frequencies = Annotated[
    list[int] | None,
    typer.Option(
        "--frequency", min=530, max=1700, help="Study only this kHz; everyone stays protected. Repeatable."
    ),
]
Scenarios = Annotated[
    list[str] | None,
    typer.Option("--scenario", help="A built-in name or a TOML file; repeatable. `current` always runs."),
]
DEFAULT_DATA_DIR = Path("data")


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


@app.command()
def run(
    source: Sources = None,
    frequency: Frequencies = None,
    scenario: Scenarios = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Read, validate, study and publish, then print the headline. Never uses the network."""
    from flows.request import RunRequest, scenarios_for
    from ingest.recognise import find_sources

    request = RunRequest(data_dir, tuple(source or ()), tuple(frequency or ()), tuple(scenario or ()))
    # A slip in a name should not have to wait for Prefect to start.
    scenarios_for(request.scenarios)
    find_sources(request.sources)
    if not source:
        warn("No --source given: using the built-in sample of 61 stations, which has neighbours missing.")
    warn("Starting Prefect...")
    from flows.run import run_flow

    run_flow(request)
    with open_warehouse(data_dir) as connection:
        print(reports.headline(connection))


def _query_text(query: str) -> str:
    if not query.lower().endswith(".sql"):
        return query
    from ingest.files import files_in

    return "".join(line for _, line in files_in(Path(query))[0].lines())


@app.command()
def sql(
    query: Annotated[str, typer.Argument(help="SQL, or the path of a .sql file.")],
    form: Annotated[Format, typer.Option("--format")] = Format.table,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Query the warehouse, read-only."""
    with open_warehouse(data_dir) as connection:
        try:
            if (result := connection.sql(_query_text(query))) is not None:
                shapes = (k for k, kind in enumerate(result.types, 1) if str(kind).startswith("GEOMETRY"))
                as_text = set(shapes)
                columns = (
                    f"#{k}::VARCHAR" if k in as_text else f"#{k}" for k in range(1, len(result.columns) + 1)
                )
                print_rows(
                    result.columns,
                    (result.project(", ".join(columns)) if as_text else result).fetchall(),
                    form,
                )
        except duckdb.Error as error:
            raise WarehouseError(str(error)) from None
        for note in reports.run_notes(connection):
            warn(note)


@app.command()
def station(
    call_sign: Annotated[str, typer.Argument(help="A call sign in any letter case, or a facility id.")],
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """One station's answers, and what limits it."""
    with open_warehouse(data_dir) as connection:
        print(reports.station_report(connection, find_station(connection, call_sign)))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except Exception as error:
        from am_engine import ScenarioError
        from data_contracts.schema import ContractError
        from ingest.files import InputError

        if not isinstance(error, WarehouseError | InputError | ScenarioError | ContractError | OSError):
            raise
        warn(f"error: {error}")
        sys.exit(1)
