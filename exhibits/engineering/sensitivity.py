"""How the nighttime results depend on the assumptions."""

from am_study import Row
from exhibits.engineering.comparison import limited_by
from exhibits.engineering.numbers import precise_cell
from exhibits.engineering.subject import Subject
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.text.cases import Cases, case_title
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import people_cell
from exhibits.text.sheet import ColumnSpec, sheet
from exhibits.text.wording import capitalized, figure, plain, sentences


def _case_rows(subject: Subject) -> list[Row]:
    """Return the nighttime results in each case, with the primary case first."""
    if subject.design:
        by_case = {
            name: {"allowed_w": limit.permitted_w} for name, limit in subject.study.support.by_case.items()
        }
    else:
        rows = subject.scenario_rows(
            "option_stations JOIN scenario_options USING (period, option)", "period = 'night'"
        )
        by_case = {row["case_name"]: row for row in rows}
    return [
        by_case[name]
        | {"case_name": name, "assumption": plain(subject.run.case(name).description).rstrip(".")}
        for name in Cases(subject.run).names
        if name in by_case
    ]


def sensitivity_in_words(subject: Subject) -> str:
    """Say whether the nighttime conclusion holds under every assumption, and which assumption changes it most."""
    finding = _finding(subject)
    return finding and sentences(finding, sentence("engineering.see_cases", table=reference("cases")))


def _finding(subject: Subject) -> str:
    if subject.design:
        return subject.design.sensitivity()
    rows = _case_rows(subject)
    if not subject.study.night or len(rows) < 2 or subject.scenario == "current":
        return ""
    by_power = sorted(rows, key=lambda row: row["allowed_w"])
    primary = rows[0]
    exceptions = [row for row in by_power if row["gains"] != primary["gains"]]
    return sentence(
        "engineering.sensitivity",
        call=subject.call,
        gains=primary["gains"],
        exception=exceptions and exceptions[0 if primary["gains"] else -1],
        lowest=by_power[0] if figure(by_power[0]["allowed_w"]) != figure(primary["allowed_w"]) else None,
        highest=by_power[-1] if figure(by_power[-1]["allowed_w"]) != figure(primary["allowed_w"]) else None,
    )


def add_sensitivity(document: Document, subject: Subject) -> None:
    """Add the table of cases, if there is more than one."""
    rows = _case_rows(subject)

    def people(name: str) -> ColumnSpec:
        return lambda row: people_cell(row[name])

    def limiting(row: Row) -> str:
        limit = subject.study.support.by_case[row["case_name"]]
        return limited_by(subject, limit.rule, limit.facility_id)

    results: dict[str, ColumnSpec] = {}
    if subject.design:
        results["Power limit (W)"] = lambda row: precise_cell(row["allowed_w"])
    elif subject.study.night:
        results["Night power (W)"] = "allowed_w"
    if results:
        results["Limited by"] = limiting
    for heading, name in (
        ("People gained at night", "people_gained"),
        ("People lost at night", "people_lost"),
    ):
        if any(row.get(name) for row in rows):
            results[heading] = people(name)
    if len(rows) < 2 or not results:
        return
    columns: dict[str, ColumnSpec] = {
        "Case": lambda row: case_title(row["case_name"]),
        "Assumption": lambda row: capitalized(row["assumption"]),
        **results,
    }
    title = subject.title(f"Nighttime results {subject.under} in each case", "night")
    document.heading("Sensitivity to assumptions")
    document.write("cases", words=document.words)
    note = sentence("engineering.design_cases_note") if subject.design else ""
    document.table(sheet(title, rows, columns), note, key="cases")
