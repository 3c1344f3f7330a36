"""What `daytimer design` prints."""

from pathlib import Path

from am_study.console import printable
from am_study.output.shell import command_line
from daytimer._costs import unit_costs_in
from daytimer._design import Design, shown_design
from daytimer._query import connect
from daytimer.cli.reports.checklist import checklist_text
from daytimer.cli.reports.text_table import caveats_text, prose, table_text
from exhibits.design.checklist import verdict_in_words
from exhibits.design.costs import DESIGNS, totals_by_owner, totals_in_words
from exhibits.design.totals import arrays_in_words, design_totals
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.table import as_table
from warehouse.queries import named_queries
from warehouse.store import Connection, rows

_MOST_LIMITS = 4


def design_report(
    found: Design, data_dir: Path, out: Path | None, width: int, costs: Path | None = None
) -> str:
    """The answer in words, the towers, the checklist, and the tightest limits."""
    design = shown_design(found, data_dir, unit_costs_in(costs) if costs else None)
    answer = design.answer
    sheets = [design.comparison()] if design.without_drift else []
    sheets += [
        design.tower_sheet(),
        design.cost_sheet(),
        design.limits_sheet(_MOST_LIMITS),
    ]
    scenario = found.scenario_file or answer["scenario"]
    check = ["daytimer", "try", answer["call_sign"], "--antenna", str(out), "--scenario", scenario]
    if answer["nominal_w"]:
        check += ["--power", f"{answer['nominal_w']:g}"]
    file = [
        "daytimer",
        "exhibit",
        answer["call_sign"],
        "--design",
        str(out),
        "--scenario",
        scenario,
    ]
    file += ["--hold-drift"] if answer["holds_drift"] else []
    file += ["--costs", str(costs)] if costs else []
    caveats = Caveats(design.words)
    parts = [
        prose(
            [design.words.lead_note, *design.findings(), verdict_in_words(design.checklist, design.words)],
            width,
        ),
        checklist_text(design.checklist, width),
        *(table_text(as_table(each, design.words, caveats), width) for each in sheets if each.cells),
        caveats_text(caveats, width),
        f"Saved. To check it: {command_line(check)}\nTo file it: {command_line(file)}"
        if out
        else "Add --out FILE to save the antenna table.",
    ]
    return printable("\n\n".join(filter(None, parts)))


def daytimers_report(connection: Connection, width: int) -> str:
    """How many daytimers could reach Class B, with one tower and with the array."""
    words, found = RunWords.of(connection), rows(connection, named_queries()["daytimers_with_an_array"].sql)
    caveats, found = Caveats(words), sorted(found, key=lambda row: words.scenarios.index(row["scenario"]))
    parts = [
        prose([*words.warnings, arrays_in_words(found, words) if found else ""], width),
        table_text(as_table(design_totals(found), words, caveats, sentence("note.acting_alone")), width),
        caveats_text(caveats, width),
        'For each station\'s array: daytimer sql "from night_designs"',
    ]
    return printable("\n\n".join(filter(None, parts)))


def costs_report(unit_costs: Path, data_dir: Path, width: int) -> str:
    units = unit_costs_in(unit_costs)
    with connect(data_dir) as connection:
        words, costs = RunWords.of(connection), units.of_daytimers(rows(connection, DESIGNS))
        caveats = Caveats(words)
    parts = [
        prose([*words.warnings, totals_in_words(costs, units, words)], width),
        table_text(as_table(totals_by_owner(costs), words, caveats, sentence("note.costs")), width),
        caveats_text(caveats, width),
    ]
    return printable("\n\n".join(filter(None, parts)))
