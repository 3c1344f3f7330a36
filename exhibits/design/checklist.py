"""Describes the checks on an application: one line for each check, and a sentence for the overall verdict."""

from typing import NamedTuple, cast

from am_study import Row
from am_study.one_station.application import Application, Finding
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ResultSheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import plain


class CheckWording(NamedTuple):
    """A check's title and template. A check that applies to both periods has a separate daytime title."""

    title: str
    template: str
    day_title: str | None = None


_CHECK_WORDING = {
    "filing_window": CheckWording("Filing window", "filing_window"),
    "allotment": CheckWording("Expanded-band allotment", "allotment"),
    "overlap": CheckWording("Contour overlap by day", "overlap"),
    "foreign_overlap": CheckWording("Foreign stations by day", "overlap"),
    "critical_hours": CheckWording("Critical hours", "critical_hours"),
    "class_a": CheckWording("Class A stations", "protection"),
    "class_b": CheckWording("Class B stations", "protection"),
    "class_c": CheckWording("Mainland Class C stations", "protection"),
    "foreign": CheckWording("Foreign stations", "protection"),
    "permits": CheckWording("Construction permits", "protection", "Construction permits by day"),
    "power": CheckWording("Power limits", "power", "Power limits by day"),
    "cap": CheckWording("Power cap", "cap"),
    "narba": CheckWording("Radiation toward the Caribbean", "narba", "Radiation toward the Caribbean by day"),
    "bahamas": CheckWording("Land in the Bahamas", "bahamas", "Land in the Bahamas by day"),
    "increase": CheckWording("Size of the increase", "increase", "Size of the increase by day"),
    "blanketing": CheckWording("Blanketing", "blanketing", "Blanketing by day"),
    "day_coverage": CheckWording("Community by day", "day_coverage"),
    "night_coverage": CheckWording("Community at night", "night_coverage"),
    "class": CheckWording("Class", "class"),
    "expanded_band": CheckWording("Protection of the expanded band", "expanded_band"),
    "applications": CheckWording("Earlier applications", "applications"),
    "efficiency": CheckWording("Antenna efficiency", "efficiency", "Antenna efficiency by day"),
    "height": CheckWording("Notice to the FAA", "height", "Notice to the FAA for the day antenna"),
    "land": CheckWording("Ground system", "land", "Ground system of the day antenna"),
}
_COUNTS_OF_PEOPLE = ("blanketed", "in_25_mv_m")


def _title(finding: Finding) -> str:
    wording = _CHECK_WORDING[finding.check]
    return wording.day_title if finding.period == "day" and wording.day_title else wording.title


def _row(application: Application, finding: Finding) -> Row:
    verdict = str(finding.verdict)
    facts: Row = {
        "verdict": verdict,
        "period": finding.period,
        "town": application.town,
        "tried_w": application.power_w(finding.period),
        **finding.facts,
    }
    for name in _COUNTS_OF_PEOPLE:
        if name in finding.facts:
            facts[f"people_{name}"] = without_cases(cast(int, finding.facts[name]), "people")
    return {
        "call_sign": application.call_sign,
        "scenario": application.scenario,
        "power_w": application.night_w,
        "check": _title(finding),
        "paragraph": finding.paragraph,
        "verdict": verdict,
        "finding": sentence(f"check.{_CHECK_WORDING[finding.check].template}", **facts),
        "as_one_tower": application.as_one_tower,
        "basis": "assumed_pattern" if finding.lacks_towers else application.basis,
        "caveat": application.caveat,
        "check_name": finding.check,
        "period": finding.period,
        "day_power_w": application.day_w,
    }


def checklist_rows(*applications: Application | None) -> list[Row]:
    """Return one row for each check of each application. Its `verdict` is pass, fail, not required or not studied."""
    return [
        _row(application, finding)
        for application in applications
        if application
        for finding in application.checklist.findings
    ]


def _in_a_sentence(title: str) -> str:
    return title if title.startswith("Class ") else title[0].lower() + title[1:]


def verdict_in_words(application: Application | None, words: RunWords) -> str:
    """Return the overall verdict, or an empty string if there is no application."""
    if application is None:
        return ""
    checklist = application.checklist
    return sentence(
        "check.verdict",
        call=plain(application.call_sign),
        power_w=application.night_w,
        day_power_w=application.day_w,
        one_tower=application.as_one_tower,
        under=words.under([application.scenario]),
        lead=words.lead if words.case_count > 1 else "",
        passed=len(checklist.passed),
        failed=[f"{finding.paragraph} ({_title(finding)})" for finding in checklist.failed],
        is_undecided=checklist.is_undecided,
        is_major=checklist.is_major_change,
        is_rough=application.basis == "assumed_pattern"
        or any(finding.lacks_towers for finding in checklist.findings),
        unstudied=[
            _in_a_sentence(_title(finding))
            for finding in checklist.not_studied
            if finding.check != "filing_window"
        ],
    )


def checklist_sheet(application: Application | None) -> ResultSheet:
    columns = {"check": "check", "47 CFR": "paragraph", "verdict": "verdict", "finding": "finding"}
    return sheet(
        "What an application for night operation would have to show", checklist_rows(application), columns
    )
