"""`daytimer listen`."""

import shutil
from typing import Annotated

import typer

import daytimer
from am_study import Run
from am_study.console import working
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands.options import DataDir, OneCase, Station

# `--site` takes two values or one, which only the command itself can tell. A west longitude looks like an option.
SETTINGS = {"ignore_unknown_options": True}


def listen(
    call_sign: Station,
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    site: Annotated[
        str | None,
        typer.Option(metavar="LAT LON or TOWN", help='Where the listener is: 33 -93, or "Little Rock, AR".'),
    ] = None,
    setting: Annotated[
        str | None,
        typer.Option(help="city, residential or rural. By default, from the people who live near."),
    ] = None,
    case: OneCase = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """How often a station is heard at one place, today and under each scenario, and what spoils it."""
    from daytimer.cli.commands.typed_values import place_in
    from daytimer.cli.reports.listen import listen_report

    place = place_in([*filter(None, [site]), *(more or ())])
    with working("Working out what is heard"):
        heard = daytimer.listen(call_sign, data_dir, site=place, setting=setting, case=case)
    with Run(data_dir) as run:
        print(listen_report(run, heard.to_dicts(), shutil.get_terminal_size().columns))
