"""Puts the checks on an application into words: one line for each check, and a sentence for the verdict."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, cast

from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import grouped, plain
from warehouse.store import Row

PASS, FAIL, NOT_REQUIRED, NOT_STUDIED = "pass", "fail", "not required", "not studied"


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
# While one of these is unchecked, the verdict does not say that the application passes.
_ESSENTIAL = ("allotment", "overlap", "foreign_overlap", "class_a", "class_b", "class_c", "foreign")
_COUNTS_OF_PEOPLE = ("blanketed", "in_25_mv_m")


class Line(NamedTuple):
    """The result of one check. `facts` holds the names and figures that its template quotes."""

    check: str
    period: str | None
    paragraph: str
    verdict: str
    facts: Mapping[str, object]
    lacks_towers: bool = False


@dataclass(frozen=True)
class Application:
    """What all the lines of one checklist share. A period that is not applied for has no power."""

    call_sign: str
    scenario: str
    night_w: float | None
    day_w: float | None
    town: str | None
    as_one_tower: bool
    basis: str
    caveat: str | None

    def _row(self, line: Line) -> Row:
        heading, verdict = _HEADINGS[line.check], str(line.verdict)
        people = {
            f"people_{name}": without_cases(cast(int, line.facts[name]), "people")
            for name in _COUNTS_OF_PEOPLE
            if name in line.facts
        }
        tried_w = self.day_w if line.period == "day" else self.night_w
        facts: Row = {"verdict": verdict, "period": line.period, "town": self.town, "tried_w": tried_w}
        facts |= {**line.facts, **people}
        return {
            "call_sign": self.call_sign,
            "scenario": self.scenario,
            "power_w": self.night_w,
            "check": heading.day_title if line.period == "day" and heading.day_title else heading.title,
            "paragraph": line.paragraph,
            "verdict": verdict,
            "finding": sentence(f"check.{heading.template}", **facts),
            "as_one_tower": self.as_one_tower,
            "basis": "assumed_pattern" if line.lacks_towers else self.basis,
            "caveat": self.caveat,
            "check_name": line.check,
            "period": line.period,
            "day_power_w": self.day_w,
        }

    def checklist(self, lines: Iterable[Line]) -> list[Row]:
        """One row for each line. Its `verdict` is pass, fail, not required or not studied."""
        return [self._row(line) for line in lines]


def fails(checklist: Sequence[Row]) -> bool:
    return any(line["verdict"] == FAIL for line in checklist)


def is_undecided(checklist: Sequence[Row]) -> bool:
    """Whether a check on interference or on an allotment could not be made."""
    return any(line["verdict"] == NOT_STUDIED and line["check_name"] in _ESSENTIAL for line in checklist)


def is_major_change(checklist: Sequence[Row]) -> bool:
    return any(line["verdict"] == NOT_STUDIED and line["check_name"] == "filing_window" for line in checklist)


def _in_a_sentence(title: str) -> str:
    return title if title.startswith("Class ") else title[0].lower() + title[1:]


def verdict_in_words(checklist: Sequence[Row], words: RunWords) -> str:
    """The verdict of a checklist, or an empty string if there is no checklist."""
    if not checklist:
        return ""
    by_verdict, first = grouped(checklist, lambda line: line["verdict"]), checklist[0]
    unstudied = by_verdict.get(NOT_STUDIED, [])
    return sentence(
        "check.verdict",
        call=plain(first["call_sign"]),
        power_w=first["power_w"],
        day_power_w=first["day_power_w"],
        one_tower=first["as_one_tower"],
        under=words.under([first["scenario"]]),
        lead=words.lead if words.case_count > 1 else "",
        passed=len(by_verdict.get(PASS, ())),
        failed=[f"{line['paragraph']} ({line['check']})" for line in by_verdict.get(FAIL, ())],
        is_undecided=is_undecided(checklist),
        is_major=is_major_change(checklist),
        is_rough=any(line["basis"] == "assumed_pattern" for line in checklist),
        unstudied=[
            _in_a_sentence(line["check"]) for line in unstudied if line["check_name"] != "filing_window"
        ],
    )


def checklist_sheet(checklist: Sequence[Row]) -> Sheet:
    columns = {"check": "check", "47 CFR": "paragraph", "verdict": "verdict", "finding": "finding"}
    return sheet("What an application for night operation would have to show", checklist, columns)
