"""`daytimer compare`."""

import shutil
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from am_study import Run, Selection
from am_study.compare.records import COLUMNS, comparison_rows
from am_study.compare.request import CompareRequest
from am_study.console import warn
from am_study.output.replace_files import replace_files
from daytimer._arguments import DEFAULT_DATA_DIR
from daytimer.cli.commands import completion
from daytimer.cli.commands.options import DataDir, SelectedFrequency, SelectedLicensee
from daytimer.cli.reports.compare import compare_report
from daytimer.cli.reports.notes import filing_notes
from daytimer.cli.reports.query import rows_as_text
from exhibits.decision.chart_file import write_chart


class CompareFormat(StrEnum):
    report = "report"
    csv = "csv"
    json = "json"


def _format_of(out: Path | None, chosen: CompareFormat | None) -> CompareFormat:
    if out is None:
        return chosen or CompareFormat.report
    extension = out.suffix.lower().removeprefix(".")
    if extension not in ("csv", "json") or chosen not in (None, extension):
        raise typer.BadParameter("--out needs a .csv or .json file, which must agree with any --format")
    return CompareFormat(extension)


def compare(
    call_sign: Annotated[
        list[str] | None,
        typer.Argument(
            help="One or more call signs or facility IDs. The default is the nation.",
            autocompletion=completion.call_signs,
        ),
    ] = None,
    state: Annotated[
        str | None, typer.Option(help="Compare for one state, by its name or postal code.")
    ] = None,
    frequency: SelectedFrequency = None,
    licensee: SelectedLicensee = None,
    period: Annotated[
        str | None,
        typer.Option(
            help="Show only night, day or critical_hours, with every yardstick and each leader's margin."
        ),
    ] = None,
    day_option: Annotated[
        str | None,
        typer.Option(
            help="The daytime option that critical hours follow: current, class_a_change, table_change or "
            "both_changes, which is the default."
        ),
    ] = None,
    all_options: Annotated[
        bool,
        typer.Option(
            "--all",
            help="Also rank the 2015 proposal and the commenters' proposals, and show critical hours under each "
            "daytime option.",
        ),
    ] = False,
    case: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="One of the run's cases, to use at night in place of the primary case."
        ),
    ] = None,
    form: Annotated[
        CompareFormat | None,
        typer.Option("--format", help="Print a report, which is the default, or the unrounded figures."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the unrounded figures in a .csv or .json file.")
    ] = None,
    chart: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also save the chart in a .png or .svg file.")
    ] = None,
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Compare the Commission's options in each period, or show which is best for a station, licensee or state."""
    form = _format_of(out, form)
    calls = [call.strip() for typed in call_sign or () for call in typed.split(",") if call.strip()]
    selection = Selection.typed(state, frequency, licensee)
    with Run(data_dir) as run:
        contests = run.compare(CompareRequest(calls, selection, period, day_option, all_options, case))
        if chart:
            warn(f"The chart is in {write_chart(run, contests, chart)}.")
        if form is CompareFormat.report:
            print(
                compare_report(run, contests, shutil.get_terminal_size().columns, is_one_period=bool(period))
            )
            return
        rows = [[row[name] for name in COLUMNS] for row in comparison_rows(contests)]
    text = rows_as_text(list(COLUMNS), rows, form, to_file=bool(out))
    if out:
        # Without a byte order mark, Excel reads a CSV in the system's code page.
        content = text.encode("utf-8-sig" if form is CompareFormat.csv else "utf-8")
        print(*replace_files(out.parent, {out.name: content}, "the result"))
    else:
        print(text, end="")
    for note in filing_notes(data_dir):
        warn(note)
