"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from am_engine.rules.case import BUILT_IN_CASES
from daytimer._arguments import DATA_DIR_VARIABLE
from daytimer.cli.commands import completion

_CASE_NAMES = ", ".join(BUILT_IN_CASES)
DataDir = Annotated[Path, typer.Option(envvar=DATA_DIR_VARIABLE, help="The folder that holds the warehouse.")]
Sources = Annotated[
    list[Path] | None, typer.Option("--source", help="A file, zip or folder of station data. Repeatable.")
]
Frequencies = Annotated[
    list[int] | None,
    typer.Option(
        "--frequency",
        min=530,
        max=1700,
        help="Study only this frequency, in kHz. Stations on others are still protected. Repeatable.",
    ),
]
SelectedFrequency = Annotated[
    int | None, typer.Option("--frequency", "--channel", help="Select the stations on one frequency, in kHz.")
]
SelectedLicensee = Annotated[
    str | None, typer.Option(help="Select the stations whose licensee's name contains this text.")
]
Scenarios = Annotated[
    list[str] | None,
    typer.Option(
        "--scenario",
        help="A scenario to study: a built-in name or a TOML file. Repeatable.",
        autocompletion=completion.scenario_names,
    ),
]
Cases = Annotated[
    list[str] | None,
    typer.Option(
        "--case",
        metavar="NAME or FILE",
        help=f"A case is a set of assumptions. Give a name to make it the primary case: {_CASE_NAMES}. Give a TOML "
        "file to add a case of your own. Repeatable.",
    ),
]
OneCase = Annotated[
    str | None,
    typer.Option(
        "--case",
        metavar="NAME or FILE",
        help=f"The set of assumptions to use in place of the run's primary case: {_CASE_NAMES}, or your own.",
    ),
]
AllowDrop = Annotated[
    bool, typer.Option("--allow-drop", help="Publish even if the station list looks incomplete.")
]
Replace = Annotated[
    bool,
    typer.Option(
        "--replace",
        help="Run even if that drops channels, scenarios, cases, own tables or designs of the last run.",
    ),
]
Force = Annotated[
    bool,
    typer.Option(
        "--force",
        help="Study every channel again, even if it has not changed. With --for, also fetch those pages again.",
    ),
]
Dask = Annotated[
    str | None,
    typer.Option(
        metavar="ADDRESS", help="Run the study on the Dask cluster whose scheduler is at this address."
    ),
]
Workers = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="The number of worker processes. The default is one for each core, as far as free memory allows.",
    ),
]
Conductivity = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="A table of measured ground conductivities, which take precedence over the run's.",
    ),
]
Station = Annotated[
    str,
    typer.Argument(
        help="A call sign in any letter case, or a facility ID.", autocompletion=completion.call_signs
    ),
]
Costs = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Your table of unit costs, for estimating what an array would cost."),
]
HoldDrift = Annotated[
    bool,
    typer.Option(
        "--hold-drift",
        help="Require the array to meet every limit when its ratios drift by 5% and its phases by 3°.",
    ),
]
