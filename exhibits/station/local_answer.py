"""The sentences that summarize a Class B, C or D station: the power that it could use, and its gains and losses."""

from typing import NamedTuple

from exhibits.station.alerts import alerts_lost, describe_entry_point
from exhibits.station.losses import describe_largest_cause
from exhibits.station.measures import GAINED, LOST, POWER, StationMeasures
from exhibits.station.sensitivity import power_uncertainty
from exhibits.text.paragraphs import sentence
from exhibits.text.spread import without_cases
from exhibits.text.wording import WHEN, grouped, sentences, watts


class _NightLimit(NamedTuple):
    """What limits nighttime power. `rule` is given only if it changes how the limit is described."""

    facility_id: int | None
    rule: str | None


class LocalAnswer:
    """Builds the sentences that summarize a Class B, C or D station."""

    def __init__(self, measures: StationMeasures) -> None:
        self._measures = measures
        self._tables = measures.tables
        self._words = measures.words
        self._station = measures.station
        self._call = measures.station.call_sign

    def _facts(self, period: str) -> dict[str, object]:
        return {"call": self._call, "one_tower": self._measures.is_single_tower(period)}

    def _licensed(self, period: str) -> str:
        licensed_w = self._measures.licensed_w(period)
        return str(without_cases(licensed_w, "W", licensed_w)) if licensed_w else ""

    def _gain(self, period: str) -> str:
        """Describe the power that the station could use at night or by day, or return "" if it gains none."""
        measures = self._measures
        gains = measures.outcomes(period, POWER, lambda name: measures.gains(period, name))
        if not gains:
            return ""
        licensed = self._licensed(period)
        if all(str(gain.figure) == licensed for gain in gains):
            under = self._words.under([name for gain in gains for name in gain.names])
            facts = {"when": WHEN[period], "licensed": licensed, "under": under}
            return sentence("station.slight_gain", **facts, **self._facts(period))
        return sentence(f"station.{period}_gain", gains=gains, licensed=licensed, **self._facts(period))

    def _no_gain(self, period: str, subject: str) -> str:
        names = [name for name in self._measures.subjects if not self._measures.gains(period, name)]
        if not names:
            return ""
        return sentence(
            "station.no_gain",
            subject=subject,
            one_tower=subject == self._call and self._measures.is_single_tower(period),
            period="nighttime" if period == "night" else "daytime",
            under=self._words.under(names),
        )

    def _today(self, period: str, subject: str = "it") -> str:
        today = self._measures.power_today(period)
        licensed_w = self._measures.licensed_w(period)
        if today is None or (licensed_w and str(today) == self._licensed(period) and subject == "it"):
            return ""
        return sentence(
            "station.power_today",
            subject=subject,
            today=today,
            when=WHEN[period],
            is_licensed=bool(licensed_w),
        )

    def _night_limit(self, scenario: str) -> _NightLimit:
        if change := self._measures.change(scenario, "night"):
            facility_id, rule = change.limited_by_facility_id, change.binding_rule
        else:
            row = self._measures.power_rows("night")[scenario]
            facility_id, rule = row["binding_facility_id"], row["binding_rule"]
        return _NightLimit(facility_id, rule if facility_id is None or rule == "permit" else None)

    def _night_limits(self) -> str:
        """Name what limits the nighttime power today and under each proposal. Scenarios that agree share a sentence."""
        parts = []
        for limit, names in grouped(["current", *self._measures.subjects], self._night_limit).items():
            under = self._words.under(names, "and")
            if limit.facility_id is not None:
                period = "permit" if limit.rule else "night"
                other = self._words.directory.neighbor(limit.facility_id, self._station.facility_id, period)
                parts.append(
                    sentence("station.limiting_station", under=under, other=other, is_permit=bool(limit.rule))
                )
            elif limit.rule == "assumed_cap":
                parts.append(self._assumed_cap(names))
            elif limit.rule:
                rule = self._words.rules[limit.rule]
                clause = rule["clause"] or f"limited to {rule['label']}"
                parts.append(sentence("station.limiting_rule", under=under, clause=clause))
        return sentences(*parts)

    def _assumed_cap(self, names: list[str]) -> str:
        """State that the study's own cap sets the power, and what the rules would allow without it."""
        rows = self._measures.power_rows("night")
        known = [name for name in names if rows[name]["rules_limit_w"] is not None]
        limits = grouped(known, lambda name: str(without_cases(rows[name]["rules_limit_w"], "W")))
        return sentence(
            "station.assumed_cap",
            call=self._call,
            under=self._words.under(names, "and"),
            cap=watts(rows[names[0]]["cap_w"]),
            limits=[{"power": power, "under": self._words.under(group)} for power, group in limits.items()],
        )

    def _power_in_use(self, period: str) -> str:
        """State the power at which people are counted, if that is not the power that the paragraph has just given."""
        measures = self._measures
        powers = {
            name: str(
                without_cases(measures.power_in_use_w(period, name) or 0, "W", measures.licensed_w(period))
            )
            for name in measures.subjects
            if measures.gains(period, name)
        }
        if all(power == str(measures.figure(period, POWER, name)) for name, power in powers.items()):
            return ""
        groups = grouped(powers, powers.__getitem__)
        return sentence(
            "station.power_together",
            powers=[{"power": power, "under": self._words.under(names)} for power, names in groups.items()],
        )

    def _people(self, period: str, column: str, is_opening: bool = False) -> str:
        outcomes = self._measures.outcomes(period, column)
        if not outcomes:
            return ""
        return sentence(
            "station.people",
            outcomes=outcomes,
            verb="gain" if column == GAINED else "lose",
            whose=f"{self._call}'s" if is_opening else "its",
            when=WHEN[period],
            one_tower=is_opening and self._measures.is_single_tower(period),
        )

    def _cause(self, period: str) -> str:
        outcomes = self._measures.outcomes(period, LOST)
        if not outcomes:
            return ""
        scenario = max(outcomes, key=lambda outcome: outcome.figure.base).names[-1]
        return describe_largest_cause(self._tables, period, scenario, len(self._measures.subjects) == 1)

    def night_power(self) -> str:
        """Describe the nighttime power under each proposal, and what limits it."""
        if not self._measures.power_rows("night"):
            return sentence(
                "station.no_night_study",
                call=self._call,
                is_class_c=self._station.station_class == "C",
                licensed=self._licensed("night"),
                is_at_cap=self._station.is_at_class_c_night_cap,
            )
        gain = self._gain("night")
        return sentences(
            gain,
            self._no_gain("night", "It" if gain else self._call),
            self._today("night", "it" if self._measures.subjects else self._call),
            self._night_limits(),
        )

    def _night(self) -> str:
        return sentences(
            self.night_power(),
            self._people("night", GAINED),
            self._people("night", LOST),
            self._cause("night"),
            power_uncertainty(self._measures),
        )

    def _day(self) -> str:
        if not self._measures.subjects:
            return self._today("day", self._call)
        if gain := self._gain("day"):
            power = sentences(gain, self._no_gain("day", "It"), self._today("day"), self._power_in_use("day"))
            return sentences(
                power, self._people("day", GAINED), self._people("day", LOST), self._cause("day")
            )
        lost = self._people("day", LOST, is_opening=True)
        if not self._measures.power_rows("day"):
            return sentences(lost, self._cause("day"))
        no_gain = self._no_gain("day", self._call)
        return sentences(lost, self._cause("day"), no_gain, self._today("day"))

    def _changes(self, period: str) -> bool:
        measures = self._measures
        return any(
            measures.gains(period, name) or measures.value(period, LOST, name) for name in measures.subjects
        )

    def findings(self) -> list[str]:
        """Return the summary's paragraphs. Night comes first, unless only the daytime changes."""
        subjects = self._measures.subjects
        alerts = sentences(
            describe_entry_point(self._tables, self._station, subjects),
            alerts_lost(self._tables, self._station, subjects),
        )
        if self._changes("night") or not subjects:
            return [self._night(), self._day(), alerts]
        if self._changes("day"):
            return [self._day(), self._night(), alerts]
        return [self.headline(), self._night_without_change(), alerts]

    def _night_without_change(self) -> str:
        """Describe the limits of a station whose summary has already said that it gains no power."""
        if not self._measures.power_rows("night"):
            return self.night_power()
        return sentences(
            self._today("night"), self._night_limits(), power_uncertainty(self._measures), self._today("day")
        )

    def headline(self) -> str:
        """Return the summary in one sentence: a gain in power, or else a loss of service."""
        measures = self._measures
        if not measures.subjects:
            return self._today("night", self._call) or self._today("day", self._call)
        if gain := self._gain("night") or self._gain("day"):
            return gain
        for period in ("night", "day"):
            if lost := self._people(period, LOST, is_opening=True):
                return lost
        return sentence(
            "station.no_change",
            call=self._call,
            one_tower=bool(self._tables.unknown_arrays),
            under=self._words.under(measures.subjects),
            has_population=self._tables.has_population,
            changes_in_critical_hours=self._changes("critical_hours"),
        )
