"""What `daytimer design` prints."""

from pathlib import Path

from daytimer._design import Design, shown_design
from daytimer.cli.reports.run import sheet_notes
from daytimer.cli.reports.text_table import prose, sheet_text
from exhibits.design.totals import ALONE, design_totals
from exhibits.station.tables import night_limit_sheet
from exhibits.text.run_words import RunWords
from flows.steps.console import printable
from warehouse.queries import named_queries
from warehouse.shell import command_line
from warehouse.store import Connection, rows

_MOST_LIMITS = 4


def design_report(found: Design, data_dir: Path, out: Path | None, width: int) -> str:
    """The answer in words, the towers, and the tightest limits."""
    design = shown_design(found, data_dir)
    answer = design.answer
    sheets = [design.tower_sheet(), night_limit_sheet(design.limits[:_MOST_LIMITS], design.words)]
    check = ["daytimer", "try", answer["call_sign"], "--antenna", str(out), "--scenario", answer["scenario"]]
    check += ["--power", f"{answer['nominal_w']:g}"] * (answer["nominal_w"] > 0)
    parts = [
        prose(design.findings(), width),
        *(sheet_text(each) for each in sheets if each.cells),
        prose([design.words.lead_note, *sheet_notes(sheets)], width),
        f"Saved. To check it: {command_line(check)}" if out else "Add --out FILE to save the antenna table.",
    ]
    return printable("\n\n".join(filter(None, parts)))


def daytimers_report(connection: Connection, width: int) -> str:
    """How many daytimers could reach 250 W, with one tower and with the array."""
    table = design_totals(rows(connection, named_queries()["daytimers_with_an_array"].sql))
    notes = [
        ALONE,
        RunWords.of(connection).lead_note,
        *sheet_notes([table]),
        '`daytimer sql "from night_designs"` gives each station\'s array.',
    ]
    return printable(f"{sheet_text(table)}\n\n{prose(notes, width)}")
