"""`daytimer exhibit`."""

from pathlib import Path
from typing import Annotated

import typer

import daytimer
from am_study.console import warn
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands import completion
from daytimer.cli.commands.options import Costs, DataDir, HoldDrift, SelectedFrequency, SelectedLicensee
from daytimer.cli.reports.notes import filing_notes


def exhibit(
    call_sign: Annotated[
        list[str] | None,
        typer.Argument(help="One or more call signs or facility IDs.", autocompletion=completion.call_signs),
    ] = None,
    docket: Annotated[
        bool,
        typer.Option(
            "--docket", help="Answer the notice's questions, for the nation or the selected stations."
        ),
    ] = False,
    state: Annotated[
        str | None, typer.Option(help="Select the stations in one state, by its name or postal code.")
    ] = None,
    frequency: SelectedFrequency = None,
    licensee: SelectedLicensee = None,
    design: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="Include the night array in this file. Give `best` to design a two-tower array.",
        ),
    ] = None,
    scenario: Annotated[
        str | None,
        typer.Option(
            help="The proposal that the exhibit is about, such as alt_1. The others are in one table."
        ),
    ] = None,
    case: Annotated[
        str | None,
        typer.Option(help="The assumptions to use instead of the run's primary case, by name or as a file."),
    ] = None,
    out: Annotated[Path, typer.Option(help="The folder to write into.")] = Path("filings"),
    filer: Annotated[str | None, typer.Option(help="The party that the exhibit is prepared for.")] = None,
    label: Annotated[
        str | None,
        typer.Option(
            help="The exhibit's name in the filing. The default is the statement's label, or Exhibit 1."
        ),
    ] = None,
    wording: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="A file with your own wording of any paragraphs. See `daytimer wording`."
        ),
    ] = None,
    statement: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help="A TOML file that names the filer and the engineer, chooses the sections and adds paragraphs.",
        ),
    ] = None,
    hold_drift: HoldDrift = False,
    costs: Costs = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Write an exhibit as PDF, DOCX and XLSX, with its figures and contours."""
    calls = [call.strip() for typed in call_sign or () for call in typed.split(",") if call.strip()]
    if bool(calls) == bool(docket or state or frequency or licensee):
        raise typer.BadParameter(
            "name one or more stations, or give --docket, --state, --frequency or --licensee"
        )
    paths = daytimer.exhibit(
        "docket" if docket else calls,
        data_dir,
        out=out,
        label=label,
        filer=filer,
        state=state,
        frequency_khz=frequency,
        licensee=licensee,
        design=design,
        scenario=scenario,
        wording=wording,
        statement=statement,
        hold_drift=hold_drift,
        costs=costs,
        case=case,
    )
    print(*paths, sep="\n")
    for note in filing_notes(data_dir):
        warn(note)
