"""Reads every option's figures for the nation, a state, a group of stations or one station."""

from collections.abc import Collection
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property

from am_engine import load_scenario
from am_study.compare.yardsticks import (
    DAYTIMER_POWER_MEASURES,
    PERIODS,
    YARDSTICKS,
    Antennas,
    Need,
    Subject,
    Yardstick,
)
from am_study.errors import InputError
from am_study.run.records import Row, Station
from am_study.run.selection import Answers, Selection
from am_study.run.stored import StoredRun
from am_study.wording import listed

TODAY = "current"
# A total is divided if the stations modeled as a single tower make up more than this share of it.
MAX_SINGLE_TOWER_SHARE = 0.1
# The power of each station is read only for a group that is small enough to list.
_MAX_STATIONS_LISTED = 8
_BY_STATION = """SELECT facility_id, period, option, case_name, allowed_w, presunrise_months_cut, presunrise_months_raised
    FROM option_stations"""
_SKYWAVE_LOSERS = """SELECT DISTINCT facility_id, option, case_name, u.facility_id IS NOT NULL AS is_single_tower
    FROM audience_cases JOIN scenario_options USING (scenario) LEFT JOIN unknown_arrays AS u USING (facility_id, period)
    WHERE period = 'night' AND service = 'secondary' AND population_lost > 0"""


@dataclass(frozen=True)
class Option:
    """One choice of rules for one period. `rule_title` is the title of its protection of Class A stations."""

    period: str
    name: str
    title: str
    proposed_by: str
    class_a_rule: str
    rule_title: str
    rss_rollback: bool | None
    day_class_a_change: bool | None
    day_table_change: bool | None
    day_option: str | None


def _option(row: Row) -> Option:
    is_own = row["proposed_by"] == "user"
    return Option(
        period=row["period"],
        name=row["option"],
        title=row["option_title"],
        proposed_by=row["proposed_by"],
        class_a_rule=row["class_a_rule"],
        rule_title=row["option_title"] if is_own else load_scenario(row["class_a_rule"]).title,
        rss_rollback=row["rss_rollback"],
        day_class_a_change=row["day_class_a_change"],
        day_table_change=row["day_table_change"],
        day_option=row["day_option"],
    )


def _subject(answers: Answers) -> Subject:
    selection = answers.selection
    if selection.is_nation:
        return Subject.nation
    if selection.is_area:
        return Subject.state
    return Subject.station if len(answers.stations) == 1 else Subject.group


def _key(row: Row) -> tuple[str, str, str]:
    return row["period"], row["option"], row["case_name"]


