"""The commands that run Prefect flows. Each imports its flow late, since Prefect takes seconds to load."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from daytimer.cli import reports
from daytimer.cli.options import (
    DEFAULT_DATA_DIR,
    AllowDrop,
    Dask,
    DataDir,
    Force,
    Frequencies,
    Scenarios,
    Sources,
)
from flows.steps.console import warn
from warehouse.store import open_warehouse, warehouse_path

if TYPE_CHECKING:
    from flows.request import RunRequest

STALE_STATUS = 3


def _checked_request(data_dir: Path, *lists: list[Any] | None, **more: Any) -> "RunRequest":
    """The request for these sources, frequencies and scenarios. A slip should not wait for Prefect to start."""
    from flows.request import RunRequest, scenarios_for
    from flows.steps.settings import load_settings
    from ingest.recognise import find_sources

    sources, frequencies_khz, scenarios = (tuple(given or ()) for given in lists)
    scenarios_for(scenarios)
    find_sources(sources, load_settings(data_dir).lms_columns)
    warn("Starting Prefect...")
    return RunRequest(data_dir, sources, frequencies_khz, scenarios, **more)


def _print_headline(data_dir: Path) -> None:
    with open_warehouse(data_dir) as connection:
        print(reports.headline(connection))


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
    dask: Dask = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Read, validate, study and publish, then print the headline. `current` always runs. Downloads nothing."""
    request = _checked_request(
        data_dir,
        source,
        frequency,
        scenario,
        snapshot=snapshot,
        listenable_mv_m=listenable,
        allow_drop=allow_drop,
        force=force,
        dask=dask,
    )
    from flows.run import run_flow

    run_flow(request)
    _print_headline(data_dir)


def refresh(
    source: Sources = None,
    frequency: Frequencies = None,
    scenario: Scenarios = None,
    allow_drop: AllowDrop = False,
    force: Force = False,
    dask: Dask = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Download a new snapshot, then run. Exit status: 0 fresh, 3 stale data, 1 failure."""
    request = _checked_request(
        data_dir, source, frequency, scenario, allow_drop=allow_drop, force=force, dask=dask
    )
    from flows.refresh import refresh_flow

    outcome = refresh_flow(request)
    _print_headline(data_dir)
    if outcome.is_stale:
        warn("Some data is stale or missing; see the warnings above.")
        raise typer.Exit(STALE_STATUS)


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


def sweep(
    file: Annotated[Path, typer.Argument(help="A TOML file with a grid of settings.")],
    source: Sources = None,
    frequency: Frequencies = None,
    out: Annotated[
        Path | None, typer.Option(help="The folder for the plot; the data folder if not given.")
    ] = None,
    dask: Dask = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Add a grid of scenarios to the last run, and plot gains against losses. With --source, run first."""
    from am_engine.sweep import load_sweep

    load_sweep(file)
    request = _checked_request(data_dir, source, frequency, None, dask=dask)
    from exhibits.sweep_plot import plot_sweep
    from flows.run import run_flow
    from flows.sweep import sweep_flow

    if source or frequency or not warehouse_path(data_dir).exists():
        run_flow(request)
    name = sweep_flow(data_dir, file, dask)
    with open_warehouse(data_dir) as connection:
        print(
            reports.sweep_summary(connection, name), *plot_sweep(connection, name, out or data_dir), sep="\n"
        )
