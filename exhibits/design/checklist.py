"""Puts the checks on an application into words: one line for each check, and a sentence for the verdict."""

from typing import NamedTuple, cast

from am_study import Row
from am_study.one_station.application import Application, Finding
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import plain


class Heading(NamedTuple):
    """A check's title and template. A check that can apply to either period has another title by day."""

    title: str
    template: str
    day_title: str | None = None


_HEADINGS = {
    "filing_window": Heading("Filing window", "filing_window"),
    "allotment": Heading("Expanded-band allotment", "allotment"),
    "overlap": Heading("Contour overlap by day", "overlap"),
    "foreign_overlap": Heading("Foreign stations by day", "overlap"),
    "critical_hours": Heading("Critical hours", "critical_hours"),
    "class_a": Heading("Class A stations", "protection"),
    "class_b": Heading("Class B stations", "protection"),
    "class_c": Heading("Mainland Class C stations", "protection"),
    "foreign": Heading("Foreign stations", "protection"),
    "permits": Heading("Construction permits", "protection", "Construction permits by day"),
    "power": Heading("Power limits", "power", "Power limits by day"),
    "cap": Heading("Power cap", "cap"),
    "narba": Heading("Radiation toward the Caribbean", "narba", "Radiation toward the Caribbean by day"),
    "bahamas": Heading("Land in the Bahamas", "bahamas", "Land in the Bahamas by day"),
    "increase": Heading("Size of the increase", "increase", "Size of the increase by day"),
    "blanketing": Heading("Blanketing", "blanketing", "Blanketing by day"),
    "day_coverage": Heading("Community by day", "day_coverage"),
    "night_coverage": Heading("Community at night", "night_coverage"),
    "class": Heading("Class", "class"),
    "expanded_band": Heading("Protection of the expanded band", "expanded_band"),
    "applications": Heading("Earlier applications", "applications"),
    "efficiency": Heading("Antenna efficiency", "efficiency", "Antenna efficiency by day"),
    "height": Heading("Notice to the FAA", "height", "Notice to the FAA for the day antenna"),
    "land": Heading("Ground system", "land", "Ground system of the day antenna"),
}
_COUNTS_OF_PEOPLE = ("blanketed", "in_25_mv_m")


def _title(finding: Finding) -> str:
    heading = _HEADINGS[finding.check]
    return heading.day_title if finding.period == "day" and heading.day_title else heading.title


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
        "finding": sentence(f"check.{_HEADINGS[finding.check].template}", **facts),
        "as_one_tower": application.as_one_tower,
        "basis": "assumed_pattern" if finding.lacks_towers else application.basis,
        "caveat": application.caveat,
        "check_name": finding.check,
        "period": finding.period,
        "day_power_w": application.day_w,
    }


def checklist_rows(*applications: Application | None) -> list[Row]:
    """One row for each check of each application. Its `verdict` is pass, fail, not required or not studied."""
    return [_row(each, finding) for each in applications if each for finding in each.checklist.findings]


def _in_a_sentence(title: str) -> str:
    return title if title.startswith("Class ") else title[0].lower() + title[1:]


def verdict_in_words(application: Application | None, words: RunWords) -> str:
    """The overall verdict, or an empty string if nothing is applied for."""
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
        or any(each.lacks_towers for each in checklist.findings),
        unstudied=[
            _in_a_sentence(_title(each)) for each in checklist.not_studied if each.check != "filing_window"
        ],
    )


def checklist_sheet(application: Application | None) -> Sheet:
    columns = {"check": "check", "47 CFR": "paragraph", "verdict": "verdict", "finding": "finding"}
    return sheet(
        "What an application for night operation would have to show", checklist_rows(application), columns
    )
