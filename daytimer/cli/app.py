"""The command line. Heavy packages are imported by the commands that use them, so the others start at once."""

import io
import re
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import duckdb
import typer

from daytimer.cli import flow_commands, reports
from daytimer.cli.options import DEFAULT_DATA_DIR, DataDir, Scenarios, Station
from daytimer.cli.query_output import print_rows
from daytimer.cli.station_report import station_report, trial_report
from flows.steps.console import warn
from warehouse.lookup import find_station
from warehouse.queries import named_queries
from warehouse.store import WarehouseError, open_warehouse

app = typer.Typer(
    help="Who gains and who loses under each AM allocation alternative in FCC MB Docket 13-249.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    geojson = "geojson"
    kml = "kml"


for command in (flow_commands.run, flow_commands.refresh, flow_commands.schedule, flow_commands.sweep):
    app.command()(command)


def _query_text(query: str) -> str:
    if query in named_queries():
        return named_queries()[query].sql
    if re.fullmatch(r"\w+_\w+", query):
        raise WarehouseError(
            f'no query is named {query}; `daytimer sql` lists them. For a table, write "from {query}"'
        )
    if not query.lower().endswith(".sql"):
        return query
    from ingest.files import files_in

    return "".join(line for _, line in files_in(Path(query))[0].lines())


@app.command()
def sql(
    query: Annotated[
        str | None, typer.Argument(help="SQL, a .sql file, or the name of a built-in query.")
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
    call_sign: Station,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """One station's answers, and what limits it."""
    with open_warehouse(data_dir) as connection:
        print(station_report(connection, find_station(connection, call_sign)))


@app.command("try")
def try_a_change(
    call_sign: Station,
    power: Annotated[float | None, typer.Option(help="A night power to try, in watts.")] = None,
    day_power: Annotated[float | None, typer.Option(help="A day power to try, in watts.")] = None,
    site: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LAT LON", help="Degrees, west negative.")
    ] = None,
    frequency: Annotated[int | None, typer.Option(help="Another channel, in kHz.")] = None,
    antenna: Annotated[Path | None, typer.Option(help="An antenna table, as CSV or xlsx.")] = None,
    scenario: Scenarios = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """One station's limits and margins after a change. The published results are not touched."""
    from flows.steps.what_if import what_if

    changes: dict[str, Any] = {
        "site": site,
        "frequency_khz": frequency,
        "antenna": antenna,
        "scenarios": scenario or (),
    }
    tried = what_if(call_sign, data_dir, night_w=power, day_w=day_power, **changes)
    print(trial_report(tried.answers.to_dicts(), tried.night_limits.to_dicts(), tried.day_limits.to_dicts()))


@app.command()
def exhibit(
    call_sign: Annotated[str | None, typer.Argument(help="A call sign or a facility id.")] = None,
    docket: Annotated[bool, typer.Option("--docket", help="All stations, in place of one.")] = False,
    state: Annotated[str | None, typer.Option(help="With --docket: one state, by its postal code.")] = None,
    frequency: Annotated[
        int | None, typer.Option("--frequency", "--channel", help="With --docket: one channel, in kHz.")
    ] = None,
    licensee: Annotated[
        str | None, typer.Option(help="With --docket: licensees whose name contains this.")
    ] = None,
    out: Annotated[Path, typer.Option(help="The folder to write into.")] = Path("filings"),
    filer: Annotated[str | None, typer.Option(help="Who it is prepared for.")] = None,
    label: Annotated[str, typer.Option(help="What it is called in the filing.")] = "Exhibit 1",
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Write an exhibit as PDF, DOCX and XLSX, with its figures and contours."""
    if docket == (call_sign is not None) or (call_sign and (state or frequency or licensee)):
        raise typer.BadParameter(
            "give one station, or --docket; --state, --frequency and --licensee go with --docket"
        )
    from exhibits.docket import Scope
    from exhibits.make import Cover, docket_exhibit, station_exhibit

    with open_warehouse(data_dir) as connection:
        if call_sign:
            paths = station_exhibit(connection, call_sign, out, Cover(label, filer))
        else:
            paths = docket_exhibit(
                connection, out, Scope(state and state.upper(), frequency, licensee), Cover(label, filer)
            )
        print(*paths, sep="\n")
        for note in reports.run_notes(connection):
            warn(note)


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

        # Prefect has no error type for a server that is not there.
        no_server = "Failed to reach API" in str(error)
        if not no_server and not isinstance(
            error, WarehouseError | InputError | ScenarioError | ContractError | OSError
        ):
            raise
        warn(f"error: {error}")
        sys.exit(1)
