"""`daytimer exhibit`."""

from pathlib import Path
from typing import Annotated

import typer

import daytimer
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands import completion
from daytimer.cli.commands.options import DataDir
from daytimer.cli.reports.notes import filing_notes
from flows.steps.console import warn


def exhibit(
    call_sign: Annotated[
        str | None, typer.Argument(help="A call sign or a facility id.", autocompletion=completion.call_signs)
    ] = None,
    docket: Annotated[bool, typer.Option("--docket", help="All stations, in place of one.")] = False,
    state: Annotated[str | None, typer.Option(help="With --docket: one state, by its postal code.")] = None,
    frequency: Annotated[
        int | None, typer.Option("--frequency", "--channel", help="With --docket: one channel, in kHz.")
    ] = None,
    licensee: Annotated[
        str | None, typer.Option(help="With --docket: licensees whose name contains this.")
    ] = None,
    design: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Include this night array; or `best`, for the best two towers."),
    ] = None,
    scenario: Annotated[
        str | None, typer.Option(help="With --design: its rules; alt_1 if not given.")
    ] = None,
    out: Annotated[Path, typer.Option(help="The folder to write into.")] = Path("filings"),
    filer: Annotated[str | None, typer.Option(help="Who it is prepared for.")] = None,
    label: Annotated[str, typer.Option(help="What it is called in the filing.")] = "Exhibit 1",
    wording: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your own wording of any paragraphs; see `daytimer wording`."),
    ] = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Write an exhibit as PDF, DOCX and XLSX, with its figures and contours. It shows the case that leads the run."""
    if docket == (call_sign is not None) or (call_sign and (state or frequency or licensee)):
        raise typer.BadParameter(
            "give one station, or --docket; --state, --frequency and --licensee go with --docket"
        )
    paths = daytimer.exhibit(
        "docket" if call_sign is None else call_sign,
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
    )
    print(*paths, sep="\n")
    with daytimer.connect(data_dir) as connection:
        for note in filing_notes(connection):
            warn(note)
