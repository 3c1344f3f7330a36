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
        str | None, typer.Argument(help="A call sign or a facility ID.", autocompletion=completion.call_signs)
    ] = None,
    daytimers: Annotated[
        bool,
        typer.Option(
            "--daytimers",
            help="Design for every daytimer under every scenario, and store the results in `night_designs`.",
        ),
    ] = False,
    scenario: Annotated[
        str | None,
        typer.Option(
            help="The rules to design for. The default is alt_1.", autocompletion=completion.scenario_names
        ),
    ] = None,
    towers: Annotated[
        int | None, typer.Option(help="The number of towers, from two to four. The default is two.")
    ] = None,
    objective: Annotated[
        Objective, typer.Option(help="Whether to maximize the people served or the power.")
    ] = Objective.people,
    keep_towers: Annotated[
        bool,
        typer.Option(
            "--keep-towers", help="Keep all of the station's existing towers in their present positions."
        ),
    ] = False,
    land: Annotated[
        float | None,
        typer.Option(metavar="METERS", help="The greatest distance from a new tower to any other."),
    ] = None,
    height: Annotated[float, typer.Option(metavar="DEGREES", help="A new tower's electrical height.")] = 90.0,
    least_spacing: Annotated[
        float, typer.Option(metavar="DEGREES", help="The smallest distance from a new tower to any other.")
    ] = 60.0,
    rss_ratio: Annotated[
        float, typer.Option(help="The highest allowed ratio of the towers' RSS to the pattern's RMS.")
    ] = 2.0,
    every_case: Annotated[
        bool, typer.Option("--every-case", help="Require the design to meet its limits in every case.")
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
    if daytimers and (scenario or conductivity or out or keep_towers):
        raise typer.BadParameter(
            "--scenario, --keep-towers, --conductivity and --out apply only to one station"
        )
    if not daytimers and (dask or workers is not None):
        raise typer.BadParameter("--workers and --dask apply only to --daytimers")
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

    best = daytimer.design(
        call_sign, data_dir, scenario=scenario, conductivity=conductivity, out=out, costs=costs, **choices
    )
    with Run(data_dir) as run:
        print(design_report(run, best, out, costs, shutil.get_terminal_size().columns))


def costs(
    unit_costs: Annotated[Path, typer.Argument(help="Your table of unit costs, as CSV or xlsx.")],
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Estimate what the daytimers' stored designs would cost, by size of owner."""
    from daytimer.cli.reports.design import costs_report

    with Run(data_dir) as run:
        print(costs_report(run, unit_costs, shutil.get_terminal_size().columns))