class Scores:
    """Every option's figures for a selection of stations. Night figures are for `case`, by default the primary one.

    With `daytimer_power_only`, it has only what the built-in sample gets right: the daytimers' night power in the
    primary case, today and with the RSS rollback.
    """

    def __init__(
        self, run: StoredRun, selection: Selection, case: str | None = None, daytimer_power_only: bool = False
    ) -> None:
        self.run = run
        self.selection = selection
        self.daytimer_power_only = daytimer_power_only
        self._answers = Answers(run, selection)
        self.stations = self._answers.stations
        self.subject = _subject(self._answers)
        case_names = [each.name for each in run.cases]
        self.primary_case = case_names[0]
        self.night_case = case or self.primary_case
        if self.night_case not in case_names:
            raise InputError(f"the run has no case named {case}; its cases are {listed(case_names)}")
        self._night_cases = [self.night_case] if daytimer_power_only else case_names

        self._rows = {_key(row): dict(row) for row in self._answers["option_effects_on_stations"]}
        more_rows = self._answers.of_area("option_effects_on_people", "option_effects_by_state")
        for row in self._by_station if self.subject is Subject.station else more_rows:
            if _key(row) in self._rows:
                self._rows[_key(row)] |= row
        options = [_option(row) for row in self._answers["option_choices"]]
        self.options = [option for option in options if self._row(option)]
        if daytimer_power_only:
            # Without the rollback, weaker interferers count too, and the sample lacks some of them.
            self.options = [
                each for each in self.options if each.name == TODAY or each.rss_rollback is not False
            ]
        self.periods = [
            period
            for period in (PERIODS[:1] if daytimer_power_only else PERIODS)
            if self.option(period, TODAY)
        ]

    @property
    def is_area(self) -> bool:
        return self.selection.is_area

    def in_case(self, case: str) -> "Scores":
        """Return the same selection's scores, with the night in another case."""
        other = copy(self)
        other.night_case = case
        return other

    def option(self, period: str, name: str) -> Option | None:
        return next((each for each in self.options if (each.period, each.name) == (period, name)), None)

    def case_in(self, period: str) -> str:
        """Return the case that a period's figures are for. Only the night is calculated in more than one."""
        return self.night_case if period == "night" else self.primary_case

    def cases_in(self, period: str) -> list[str]:
        return self._night_cases if period == "night" else [self.primary_case]

    def _row(self, option: Option, case: str | None = None) -> Row:
        return self._rows.get((option.period, option.name, case or self.case_in(option.period)), {})

    def figure(self, option: Option, column: str) -> float | None:
        """Return any column of the queries for an option, or None if it is unknown."""
        return self._row(option).get(column)

    def value(self, option: Option, yardstick: Yardstick, case: str | None = None) -> float | None:
        """Return an option's figure on a yardstick, or None if it is unknown or does not apply."""
        row = self._row(option, case)
        total = row.get(yardstick.measure)
        if total is None or yardstick.antennas is Antennas.all:
            return total
        single_tower_part = row[f"single_tower_{yardstick.measure}"]
        return single_tower_part if yardstick.antennas is Antennas.single_tower else total - single_tower_part

    def single_tower_share(self, option: Option, measure: str, case: str | None = None) -> float:
        """Return the share of a total that belongs to the stations modeled as a single tower."""
        row = self._row(option, case)
        total = row.get(measure)
        return abs((row[f"single_tower_{measure}"] or 0) / total) if total else 0

    def is_all_single_towers(self, period: str) -> bool:
        row = self._rows[period, TODAY, self.case_in(period)]
        return bool(row["single_tower_stations"] == row["stations"])

    def _candidates(self, period: str) -> list[Yardstick]:
        return [
            yardstick
            for yardstick in YARDSTICKS[self.subject]
            if period in yardstick.periods
            and (yardstick.measure in DAYTIMER_POWER_MEASURES or not self.daytimer_power_only)
        ]

    def _is_known(self, period: str, yardstick: Yardstick) -> bool:
        return self._rows[period, TODAY, self.case_in(period)].get(yardstick.measure) is not None

    def yardsticks(self, period: str) -> list[Yardstick]:
        """Return the yardsticks that have figures in a period.

        If stations modeled as a single tower make up over a tenth of any total that can be divided, every such
        total is given without them, and is followed by their part. Every case has the same division, so that the
        cases can be compared.
        """
        known = [yardstick for yardstick in self._candidates(period) if self._is_known(period, yardstick)]
        divisible = [yardstick for yardstick in known if period in yardstick.splits_in]
        largest_share = max(
            (
                self.single_tower_share(option, yardstick.measure, case)
                for option in self.options
                for case in self.cases_in(period)
                for yardstick in divisible
                if option.period == period
            ),
            default=0,
        )
        if largest_share <= MAX_SINGLE_TOWER_SHARE or self.is_all_single_towers(period):
            return known
        yardsticks = []
        for yardstick in known:
            if yardstick not in divisible:
                yardsticks.append(yardstick)
                continue
            yardsticks.append(replace(yardstick, antennas=Antennas.known))
            yardsticks.append(replace(yardstick, antennas=Antennas.single_tower))
        return yardsticks

    def not_counted(self, period: str) -> list[tuple[Yardstick, Need]]:
        """Return each yardstick that has no figure because the study lacked something, and what it lacked."""
        lacks = {
            Need.fm: self.run.why_fm_is_not_counted is not None,
            Need.whole_band: not self.run.is_whole_list or bool(self.run.info.frequencies),
        }
        missing = []
        for yardstick in self._candidates(period):
            if self._is_known(period, yardstick) or yardstick.needs is None:
                continue
            if self._rows[period, TODAY, self.primary_case].get(yardstick.measure) is not None:
                missing.append((yardstick, Need.primary_case))
            elif yardstick.needs is Need.primary_case:
                # Presunrise power and alert reach do not apply to every station.
                continue
            elif lacks.get(yardstick.needs):
                missing.append((yardstick, yardstick.needs))
            else:
                # An area without population data has no totals at all.
                missing.append((yardstick, Need.population))
        return missing

    @cached_property
    def aural_losses(self) -> list[Row]:
        """An area's losses with FM counted, by scenario, period and size of FM contour, in the primary case."""
        if self.run.why_fm_is_not_counted:
            return []
        return self._answers.of_area("first_and_only_service", "first_and_only_service_by_state")

    def alert_losses(self, option: Option, grade_db: int) -> Row | None:
        """Count the stations that could no longer monitor any entry point. Only a scenario's option has a count."""
        chosen = self.run.rows("FROM scenario_options WHERE period = 'night' AND option = ?", option.name)
        keys = {(row["scenario"], self.night_case, grade_db) for row in chosen}
        rows = self._answers["alert_reliability_by_case"]
        return next(
            (row for row in rows if (row["scenario"], row["case_name"], row["grade_db"]) in keys), None
        )

    def skywave_losers(self, options: Collection[Option]) -> dict[int, bool]:
        """Return each station, in any state, that loses skywave service by the rules' test under any of the options.

        Its facility ID is mapped to whether it is modeled as a single tower.
        """
        keys = {(option.name, self.night_case) for option in options}
        return {
            row["facility_id"]: row["is_single_tower"]
            for row in self.run.rows(_SKYWAVE_LOSERS)
            if (row["option"], row["case_name"]) in keys
        }

    @cached_property
    def _by_station(self) -> list[Row]:
        return self._answers.rows(_BY_STATION)

    def powers_w(self, period: str) -> dict[Station, dict[str, float]]:
        """Return each station's allowed power by option name, if the subject is a small group."""
        if self.subject is not Subject.group or len(self.stations) > _MAX_STATIONS_LISTED:
            return {}
        stations = {each.facility_id: each for each in self.stations}
        powers_w: dict[Station, dict[str, float]] = {}
        for row in self._by_station:
            station = stations[row["facility_id"]]
            is_shown = station.is_daytimer or not self.daytimer_power_only
            is_wanted = (row["period"], row["case_name"]) == (period, self.case_in(period))
            if is_shown and is_wanted and row["allowed_w"] is not None:
                powers_w.setdefault(station, {})[row["option"]] = row["allowed_w"]
        return dict(sorted(powers_w.items(), key=lambda item: item[0].call_sign))

    @cached_property
    def single_tower_ids(self) -> set[tuple[int, str]]:
        """The facility ID and period of each selected station that is modeled as a single tower."""
        return {(row["facility_id"], row["period"]) for row in self._answers.rows("FROM unknown_arrays")}

    @cached_property
    def footnotes(self) -> list[Row]:
        """Each period's bases and caveats. An area's caveats are those of its totals."""
        caveat = "NULL" if self.is_area else "caveat"
        rows = self._answers.rows(f"SELECT DISTINCT period, basis, {caveat} AS caveat FROM option_stations")
        return [
            *rows,
            *({"period": row["period"], "caveat": row.get("caveat")} for row in self._rows.values()),
        ]
