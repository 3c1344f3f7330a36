"""The paragraphs that open a group's exhibit: who files it, what the stations are, and what would change for them."""

from functools import cache
from statistics import median

from am_study import Row
from exhibits.group.members import GAINS_POWER, Group, Member, ranked, total
from exhibits.station.losses import causes_of
from exhibits.station.measures import GAINED, LOST, POWER, SKYWAVE_LOST, SKYWAVE_TODAY
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.rounding import people_text
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import PERIODS, WHEN, plain, sentences

_MAX_STATIONS_NAMED = 8
_MAX_LICENSEES_NAMED = 4


def _listeners(members: list[Member], period: str, column: str) -> Row:
    """Describe the stations that have a figure: their number, their total, and the one with the largest figure."""
    having = ranked((member for member in members if member.value(period, column)), period, column)
    return {
        "stations": len(having),
        "listeners": total(having, period, column),
        "call": having[0].call_sign if having else "",
        "place": having[0].place if having else "",
        "largest": having[0].value(period, column) if having else 0,
    }


class Findings:
    """Summarizes a group. Every total is of stations with known antennas, and is followed by the part of the others."""

    def __init__(self, group: Group) -> None:
        self._group = group
        self._count_once = cache(group.run.group_totals)

    def introduction(self, filer: str | None) -> str:
        group = self._group
        members = group.members
        licensees = group.licensees if group.scope.licensee else []
        return sentence(
            "group.introduction",
            filer=filer,
            proposal=group.words.name(group.scenario),
            count=len(members),
            calls=[member.call_sign for member in members] if len(members) <= _MAX_STATIONS_NAMED else [],
            state=group.state_name,
            khz=str(group.scope.frequency_khz or ""),
            licensees=list(map(plain, licensees)) if len(licensees) <= _MAX_LICENSEES_NAMED else [],
            licensee_count=len(licensees),
            daytimers=sum(member.station.is_daytimer for member in members),
            class_a=len(group.class_a),
            single_towers=sum(bool(member.tables.unknown_arrays) for member in members),
        )

    def _facts(self, period: str) -> Row:
        return {
            "under": self._group.under,
            "when": WHEN[period],
            "period": period,
            "has_single_towers": bool(self._group.single_towers(period)),
        }

    def _gains(self, period: str) -> list[str]:
        """Return the sentences on the stations with known antennas that gain power, with the answer first."""
        gaining = [member for member in self._group.known(period) if member.value(period, GAINS_POWER)]
        if not gaining:
            return []
        daytimers = [member for member in gaining if member.station.is_daytimer and period == "night"]
        first = daytimers or gaining
        largest = ranked(first, period, GAINED, POWER)[0]
        powers_w = [member.value(period, POWER) for member in first]
        return paragraphs(
            "group.gains",
            **self._facts(period),
            are_daytimers=bool(daytimers),
            count=len(first),
            gain=_listeners(first, period, GAINED),
            largest=largest.call_sign,
            place=largest.place,
            power=largest.measures.figure(period, POWER, largest.scenario),
            median=without_cases(median(powers_w), "W"),
            others=len(gaining) - len(first),
            others_gain=total(gaining, period, GAINED) - total(first, period, GAINED),
        )

    def _people(self, period: str) -> str:
        """Count each person once, if that changes a total. A state has its residents instead."""
        group = self._group
        known = group.known(period)
        shared = [
            column for column in (GAINED, LOST) if sum(bool(each.value(period, column)) for each in known) > 1
        ]
        if group.scope.is_area or period == "critical_hours" or not shared:
            return ""
        stations = tuple(
            each.station for each in known if each.value(period, GAINED) or each.value(period, LOST)
        )
        rows = [
            row
            for row in self._count_once(stations)
            if (row["scenario"], row["period"]) == (group.scenario, period)
        ]
        people = {
            column: sum(row[name] for row in rows)
            for column, name in ((GAINED, "gain_any_primary"), (LOST, "lose_any_primary"))
            if column in shared
        }
        if all(
            people_text(count) == people_text(total(known, period, name)) for name, count in people.items()
        ):
            return ""
        return sentence("group.people", when=WHEN[period], gain=people.get(GAINED), loss=people.get(LOST))

    def _primary_service(self, period: str) -> list[str]:
        loss = _listeners(self._group.known(period), period, LOST)
        gains = self._gains(period)
        if not gains and not loss["stations"]:
            return []
        has_population = any(member.tables.has_population for member in self._group.known(period))
        by_single_towers = sum(
            cause["population_lost"]
            for member in self._group.known(period)
            for cause in causes_of(member.tables, period, member.scenario)
            if cause["is_single_tower"]
        )
        losses = paragraphs(
            "group.losses",
            **self._facts(period),
            loss=loss,
            by_single_towers=by_single_towers,
            is_first=not gains,
        )
        return [*gains, *(losses if has_population else ()), self._people(period)]

    def _single_towers(self, period: str) -> str:
        members = self._group.single_towers(period)
        gaining = [member for member in members if member.value(period, GAINS_POWER)]
        return sentence(
            "group.single_towers",
            **self._facts(period),
            gaining=len(gaining),
            call=gaining[0].call_sign if gaining else "",
            daytimers=sum(member.station.is_daytimer for member in gaining) if period == "night" else 0,
            gain=total(members, period, GAINED),
            loss=_listeners(members, period, LOST),
        )

    def _skywave(self) -> list[str]:
        known = self._group.known("night")
        loss = _listeners(known, "night", SKYWAVE_LOST)
        if not loss["stations"]:
            return []
        losing = [member for member in known if member.value("night", SKYWAVE_LOST)]
        today = total(losing, "night", SKYWAVE_TODAY)
        figures = (member.measures.figure("night", SKYWAVE_LOST, self._group.scenario) for member in losing)
        spreads = [figure for figure in figures if figure]
        by_case = {case: sum(spread.by_case[case] for spread in spreads) for case in spreads[0].by_case}
        facts = {"loss": loss, "today": today, "in_cases": Spread(by_case, "listeners")}
        return paragraphs("group.skywave", **self._facts("night"), **facts)

    def answer(self) -> list[list[str]]:
        """Return each paragraph as a list of sentences. Stations with known antennas come first."""
        group = self._group
        skywave = _listeners(group.single_towers("night"), "night", SKYWAVE_LOST)
        # Each topic has its sentences on known antennas, and a sentence on the other stations.
        night, day, critical = ((self._primary_service(name), self._single_towers(name)) for name in PERIODS)
        sky = self._skywave(), sentence("group.single_tower_skywave", under=group.under, loss=skywave)
        gains_at_night = total(group.known("night"), "night", GAINS_POWER)
        topics = [night, sky, day, critical] if gains_at_night else [sky, night, day, critical]
        found = [[*known, others] for known, others in topics if known]
        unchanged = sentence(
            "group.no_change",
            under=group.under,
            periods=[
                WHEN[period]
                for period in ("night", "day")
                if group.known(period) and not any(each.changes_in(period) for each in group.known(period))
            ],
            has_single_towers=any(member.tables.unknown_arrays for member in group.members),
            has_population=any(member.tables.has_population for member in group.members),
            can_gain=not group.is_all_class_a,
        )
        rest = sentences(unchanged, *(others for known, others in topics if not known))
        if not found and not rest:
            rest = sentence("group.nothing_changes", under=group.under)
        return [kept for parts in (*found, [rest]) if (kept := list(filter(None, parts)))]

    def terms(self) -> str:
        members = self._group.members
        uncounted = [member.call_sign for member in members if not member.tables.has_population]
        return sentences(
            sentence("group.terms", has_skywave=bool(self._group.class_a))
            if len(uncounted) < len(members)
            else "",
            sentence(
                "group.unknown_audiences",
                count=len(uncounted),
                calls=uncounted if len(uncounted) <= _MAX_STATIONS_NAMED else [],
            ),
        )
