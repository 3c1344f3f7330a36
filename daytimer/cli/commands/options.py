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
    typer.Option(
        "--scenario",
        help="A built-in name or a TOML file; repeatable.",
        autocompletion=completion.scenario_names,
    ),
]
Cases = Annotated[
    list[str] | None,
    typer.Option(
        "--case",
        metavar="NAME or FILE",
        help=f"A name makes that case lead, with the full working: {_CASE_NAMES}. A TOML file adds a case of your "
        "own, which its name can then make lead. Repeatable.",
    ),
]
OneCase = Annotated[
    str | None,
    typer.Option(
        "--case",
        metavar="NAME or FILE",
        help=f"The reading to work in, if not the one that leads the run: {_CASE_NAMES}, or your own.",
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
    typer.Option("--force", help="Study every channel afresh; with --for, also fetch those pages again."),
]
Dask = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Study on the Dask cluster with this scheduler.")
]
Workers = Annotated[
    int | None,
    typer.Option(
        metavar="N",
        help="Study in this many processes; if not set, one a core, as far as free memory allows.",
    ),
]
Conductivity = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A table of measured conductivities, to lay over the run's."),
]
Station = Annotated[
    str,
    typer.Argument(
        help="A call sign in any letter case, or a facility id.", autocompletion=completion.call_signs
    ),
]
Costs = Annotated[Path | None, typer.Option(metavar="FILE", help="Your table of unit costs, to price by.")]
HoldDrift = Annotated[
    bool,
    typer.Option(
        "--hold-drift", help="The array must keep every protection with ratios off 5% and phases 3°."
    ),
]
