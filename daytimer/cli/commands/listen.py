"""`daytimer listen`."""

import shutil
from typing import Annotated

import typer

import daytimer
from am_study import Run
from am_study.console import spinner
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands.options import DataDir, OneCase, Station

# `--site` takes one value or two, so the command parses them itself. A west longitude looks like an option.
SETTINGS = {"ignore_unknown_options": True}


def listen(
    call_sign: Station,
    more: Annotated[list[str] | None, typer.Argument(hidden=True, metavar="")] = None,
    site: Annotated[
        str | None,
        typer.Option(
            metavar="LAT LON, TOWN or ZIP", help='Where the listener is: 33 -93, "Little Rock, AR" or 72201.'
        ),
    ] = None,
    setting: Annotated[
        str | None,
        typer.Option(
            help="The level of man-made noise: city, residential or rural. The default depends on the nearby population."
        ),
    ] = None,
    case: OneCase = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Predict how often a station is heard at one place, today and under each scenario, and what interferes."""
    from daytimer.cli.commands.typed_values import place_in
    from daytimer.cli.reports.listen import listen_report

    place = place_in([*filter(None, [site]), *(more or ())])
    with spinner("Calculating what is heard"):
        heard = daytimer.listen(call_sign, data_dir, site=place, setting=setting, case=case)
    with Run(data_dir) as run:
        print(listen_report(run, heard.to_dicts(), run.case(case), shutil.get_terminal_size().columns))
