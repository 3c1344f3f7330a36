"""`daytimer design`."""

import shutil
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

import daytimer
from am_study import Run
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands import completion
from daytimer.cli.commands.options import Conductivity, Costs, Dask, DataDir, HoldDrift, Workers


class Objective(StrEnum):
    people = "people"
    power = "power"


def _design_daytimers(data_dir: Path, choices: dict[str, Any], dask: str | None, workers: int | None) -> None:
    from am_study.one_station.design import design_brief
    from daytimer.cli.reports.design import daytimers_report
    from flows import launch

    launch.design_daytimers(data_dir, design_brief(**choices), dask, workers)
    with Run(data_dir) as run:
        print(daytimers_report(run, shutil.get_terminal_size().columns))


def design(
    call_sign: Annotated[
        str | None, typer.Argument(help="A call sign or a facility id.", autocompletion=completion.call_signs)
    ] = None,
    daytimers: Annotated[
        bool, typer.Option("--daytimers", help="Every daytimer under every scenario, into `night_designs`.")
    ] = False,
    scenario: Annotated[
        str | None,
        typer.Option(
            help="The rules to design to; alt_1 if not given.", autocompletion=completion.scenario_names
        ),
    ] = None,
    towers: Annotated[int | None, typer.Option(help="Two to four; two if not given.")] = None,
    objective: Annotated[
        Objective, typer.Option(help="The most people served, or the most power.")
    ] = Objective.people,
    keep_towers: Annotated[
        bool, typer.Option("--keep-towers", help="Keep the station's towers, however many, where they stand.")
    ] = False,
    land: Annotated[
        float | None, typer.Option(metavar="METRES", help="The farthest a new tower may be from any other.")
    ] = None,
    height: Annotated[float, typer.Option(metavar="DEGREES", help="A new tower's electrical height.")] = 90.0,
    least_spacing: Annotated[
        float, typer.Option(metavar="DEGREES", help="The nearest it may be to another.")
    ] = 60.0,
    rss_ratio: Annotated[float, typer.Option(help="The bound on RSS over RMS.")] = 2.0,
    every_case: Annotated[
        bool, typer.Option("--every-case", help="The design must hold in every case.")
    ] = False,
    hold_drift: HoldDrift = False,
    costs: Costs = None,
    conductivity: Conductivity = None,
    out: Annotated[Path | None, typer.Option(help="Save the antenna table here, as CSV.")] = None,
    workers: Workers = None,
    dask: Dask = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Design a station's night array, or every daytimer's."""
    if daytimers == (call_sign is not None):
        raise typer.BadParameter("give one station, or --daytimers")
    if daytimers and costs:
        raise typer.BadParameter("price the daytimers' designs afterward, with `daytimer costs FILE`")
    if (scenario or conductivity or out or keep_towers) if daytimers else (dask or workers is not None):
        raise typer.BadParameter(
            "--scenario, --keep-towers, --conductivity and --out go with one station, and --workers and --dask "
            "with --daytimers"
        )
    choices: dict[str, Any] = {
        "towers": towers,
        "objective": objective.value,
        "keep_towers": keep_towers,
        "height_deg": height,
        "land_m": land,
        "least_spacing_deg": least_spacing,
        "most_rss_over_rms": rss_ratio,
        "every_case": every_case,
        "hold_drift": hold_drift,
    }
    if call_sign is None:
        _design_daytimers(data_dir, choices, dask, workers)
        return
    from daytimer.cli.reports.design import design_report

    found = daytimer.design(
        call_sign, data_dir, scenario=scenario, conductivity=conductivity, out=out, costs=costs, **choices
    )
    with Run(data_dir) as run:
        print(design_report(run, found, out, costs, shutil.get_terminal_size().columns))


def costs(
    unit_costs: Annotated[Path, typer.Argument(help="Your table of unit costs, as CSV or xlsx.")],
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """What the daytimers' stored designs would cost, by size of owner."""
    from daytimer.cli.reports.design import costs_report

    with Run(data_dir) as run:
        print(costs_report(run, unit_costs, shutil.get_terminal_size().columns))
