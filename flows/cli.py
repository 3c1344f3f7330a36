"""The command line. Heavy packages are imported by the commands that use them, so the others start at once."""

import io
import re
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import duckdb
import typer

from flows import reports
from flows.console import warn
from flows.query_output import print_rows
from flows.station_report import station_report
from warehouse.lookup import find_station
from warehouse.queries import named_queries
from warehouse.store import WarehouseError, open_warehouse

if TYPE_CHECKING:
    from flows.request import RunRequest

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
AllowDrop = Annotated[bool, typer.Option("--allow-drop", help="Publish even if many stations have vanished.")]
Force = Annotated[bool, typer.Option("--force", help="Study afresh even if nothing has changed.")]
DEFAULT_DATA_DIR = Path("data")
STALE_STATUS = 3


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"
    geojson = "geojson"
    kml = "kml"


def _checked_request(data_dir: Path, *lists: list[Any] | None, **more: Any) -> "RunRequest":
    """The request for these sources, frequencies and scenarios. A slip should not wait for Prefect to start."""
    from flows.request import RunRequest, scenarios_for
    from flows.settings import load_settings
    from ingest.recognise import find_sources

    sources, frequencies_khz, scenarios = (tuple(given or ()) for given in lists)
    scenarios_for(scenarios)
    find_sources(sources, load_settings(data_dir).lms_columns)
    warn("Starting Prefect...")
    return RunRequest(data_dir, sources, frequencies_khz, scenarios, **more)


def _print_headline(data_dir: Path) -> None:
    with open_warehouse(data_dir) as connection:
        print(reports.headline(connection))


@app.command()
def run(
    source: Sources = None,
    frequency: Frequencies = None,
    scenario: Scenarios = None,
    snapshot: Annotated[str | None, typer.Option(help="Repeat a run from this downloaded snapshot.")] = None,
    listenable: Annotated[
        float | None,
        typer.Option(
            min=0.05,
            max=100,
            help="The least Class A groundwave counted as service, in mV/m; 0.5 if not set.",
        ),
    ] = None,
    allow_drop: AllowDrop = False,
    force: Force = False,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Read, validate, study and publish, then print the headline. Never uses the network."""
    request = _checked_request(
        data_dir,
        source,
        frequency,
        scenario,
        snapshot=snapshot,
        listenable_mv_m=listenable,
        allow_drop=allow_drop,
        force=force,
    )
    from flows.run import run_flow

    run_flow(request)
    _print_headline(data_dir)


@app.command()
def refresh(
    source: Sources = None,
    frequency: Frequencies = None,
    scenario: Scenarios = None,
    allow_drop: AllowDrop = False,
    force: Force = False,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Download a new snapshot, then run. Exit status: 0 fresh, 3 stale data, 1 failure."""
    request = _checked_request(data_dir, source, frequency, scenario, allow_drop=allow_drop, force=force)
    from flows.refresh import refresh_flow

    outcome = refresh_flow(request)
    _print_headline(data_dir)
    if outcome.is_stale:
        warn("Some data is stale or missing; see the warnings above.")
        raise typer.Exit(STALE_STATUS)


@app.command()
def schedule(
    cron: Annotated[
        str, typer.Option(help="When to refresh; the FCC rebuilds from 4 to 5 am Eastern.")
    ] = "30 5 * * *",
    time_zone: str = "America/New_York",
    source: Sources = None,
    frequency: Frequencies = None,
    scenario: Scenarios = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Serve the nightly refresh as a Prefect deployment, until stopped."""
    request = _checked_request(data_dir, source, frequency, scenario)
    from flows.refresh import serve_nightly

    serve_nightly(request, cron, time_zone)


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
    call_sign: Annotated[str, typer.Argument(help="A call sign in any letter case, or a facility id.")],
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """One station's answers, and what limits it."""
    with open_warehouse(data_dir) as connection:
        print(station_report(connection, find_station(connection, call_sign)))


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

        if not isinstance(error, WarehouseError | InputError | ScenarioError | ContractError | OSError):
            raise
        warn(f"error: {error}")
        sys.exit(1)
