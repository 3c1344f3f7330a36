"""The commands that run Prefect flows."""

import shutil
from pathlib import Path
from typing import Annotated

import typer

import daytimer
from am_study import Run
from am_study.console import warn
from am_study.operation.status import published_run
from am_study.operation.tower_coverage import tower_coverage
from am_study.pipeline.request import RunRequest
from am_study.settings import load_settings
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands.operation import EXIT_STATUSES, check_sources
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
from daytimer.cli.reports.operation import changes_sentence
from daytimer.cli.reports.towers import tower_report


def _print_headline(data_dir: Path) -> None:
    with Run(data_dir) as published:
        print(reports.headline(published, shutil.get_terminal_size().columns))


def run(
    source: Sources = None,
    frequency: Frequencies = None,
    scenario: Scenarios = None,
    case: Cases = None,
    add: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE",
            help="Add this scenario, a TOML file or a built-in name, to the last run, and keep its other results. "
            "Repeatable.",
        ),
    ] = None,
    snapshot: Annotated[str | None, typer.Option(help="Repeat a run from this downloaded snapshot.")] = None,
    listenable: Annotated[
        float | None,
        typer.Option(
            min=0.05,
            max=100,
            help="The weakest Class A groundwave that counts as service, in mV/m. The default is 0.5.",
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
            "--for",
            metavar="CALL",
            help="Fetch only the station pages that affect this station's results. Repeatable.",
        ),
    ] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="SOURCE", help="Download only this source, such as am_query. Repeatable."),
    ] = None,
    minutes: Annotated[
        float | None,
        typer.Option(min=0, help="The longest time to spend fetching station pages. The default is 240."),
    ] = None,
    check: Annotated[
        bool,
        typer.Option(
            "--check", help="Only make one small request to each source, and say which of them work."
        ),
    ] = False,
    allow_drop: AllowDrop = False,
    force: Force = False,
    replace: Replace = False,
    workers: Workers = None,
    dask: Dask = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Download the latest data, and run on it. The exit status is 0 for fresh data, 3 for stale data and 1 for
    a failure.
    """
    if check:
        check_sources(data_dir, only or [])
    outcome = daytimer.refresh(
        data_dir,
        sources=source or (),
        frequencies_khz=frequency or (),
        scenarios=scenario or (),
        cases=case or (),
        stations=station or (),
        only=only or (),
        minutes=minutes,
        allow_drop=allow_drop,
        force=force,
        replace=replace,
        workers=workers,
        dask=dask,
    )
    is_pages_on = bool(load_settings(data_dir).address_of("station_pages"))
    fetches_pages = is_pages_on and (not only or "station_pages" in only)
    _print_headline(data_dir)
    with Run(data_dir) as published:
        changes = changes_sentence(published_run(published)) if outcome.published else ""
        print("", *filter(None, (changes, tower_report(tower_coverage(published), fetches_pages))), sep="\n")
    if outcome.is_stale:
        warn("Some data is stale or missing, or a document was not renewed. See the warnings above.")
        raise typer.Exit(EXIT_STATUSES["stale"])


def schedule(
    cron: Annotated[
        str,
        typer.Option(
            help="When to refresh, as a cron expression. On Thursdays the FCC's list can be incomplete until 8 am Eastern."
        ),
    ] = "30 9 * * *",
    time_zone: Annotated[str, typer.Option(help="The time zone of the schedule.")] = "America/New_York",
    source: Sources = None,
    frequency: Frequencies = None,
    scenario: Scenarios = None,
    case: Cases = None,
    replace: Replace = False,
    workers: Workers = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Serve the nightly refresh as a Prefect deployment, until stopped."""
    from flows import launch

    request = RunRequest(
        data_dir,
        tuple(source or ()),
        tuple(frequency or ()),
        tuple(scenario or ()),
        cases=tuple(case or ()),
        workers=workers,
        replace=replace,
    )
    launch.schedule(request, cron, time_zone)


def sweep(
    file: Annotated[Path, typer.Argument(help="A TOML file with a grid of settings.")],
    source: Sources = None,
    frequency: Frequencies = None,
    out: Annotated[
        Path | None, typer.Option(help="The folder for the plot. The default is the data folder.")
    ] = None,
    case: OneCase = None,
    replace: Replace = False,
    workers: Workers = None,
    dask: Dask = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Add a grid of scenarios to the last run, and plot gains against losses. With --source, run first."""
    swept = daytimer.sweep(
        file,
        data_dir,
        sources=source or (),
        frequencies_khz=frequency or (),
        case=case,
        out=out,
        replace=replace,
        workers=workers,
        dask=dask,
    )
    with Run(data_dir) as published:
        summary = reports.sweep_summary(published, swept.name, shutil.get_terminal_size().columns)
        print(summary, *swept.plots, sep="\n")
