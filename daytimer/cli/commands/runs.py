"""The commands that run Prefect flows."""

import dataclasses
import shutil
from pathlib import Path
from typing import Annotated

import typer

import daytimer
import exhibits
import flows
from am_engine.rules.sweep import load_sweep
from am_study.console import warn
from am_study.pipeline.download.snapshot import RefreshScope
from am_study.pipeline.plan.run_plan import check_refresh, check_request, if_unchanged
from am_study.pipeline.request import RunRequest
from am_study.run.published import published_run
from am_study.settings import load_settings
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands.options import (
    AllowDrop,
    Cases,
    Dask,
    DataDir,
    Force,
    Frequencies,
    OneCase,
    Replace,
    Scenarios,
    Sources,
    Workers,
)
from daytimer.cli.reports import run as reports
from daytimer.cli.reports.towers import tower_report
from flows.server.temporary import start_server
from warehouse.store import warehouse_path

STALE_STATUS = 3


def _checked_request(
    data_dir: Path,
    sources: list[Path] | None,
    frequencies_khz: list[int] | None,
    scenarios: list[str] | None,
    cases: list[str] | None,
    replace: bool,
    workers: int | None,
    dask: str | None = None,
) -> RunRequest:
    request = RunRequest(
        data_dir,
        tuple(sources or ()),
        tuple(frequencies_khz or ()),
        tuple(scenarios or ()),
        cases=tuple(cases or ()),
        workers=workers,
        dask=dask,
        replace=replace,
    )
    check_request(request)
    return request


def _print_headline(data_dir: Path) -> None:
    with daytimer.connect(data_dir) as connection:
        print(reports.headline(connection, shutil.get_terminal_size().columns))


def run(
    source: Sources = None,
    frequency: Frequencies = None,
    scenario: Scenarios = None,
    case: Cases = None,
    add: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE",
            help="Add this scenario, a TOML file or a built-in name, to the last run, and keep all that it holds. "
            "Repeatable.",
        ),
    ] = None,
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
    replace: Replace = False,
    workers: Workers = None,
    dask: Dask = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Study the stations, publish the results and print a summary. With no options, repeat the last run."""
    daytimer.run(
        source or (),
        data_dir,
        frequencies_khz=frequency or (),
        scenarios=scenario or (),
        cases=case or (),
        snapshot=snapshot,
        listenable_mv_m=listenable,
        allow_drop=allow_drop,
        force=force,
        dask=dask,
        workers=workers,
        add=add or (),
        replace=replace,
    )
    _print_headline(data_dir)


def refresh(
    source: Sources = None,
    frequency: Frequencies = None,
    scenario: Scenarios = None,
    case: Cases = None,
    station: Annotated[
        list[str] | None,
        typer.Option(
            "--for", metavar="CALL", help="Fetch only the pages that bear on this station; repeatable."
        ),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="SOURCE", help="Use this source, such as am_query, and no other; repeatable."),
    ] = None,
    minutes: Annotated[
        float | None, typer.Option(min=0, help="Fetch station pages for this long at most; 240 if not set.")
    ] = None,
    allow_drop: AllowDrop = False,
    force: Force = False,
    replace: Replace = False,
    workers: Workers = None,
    dask: Dask = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Download a new snapshot, then run. Exit status: 0 fresh, 3 stale data, 1 failure."""
    scope = RefreshScope(tuple(only or ()), tuple(station or ()), minutes)
    settings = scope.applied_to(load_settings(data_dir))
    request = _checked_request(data_dir, source, frequency, scenario, case, replace, workers, dask)
    check_refresh(request)
    start_server()
    request = dataclasses.replace(request, allow_drop=allow_drop, force=force)
    outcome = flows.run_on_server(flows.refresh_flow, request, scope)
    _print_headline(data_dir)
    with daytimer.connect(data_dir) as connection:
        print("", tower_report(connection, bool(settings.address_of("station_pages"))), sep="\n")
    if outcome.is_stale:
        warn("Some data is stale or missing, or a document was not renewed. See the warnings above.")
        raise typer.Exit(STALE_STATUS)


def schedule(
    cron: Annotated[
        str,
        typer.Option(
            help="When to refresh; on Thursdays the FCC's list can be cut short until 8 am Eastern."
        ),
    ] = "30 9 * * *",
    time_zone: str = "America/New_York",
    source: Sources = None,
    frequency: Frequencies = None,
    scenario: Scenarios = None,
    case: Cases = None,
    replace: Replace = False,
    workers: Workers = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Serve the nightly refresh as a Prefect deployment, until stopped."""
    request = _checked_request(data_dir, source, frequency, scenario, case, replace, workers)
    check_refresh(request)
    flows.serve_nightly(request, cron, time_zone)


def sweep(
    file: Annotated[Path, typer.Argument(help="A TOML file with a grid of settings.")],
    source: Sources = None,
    frequency: Frequencies = None,
    out: Annotated[
        Path | None, typer.Option(help="The folder for the plot; the data folder if not given.")
    ] = None,
    case: OneCase = None,
    replace: Replace = False,
    workers: Workers = None,
    dask: Dask = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Add a grid of scenarios to the last run, and plot gains against losses. With --source, run first."""
    load_sweep(file)
    runs_first = source or frequency or not warehouse_path(data_dir).exists()
    cases = [case] if case and runs_first else None
    request = _checked_request(data_dir, source, frequency, None, cases, replace, workers, dask)
    if case and not runs_first:
        published_run(data_dir).case(case)
    needs_run = runs_first and not if_unchanged(request)
    start_server()
    if needs_run:
        flows.run_on_server(flows.run_flow, request)
    name = flows.run_on_server(flows.sweep_flow, data_dir, file, dask, case, workers)
    with daytimer.connect(data_dir) as connection:
        print(
            reports.sweep_summary(connection, name),
            *exhibits.plot_sweep(connection, name, out or data_dir),
            sep="\n",
        )
