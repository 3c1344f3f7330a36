"""The one table that compares the statement's proposal with today's rules and the other proposals."""

from am_study import Row
from exhibits.design.limits import other_station, rule_name
from exhibits.engineering.night import numbered_lines, printed_lines
from exhibits.engineering.numbers import precise_cell
from exhibits.engineering.protection_tables import complete_sheet
from exhibits.engineering.subject import Subject
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import FormattedNumber, formatted_number, people_cell
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import figure


def _order(scenario: str) -> int:
    """Put today's rules first, and the 2015 proposal after the alternatives that replaced it."""
    return {"current": 0, "fnprm_2015": 2}.get(scenario, 1)


def limited_by(subject: Subject, rule: str, facility_id: int | None) -> str:
    if facility_id is None:
        return rule_name(subject.words, rule)
    return str(other_station(subject.words, facility_id)["call_sign"])


def _power_cell(power_w: float | None) -> FormattedNumber | None:
    return None if power_w is None else formatted_number(power_w, figure(power_w if power_w >= 0.01 else 0))


def _range(lowest_w: float, highest_w: float) -> str:
    low, high = (figure(power_w if power_w >= 0.01 else 0) for power_w in (lowest_w, highest_w))
    return low if low == high else f"{low} to {high}"


def _existing_antenna_rows(subject: Subject) -> list[Row]:
    rows: dict[str, Row] = {"current": {"scenario": "current"}}
    for (scenario, period), change in subject.changes.items():
        row = rows.setdefault(scenario, {"scenario": scenario})
        row |= {f"{period}_gained": change.people_gained, f"{period}_lost": change.people_lost}
        if period != "night" or subject.study.night:
            row[f"{period}_w"] = change.allowed_w
            rows["current"].setdefault(f"{period}_w", change.allowed_today_w)
        if period == "night" and subject.study.night and change.binding_rule:
            row["limited_by"] = limited_by(subject, change.binding_rule, change.limited_by_facility_id)
            row |= {"basis": change.basis, "caveat": change.caveat}
            if change.lowest_w is not None and change.highest_w is not None:
                row["range"] = _range(change.lowest_w, change.highest_w)
    if subject.study.night:
        (today,) = subject.rows("night_power", "scenario = 'current'")
        rows["current"]["limited_by"] = limited_by(
            subject, today["binding_rule"], today["binding_facility_id"]
        )
    return sorted(rows.values(), key=lambda row: _order(row["scenario"]))


def _existing_antenna_sheet(subject: Subject) -> ResultSheet:
    rows = _existing_antenna_rows(subject)

    def power(name: str) -> ColumnSpec:
        return lambda row: _power_cell(row.get(name))

    def people(name: str) -> ColumnSpec:
        return lambda row: people_cell(row.get(name))

    columns: dict[str, ColumnSpec] = {"Scenario": "scenario"}
    if subject.study.night:
        columns["Night power (W)"] = power("night_w")
        if any(" to " in row.get("range", "") for row in rows):
            columns["Range (W)"] = lambda row: row.get("range", "")
        columns["Limited at night by"] = lambda row: row.get("limited_by", "")
    for period, when in (("night", "at night"), ("day", "by day")):
        if period == "day" and any(row.get("day_w") for row in rows):
            columns["Day power (W)"] = power("day_w")
        for outcome in ("gained", "lost"):
            if any(row.get(f"{period}_{outcome}") for row in rows):
                columns[f"People {outcome} {when}"] = people(f"{period}_{outcome}")
    title = subject.title(f"{subject.call} under each proposal")
    return sheet(title, rows if len(columns) > 1 else [], columns)


def _design_sheet(subject: Subject) -> ResultSheet:
    assert subject.design is not None
    limits = sorted(subject.design.result.by_scenario, key=lambda limit: _order(limit.scenario))
    columns: dict[str, ColumnSpec] = {
        "Scenario": "scenario",
        "Power limit (W)": lambda row: precise_cell(row["permitted_w"] if row["permitted_w"] >= 0.01 else 0),
        "Limited at night by": lambda row: limited_by(subject, row["rule"], row["facility_id"]),
    }
    rows = [vars(limit) | {"basis": limit.basis.name} for limit in limits]
    return sheet("Highest power at which the proposed antenna protects other stations", rows, columns)


def add_comparison(document: Document, subject: Subject) -> None:
    table = _design_sheet(subject) if subject.design else _existing_antenna_sheet(subject)
    if not table.cells:
        return
    document.write(
        "engineering.comparison",
        table=reference("comparison"),
        has_design=subject.design is not None,
        has_night=subject.study.night is not None,
        has_single_tower=subject.study.support.single_tower is not None,
    )
    note = sentence(
        "engineering.comparison_note",
        has_design=subject.design is not None,
        has_range="Range (W)" in table.header,
        has_people=any(heading.startswith("People") for heading in table.header),
        has_assumed_cap=any(rule_name(subject.words, "assumed_cap") in row for row in table.cells),
    )
    document.table(table, note, key="comparison")


def add_comparison_limits(document: Document, subject: Subject) -> None:
    """Add to the workbook the limits behind each nighttime power that the statement gives for comparison."""
    support = subject.study.support
    studies = [
        (f"Limits {document.words.under([each.scenario.name])}", each) for each in support.other_scenarios
    ]
    if support.with_todays_rss:
        studies.append((f"Limits with today's RSS method {subject.under}", support.with_todays_rss))
    if support.single_tower:
        studies.append((f"Limits on a single tower {subject.under}", support.single_tower))
    for title, night in studies:
        if lines := printed_lines(numbered_lines(subject, night)):
            table = complete_sheet(subject.title(title, "night"), night, lines)
            document.to_workbook(table, sentence("engineering.comparison_limits_note"))
