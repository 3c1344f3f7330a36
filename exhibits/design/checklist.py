"""Describes the checks on an application: one line for each check, and a paragraph for the overall verdict."""

import math
from typing import NamedTuple

from am_study import Row
from am_study.one_station.application import Application, Finding
from exhibits.engineering.numbers import precise
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import capitalized, plain, sentences


class CheckWording(NamedTuple):
    """How one check is named. `name` is its value in the Python API's column `check`, and `title` is shown to readers.

    A check that is made for each period has a `day_name`, and its title names the period if the day is checked.
    """

    name: str
    title: str
    template: str
    day_name: str | None = None


_CHECK_WORDING = {
    "filing_window": CheckWording("Filing window", "filing window", "filing_window"),
    "allotment": CheckWording("Expanded-band allotment", "expanded-band allotment", "allotment"),
    "overlap": CheckWording("Contour overlap by day", "daytime contour overlap", "overlap"),
    "foreign_overlap": CheckWording(
        "Foreign stations by day", "daytime protection of foreign stations", "overlap"
    ),
    "critical_hours": CheckWording("Critical hours", "radiation in critical hours", "critical_hours"),
    "class_a": CheckWording("Class A stations", "protection of Class A stations", "protection"),
    "class_b": CheckWording("Class B stations", "protection of Class B stations", "protection"),
    "class_c": CheckWording(
        "Mainland Class C stations", "protection of mainland Class C stations", "protection"
    ),
    "foreign": CheckWording("Foreign stations", "protection of foreign stations", "protection"),
    "permits": CheckWording(
        "Construction permits",
        "protection of construction permits",
        "protection",
        "Construction permits by day",
    ),
    "power": CheckWording("Power limits", "power limits", "power", "Power limits by day"),
    "cap": CheckWording("Power cap", "power cap", "cap"),
    "narba": CheckWording(
        "Radiation toward the Caribbean",
        "radiation toward the Caribbean",
        "narba",
        "Radiation toward the Caribbean by day",
    ),
    "bahamas": CheckWording(
        "Land in the Bahamas", "protection of the Bahamas", "bahamas", "Land in the Bahamas by day"
    ),
    "increase": CheckWording(
        "Size of the increase", "minimum power increase", "increase", "Size of the increase by day"
    ),
    "blanketing": CheckWording("Blanketing", "blanketing", "blanketing", "Blanketing by day"),
    "day_coverage": CheckWording("Community by day", "daytime community coverage", "day_coverage"),
    "night_coverage": CheckWording("Community at night", "nighttime community coverage", "night_coverage"),
    "class": CheckWording("Class", "station class", "class"),
    "expanded_band": CheckWording(
        "Protection of the expanded band", "protection of the expanded band", "expanded_band"
    ),
    "applications": CheckWording(
        "Earlier applications", "protection of pending applications", "applications"
    ),
    "efficiency": CheckWording(
        "Antenna efficiency", "antenna efficiency", "efficiency", "Antenna efficiency by day"
    ),
    "height": CheckWording(
        "Notice to the FAA", "tower height (FAA notice)", "height", "Notice to the FAA for the day antenna"
    ),
    "land": CheckWording("Ground system", "ground system", "land", "Ground system of the day antenna"),
}


def _title(application: Application, finding: Finding) -> str:
    """Return a check's title as it is written inside a sentence."""
    wording = _CHECK_WORDING[finding.check]
    if wording.day_name and application.day_w:
        return f"{'daytime' if finding.period == 'day' else 'nighttime'} {wording.title}"
    return wording.title


def _row(application: Application, finding: Finding, is_filed: bool = False) -> Row:
    """Describe one check. If `is_filed`, a limit has the four digits of the statement's other tables."""
    wording = _CHECK_WORDING[finding.check]
    verdict = str(finding.verdict)
    facts: Row = {
        "verdict": verdict,
        "period": finding.period,
        "town": application.town,
        "tried_w": application.power_w(finding.period),
        **finding.facts,
    }
    limit_w = facts.get("limit_w", math.inf)
    facts["exact_limit"] = precise(limit_w) if is_filed and verdict == "pass" and limit_w < math.inf else ""
    reasons = application.approximations(finding)
    return {
        "call_sign": application.call_sign,
        "scenario": application.scenario,
        "power_w": application.night_w,
        "check": wording.day_name if finding.period == "day" and wording.day_name else wording.name,
        "paragraph": finding.paragraph,
        "verdict": verdict,
        "finding": sentences(
            sentence(f"check.{wording.template}", **facts),
            sentence(
                "check.approximation",
                reasons=reasons,
                call=application.call_sign,
                assumed=facts.get("assumed_contours"),
            ),
        ),
        "as_one_tower": application.as_one_tower,
        "basis": "assumed_pattern" if finding.lacks_towers else application.basis,
        "caveat": application.caveat,
        "check_name": finding.check,
        "period": finding.period,
        "day_power_w": application.day_w,
        "title": capitalized(_title(application, finding)),
        "is_approximate": bool(reasons),
        "needs_notice": bool(facts.get("needs_notice")),
    }


def checklist_rows(*applications: Application | None) -> list[Row]:
    """Return one row for each check of each application. Its `verdict` is pass, fail, not required or not studied."""
    return [
        _row(application, finding)
        for application in applications
        if application
        for finding in application.checklist.findings
    ]


def verdict_in_words(application: Application | None, words: RunWords, names_rules: bool = True) -> str:
    """Return the overall verdict, or an empty string if there is no application."""
    if application is None:
        return ""
    checklist = application.checklist
    return sentence(
        "check.verdict",
        call=plain(application.call_sign),
        power_w=application.night_w,
        day_power_w=application.day_w,
        under=words.under([application.scenario]) if names_rules else "",
        passed=len(checklist.passed),
        failed=[f"{finding.paragraph} ({_title(application, finding)})" for finding in checklist.failed],
        is_undecided=checklist.is_undecided,
        is_major=checklist.is_major_change,
        approximate=[
            _title(application, finding)
            for finding in checklist.findings
            if application.approximations(finding)
        ],
        unstudied=[
            _title(application, finding)
            for finding in checklist.not_studied
            if finding.check != "filing_window" and not finding.facts.get("needs_notice")
        ],
        needs_notice=any(finding.facts.get("needs_notice") for finding in checklist.findings),
    )


def _result(row: Row) -> str:
    if row["needs_notice"]:
        return "Notice required"
    return capitalized(row["verdict"]) + (" (approximate)" if row["is_approximate"] else "")


def checklist_sheet(application: Application) -> ResultSheet:
    columns: dict[str, ColumnSpec] = {
        "Requirement": "title",
        "47 CFR": "paragraph",
        "Result": _result,
        "Finding": "finding",
    }
    rows = [_row(application, finding, is_filed=True) for finding in application.checklist.findings]
    return sheet("Compliance checklist", rows, columns)
