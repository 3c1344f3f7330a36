"""The daytime study, and the statement's short account of critical hours, presunrise and postsunset."""

import calendar

from am_study import Row
from exhibits.design.limits import rule_name
from exhibits.engineering.numbers import fixed_cell
from exhibits.engineering.subject import Subject
from exhibits.render.document import Document
from exhibits.render.numbering import reference
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import capitalized

_DECEMBER = 12


def _day_limit_sheet(subject: Subject) -> ResultSheet:
    def place(row: Row) -> str:
        return subject.words.directory.neighbor(row["other_facility_id"], row["facility_id"], "day").place

    columns: dict[str, ColumnSpec] = {
        "Station": "other_call_sign",
        "Location": place,
        "kHz": lambda row: str(row["other_frequency_khz"]),
        "Protection": lambda row: rule_name(subject.words, row["rule"]),
        f"{subject.call}'s contour (mV/m)": "own_contour_mv_m",
        "Other contour (mV/m)": "other_contour_mv_m",
        "Distance (km)": lambda row: fixed_cell(row["distance_km"], 1),
        "Bearing (° true)": lambda row: fixed_cell(row["azimuth_deg"], 1),
        "Power limit (W)": "limit_w",
    }
    title = subject.title("Daytime limits from other stations", "day")
    return sheet(title, subject.scenario_rows("day_limits", order="rank"), columns)


def add_day(document: Document, subject: Subject) -> None:
    """State the daytime limit. It has a table only if the statement proposes a daytime increase."""
    change = subject.change("day")
    if change is None or change.binding_rule is None:
        return
    limits = _day_limit_sheet(subject)
    is_printed = bool(subject.study.day_w and limits.cells)
    document.write(
        "engineering.day_study",
        call=subject.call,
        under=subject.under,
        change=change,
        cause=subject.cause(change.binding_rule, change.limited_by_facility_id),
        is_proposed=bool(subject.study.day_w),
        table=reference("day-limits") if is_printed else "",
    )
    if is_printed:
        document.table(limits, key="day-limits")
    else:
        document.to_workbook(limits)


def _add_critical_hours(document: Document, subject: Subject) -> None:
    change = subject.change("critical_hours")
    if change is None or change.binding_rule is None:
        return
    document.write(
        "engineering.critical_hours",
        call=subject.call,
        under=subject.under,
        change=change,
        cause=subject.cause(change.binding_rule, change.limited_by_facility_id),
    )
    document.caveats.add([*subject.run.caveats_in(change.caveat), *filter(None, [change.basis])])
    if change.people_lost:
        document.caveats.add(["critical_hours"])


def _add_twilight(document: Document, subject: Subject) -> None:
    rows = subject.scenario_rows("twilight_power", "usable_w IS NOT NULL", "period DESC, month")
    today_w = {
        (row["period"], row["month"]): row["usable_w"]
        for row in subject.rows("twilight_power", "scenario = 'current'")
    }
    rows = [row | {"today_w": today_w[row["period"], row["month"]]} for row in rows]
    if not any(row["usable_w"] or row["today_w"] for row in rows):
        return
    night = subject.change("night")
    document.write(
        "engineering.twilight",
        call=subject.call,
        under=subject.under,
        december=[row for row in rows if row["month"] == _DECEMBER],
        months_cut=night.presunrise_months_cut if night else None,
    )
    columns: dict[str, ColumnSpec] = {
        "Period": lambda row: capitalized(row["period"]),
        "Month": lambda row: calendar.month_name[row["month"]],
        "Local time": lambda row: (
            row["start_local"] and f"{row['start_local']:%H:%M} to {row['end_local']:%H:%M}"
        ),
        "Paragraph of §73.99": "paragraph",
        "Power under today's rules (W)": "today_w",
        f"Power {subject.under} (W)": "usable_w",
    }
    document.to_workbook(sheet(subject.title("Presunrise and postsunset power", "day"), rows, columns))


def add_other_periods(document: Document, subject: Subject) -> None:
    """Add the periods for which the statement proposes nothing."""
    document.heading("Other periods")
    if not subject.study.day_w:
        add_day(document, subject)
    _add_critical_hours(document, subject)
    _add_twilight(document, subject)
