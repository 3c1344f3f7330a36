"""What `daytimer design` prints."""

from pathlib import Path

from am_study import Run
from am_study.console import printable
from am_study.costs import UnitCosts
from am_study.one_station.allocation import Protection
from am_study.one_station.design import Design
from am_study.output.shell import command_line
from daytimer.cli.reports.checklist import checklist_text
from daytimer.cli.reports.text_table import caveats_text, prose, table_text
from exhibits.design.array import DesignReport
from exhibits.design.checklist import verdict_in_words
from exhibits.design.costs import totals_by_owner, totals_in_words
from exhibits.design.limits import other_station, rule_name
from exhibits.design.totals import arrays_in_words, design_totals
from exhibits.design.towers import tower_sheet
from exhibits.engineering.numbers import fixed_cell
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.table import as_table
from exhibits.text.wording import sentences, watts

_MAX_LIMITS = 5


def _limits_sheet(design: DesignReport) -> ResultSheet:
    """Tabulate the lowest limits, with the margins that the engineering statement shows."""
    night = design.result.allocation

    def row(protection: Protection) -> list[Cell]:
        name = "Bahamas"
        if protection.facility_id is not None:
            name = other_station(design.words, protection.facility_id)["call_sign"]
        return [
            name,
            rule_name(design.words, protection.rule),
            fixed_cell(protection.path.azimuth_deg if protection.path else None, 1),
            protection.limit_w,
            fixed_cell(protection.margin_db if night.power_w else None, 2),
        ]

    header = ("Station", "Protection", "Bearing (°)", "Power limit (W)", "Margin (dB)")
    title = "Most restrictive nighttime limits"
    if night.power_w:
        title += f", with margins at {watts(night.power_w)}"
    return ResultSheet(title, header, list(map(row, night.protections[:_MAX_LIMITS])), night.caveat_rows)


def _next_steps(design: DesignReport, out: Path | None, costs: Path | None) -> str:
    if out is None:
        return "Add --out FILE to save the antenna table."
    answer = design.answer
    scenario = ["--scenario", design.result.scenario_file or answer["scenario"]]
    check = ["daytimer", "try", answer["call_sign"], "--antenna", str(out), *scenario]
    if answer["nominal_w"]:
        check += ["--power", f"{answer['nominal_w']:g}"]
    write = ["daytimer", "exhibit", answer["call_sign"], "--design", str(out), *scenario]
    if answer["holds_drift"]:
        write.append("--hold-drift")
    if costs:
        write += ["--costs", str(costs)]
    return (
        f"The antenna table was saved. To check it, run:\n  {command_line(check)}\n"
        f"To write its engineering statement, run:\n  {command_line(write)}"
    )


def design_report(run: Run, result: Design, out: Path | None, costs: Path | None, width: int) -> str:
    """Report a design: a summary, the towers, the most restrictive limits, the checklist and any cost."""
    design = DesignReport(run, result, UnitCosts.read(costs) if costs else None)
    words = design.words
    caveats = Caveats(words)
    antenna = result.allocation.antenna

    def table(sheet: ResultSheet) -> str:
        return table_text(as_table(sheet, words, caveats), width) if sheet.cells else ""

    verdict = verdict_in_words(result.application, words, names_rules=False)
    results = [design.summary(), sentences(verdict, design.sensitivity())]
    if result.application and result.application.checklist.failed:
        results.reverse()
    findings = (words.primary_case_note, *results, design.drift(), design.cost())
    title = (
        f"Antenna, with a theoretical RMS of {antenna.rms_mv_m:.4g} mV/m at 1 km for {watts(antenna.power_w)}"
    )
    parts = [
        *(prose([finding], width) for finding in findings),
        table(tower_sheet(antenna, result.meters_per_degree, title)),
        table(_limits_sheet(design)),
        checklist_text(result.application, words, width),
        table(design.cost_sheet()),
        caveats_text(caveats, width),
        _next_steps(design, out, costs),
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
        sentence("trial.daytimers_next"),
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
