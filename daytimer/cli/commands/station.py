"""`daytimer station` and `daytimer try`."""

import shutil
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from am_study import Run
from am_study.console import spinner
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands.options import Conductivity, DataDir, OneCase, Scenarios, Station
from daytimer.cli.reports.sample import sample_station_report
from daytimer.cli.reports.station import station_report


def station(
    call_sign: Station,
    full: Annotated[
        bool, typer.Option("--full", help="Add the detail tables for every period, limit and audience.")
    ] = False,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Show what each proposal would change for one station, and what limits its power."""
    with Run(data_dir) as run:
        report = sample_station_report if run.info.is_sample else station_report
        print(report(run, run.station(call_sign), full=full, width=shutil.get_terminal_size().columns))


class TryCommand(TyperCommand):
    """Lets `--site` take any number of words, although the option is declared with two values."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        from daytimer.cli.commands.typed_values import site_word_count

        if "--site" in args:
            start = args.index("--site") + 1
            end = start + site_word_count(args[start:])
            args = [*args[:start], " ".join(args[start:end]), "", *args[end:]]
        return super().parse_args(ctx, args)


def try_a_change(
    call_sign: Station,
    power: Annotated[
        str | None, typer.Option(help="A night power to try: 250 (watts), 250W or 0.25kW.")
    ] = None,
    day_power: Annotated[
        str | None, typer.Option(help="A day power to try: 250 (watts), 250W or 0.25kW.")
    ] = None,
    site: Annotated[
        tuple[str, str] | None,
        typer.Option(
            metavar="LAT LON, TOWN or ZIP",
            help='A new site: 43.39 -82.83, 43-23-34N 82-50-06W, "Sandusky, MI" or 48471.',
        ),
    ] = None,
    frequency: Annotated[int | None, typer.Option(help="A new frequency, in kHz.")] = None,
    antenna: Annotated[
        Path | None,
        typer.Option(help="An antenna table in CSV or xlsx, or the station's saved AM Query page."),
    ] = None,
    conductivity: Conductivity = None,
    scenario: Scenarios = None,
    case: OneCase = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Calculate one station's limits and margins after a change. The published results are not changed."""
    from am_study.one_station.change import ChangeRequest
    from daytimer.cli.commands.typed_values import site_in, watts_in
    from daytimer.cli.reports.trial import trial_report

    night_w, day_w = watts_in(power, "--power"), watts_in(day_power, "--day-power")
    change = ChangeRequest(night_w, day_w, site_in(site), frequency, antenna, conductivity)
    with Run(data_dir) as run:
        with spinner("Trying the change"):
            tried = run.trial(run.station(call_sign), change, scenario or (), case)
        print(trial_report(run, tried, shutil.get_terminal_size().columns))
