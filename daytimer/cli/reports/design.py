"""What `daytimer design` prints."""

from pathlib import Path

from daytimer._design import Design, shown_design
from daytimer.cli.reports.text_table import caveats_text, prose, table_text
from exhibits.design.totals import arrays_in_words, design_totals
from exhibits.station.tables import night_limit_sheet
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.table import as_table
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
    if answer["nominal_w"]:
        check += ["--power", f"{answer['nominal_w']:g}"]
    caveats = Caveats(design.words)
    parts = [
        prose([design.words.lead_note, *design.findings()], width),
        *(table_text(as_table(each, design.words, caveats), width) for each in sheets if each.cells),
        caveats_text(caveats, width),
        f"Saved. To check it: {command_line(check)}" if out else "Add --out FILE to save the antenna table.",
    ]
    return printable("\n\n".join(filter(None, parts)))


def daytimers_report(connection: Connection, width: int) -> str:
    """How many daytimers could reach 250 W, with one tower and with the array."""
    words, found = RunWords.of(connection), rows(connection, named_queries()["daytimers_with_an_array"].sql)
    caveats, found = Caveats(words), sorted(found, key=lambda row: words.scenarios.index(row["scenario"]))
    parts = [
        prose([*words.warnings, arrays_in_words(found, words) if found else ""], width),
        table_text(as_table(design_totals(found), words, caveats, sentence("note.acting_alone")), width),
        caveats_text(caveats, width),
        'For each station\'s array: daytimer sql "from night_designs"',
    ]
    return printable("\n\n".join(filter(None, parts)))
