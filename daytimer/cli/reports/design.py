"""What `daytimer design` prints."""

from pathlib import Path

from am_study import Run
from am_study.console import printable
from am_study.costs import UnitCosts
from am_study.one_station.design import Design
from am_study.output.shell import command_line
from daytimer.cli.reports.checklist import checklist_text
from daytimer.cli.reports.text_table import caveats_text, prose, table_text
from exhibits.design.array import DesignReport
from exhibits.design.checklist import verdict_in_words
from exhibits.design.costs import totals_by_owner, totals_in_words
from exhibits.design.totals import arrays_in_words, design_totals
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.table import as_table

_MOST_LIMITS = 4


def design_report(run: Run, result: Design, out: Path | None, costs: Path | None, width: int) -> str:
    """Report a design: a summary, the towers, the checklist and the tightest limits."""
    design = DesignReport(run, result, UnitCosts.read(costs) if costs else None)
    answer = design.answer
    sheets = [design.comparison()] if design.without_drift else []
    sheets += [
        design.tower_sheet(),
        design.cost_sheet(),
        design.limits_sheet(_MOST_LIMITS),
    ]
    scenario = result.scenario_file or answer["scenario"]
    try_command = ["daytimer", "try", answer["call_sign"], "--antenna", str(out), "--scenario", scenario]
    if answer["nominal_w"]:
        try_command += ["--power", f"{answer['nominal_w']:g}"]
    exhibit_command = [
        "daytimer",
        "exhibit",
        answer["call_sign"],
        "--design",
        str(out),
        "--scenario",
        scenario,
    ]
    if answer["holds_drift"]:
        exhibit_command.append("--hold-drift")
    if costs:
        exhibit_command += ["--costs", str(costs)]
    caveats = Caveats(design.words)
    parts = [
        prose(
            [
                design.words.primary_case_note,
                *design.findings(),
                verdict_in_words(result.application, design.words),
            ],
            width,
        ),
        checklist_text(result.application, width),
        *(table_text(as_table(each, design.words, caveats), width) for each in sheets if each.cells),
        caveats_text(caveats, width),
        f"Saved. To check it: {command_line(try_command)}\nTo file it: {command_line(exhibit_command)}"
        if out
        else "Add --out FILE to save the antenna table.",
    ]
    return printable("\n\n".join(filter(None, parts)))


def daytimers_report(run: Run, width: int) -> str:
    """Report how many daytimers could reach Class B power with a single tower, and with a designed array."""
    words, totals = RunWords(run), run.answers()["daytimers_with_an_array"]
    caveats = Caveats(words)
    parts = [
        prose([*words.warnings, arrays_in_words(totals, words) if totals else ""], width),
        table_text(as_table(design_totals(totals), words, caveats, sentence("note.acting_alone")), width),
        caveats_text(caveats, width),
        'For each station\'s array: daytimer sql "from night_designs"',
    ]
    return printable("\n\n".join(filter(None, parts)))


def costs_report(run: Run, unit_costs: Path, width: int) -> str:
    units, words = UnitCosts.read(unit_costs), RunWords(run)
    costs, caveats = units.of_daytimers(run.answers()), Caveats(words)
    parts = [
        prose([*words.warnings, totals_in_words(costs, units, words)], width),
        table_text(as_table(totals_by_owner(costs), words, caveats, sentence("note.costs")), width),
        caveats_text(caveats, width),
    ]
    return printable("\n\n".join(filter(None, parts)))
