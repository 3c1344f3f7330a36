"""Could a night operation be granted? One line for each thing that its application would have to show."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from exhibits.design.site_needs import ACRES_A_HECTARE, SiteNeeds
from exhibits.design.sizing import GivenSize
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Sheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import grouped, plain
from warehouse.store import Row

PASS, FAIL, NOT_REQUIRED, NOT_STUDIED = "pass", "fail", "not required", "not studied"
_CHECKS = {
    "class_a": ("Class A stations", "§73.182"),
    "class_b": ("Class B stations", "§73.182(k)"),
    "foreign": ("Foreign stations", "§73.28(b)"),
    "permits": ("Construction permits", "§73.37(d)"),
    "cap": ("Power cap", "§73.21"),
    "efficiency": ("Antenna efficiency", "§73.189(b)(2)"),
    "class": ("Class", "§73.21(a)"),
    "blanketing": ("Blanketing", "§73.24(g)"),
    "day_coverage": ("Community by day", "§73.24(i)"),
    "night_coverage": ("Community at night", "§73.24(i)"),
    "height": ("Notice to the FAA", "§17.7(a)"),
    "land": ("Ground system", "§73.189(b)(4)"),
}
# §17.7(a): 200 feet.
_NOTICE_OVER_M = 60.96
_LEAST_SHARE = 0.5
# A limit that is ten times the power or more is in no doubt for want of a pattern.
_FAR_ABOVE = 10
Line = tuple[str, str, str]


def _verdict(passes: bool) -> str:
    return PASS if passes else FAIL


@dataclass(frozen=True)
class Application:
    """One night operation under one scenario. A figure that could not be worked is None."""

    call_sign: str
    scenario: str
    power_w: float
    station_class: str
    channel_type: str
    antenna: (
        str  # `given` by the user or designed, `licensed`, `assumed`, or `one_tower` for an unknown array
    )
    owed: Mapping[
        str, tuple[float, str, bool]
    ]  # each kind's tightest limit, who sets it, and if towers are lacking
    permits: str  # `protected`, `ignored` or `none`
    cap_w: float
    size: GivenSize
    least_class_b_w: float
    blanketed: tuple[int, int, bool] | None  # people in 1 V/m, in 25 mV/m, and whether the rule allows that
    town: str | None
    day_share: float | None
    is_day_changed: bool
    night_share: float | None
    night_contour_mv_m: float
    needs: SiteNeeds
    basis: str
    caveat: str | None

    def _line(self, check: str, verdict: str, template: str = "", **facts: object) -> Line:
        return check, verdict, sentence(f"check.{template or check}", it=self, verdict=verdict, **facts)

    def _is_rough(self, check: str) -> bool:
        limit_w, _, lacks_towers = self.owed.get(check, (0, "", False))
        return lacks_towers and limit_w < _FAR_ABOVE * self.power_w

    def _protections(self) -> Iterator[Line]:
        for kind in ("class_a", "class_b", "foreign", "permits"):
            limit_w, call, _ = self.owed.get(kind, (None, None, False))
            if self.channel_type in ("local", "expanded"):
                yield self._line(kind, NOT_REQUIRED, "protection", call=None)
            elif kind == "permits" and self.permits != "protected":
                yield self._line(kind, NOT_STUDIED)
            else:
                verdict = _verdict(limit_w is None or self.power_w <= limit_w)
                yield self._line(
                    kind, verdict, "protection", call=call, limit_w=limit_w, is_rough=self._is_rough(kind)
                )
        if self.power_w > self.cap_w:
            yield self._line("cap", FAIL)

    def _efficiency(self) -> Line:
        if self.antenna in ("assumed", "one_tower"):
            return self._line("efficiency", NOT_STUDIED)
        is_strong = self.antenna == "given" and self.size.is_too_strong(len(self.needs.heights_m) > 1)
        return self._line(
            "efficiency", _verdict(not (self.size.is_too_weak or is_strong)), is_strong=is_strong
        )

    def _coverage(self) -> Iterator[Line]:
        # The rule is also met by half the area, and the community's boundary is only estimated.
        if self.day_share is None or (self.day_share < _LEAST_SHARE and not self.is_day_changed):
            yield self._line("day_coverage", NOT_STUDIED)
        else:
            yield self._line("day_coverage", _verdict(self.day_share >= _LEAST_SHARE))
        if self.channel_type != "expanded":
            yield self._line("night_coverage", NOT_REQUIRED)
        elif self.night_share is None:
            yield self._line("night_coverage", NOT_STUDIED)
        else:
            yield self._line("night_coverage", _verdict(self.night_share >= _LEAST_SHARE))

    def _lines(self) -> Iterator[Line]:
        yield from self._protections()
        yield self._efficiency()
        rms_mv_m = self.size.used_mv_m * (self.power_w / 1000) ** 0.5
        yield self._line("class", PASS, is_class_b=self.power_w >= self.least_class_b_w, rms_mv_m=rms_mv_m)
        if self.blanketed:
            inside, in_city = (without_cases(people, "people") for people in self.blanketed[:2])
            yield self._line("blanketing", _verdict(self.blanketed[2]), inside=inside, in_city=in_city)
        else:
            yield self._line("blanketing", NOT_STUDIED)
        yield from self._coverage()
        height_m, is_new = max(self.needs.heights_m), self.antenna == "given"
        needs_notice = is_new and height_m > _NOTICE_OVER_M
        verdict = NOT_STUDIED if needs_notice else NOT_REQUIRED
        yield self._line("height", verdict, height_m=height_m, is_over=height_m > _NOTICE_OVER_M)
        land_ha = self.needs.land_ha()
        yield self._line(
            "land", NOT_STUDIED if is_new else NOT_REQUIRED, land_ha=land_ha, acres=land_ha * ACRES_A_HECTARE
        )

    def checklist(self) -> list[Row]:
        """`verdict` is pass, fail, not required or not studied."""
        whole = {"call_sign": self.call_sign, "scenario": self.scenario, "power_w": self.power_w}
        rests_on = {"as_one_tower": self.antenna == "one_tower", "basis": self.basis, "caveat": self.caveat}
        return [
            whole
            | {
                "check": _CHECKS[check][0],
                "paragraph": _CHECKS[check][1],
                "verdict": verdict,
                "finding": finding,
            }
            | rests_on
            | ({"basis": "assumed_pattern"} if self._is_rough(check) else {})
            for check, verdict, finding in self._lines()
        ]


def fails(checklist: Sequence[Row]) -> bool:
    return any(line["verdict"] == FAIL for line in checklist)


def verdict_in_words(checklist: Sequence[Row], words: RunWords) -> str:
    """Empty if there is no checklist."""
    if not checklist:
        return ""
    by_verdict, first = grouped(checklist, lambda line: line["verdict"]), checklist[0]
    failed = [f"{line['paragraph']} ({line['check']})" for line in by_verdict.get(FAIL, ())]
    return sentence(
        "check.verdict",
        call=plain(first["call_sign"]),
        power_w=first["power_w"],
        one_tower=first["as_one_tower"],
        under=words.under([first["scenario"]]),
        lead=words.lead if words.case_count > 1 else "",
        passed=len(by_verdict.get(PASS, ())),
        failed=failed,
        is_rough=any(line["basis"] == "assumed_pattern" for line in checklist),
        unstudied=[line["check"][0].lower() + line["check"][1:] for line in by_verdict.get(NOT_STUDIED, ())],
    )


def checklist_sheet(checklist: Sequence[Row]) -> Sheet:
    columns = {"check": "check", "47 CFR": "paragraph", "verdict": "verdict", "finding": "finding"}
    return sheet("What an application for night operation would have to show", checklist, columns)
