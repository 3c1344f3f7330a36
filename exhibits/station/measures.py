"""The figures in one station's summary. Each proposal's figures come from `answers.station_changes`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from am_study import Row, Station
from am_study.run.changes import StationChange
from exhibits.station.tables import StationTables
from exhibits.text.proposals import featured_proposals, proposals_in_order
from exhibits.text.spread import Spread, Unit
from exhibits.text.wording import PERIODS, grouped

# Keyed by period and by a column of `answers.station_changes`, and then by scenario.
StationFigures = dict[tuple[str, str], dict[str, Spread]]
POWER = "allowed_w"
GAINED = "people_gained"
LOST = "people_lost"
SKYWAVE_TODAY = "skywave_listeners_today"
SKYWAVE_LOST = "skywave_listeners_lost"
_NIGHT_BY_CASE = "(FROM scenario_options JOIN option_stations USING (period, option) WHERE period = 'night')"
_UNKNOWN_NEIGHBOR = """SELECT 1 FROM unknown_arrays JOIN stations AS s USING (facility_id)
    WHERE facility_id <> ? AND abs(s.frequency_khz - ?) <= 10 LIMIT 1"""
_POWER_TABLES = {"night": "night_power", "day": "day_power", "critical_hours": "critical_hours"}
# The listening model cannot resolve a loss below this share of a station's audience.
_MIN_SKYWAVE_SHARE = 0.001


def is_measurable(skywave_lost: float | None, skywave_today: float | None) -> bool:
    """Return whether a skywave loss is large enough for the listening model to resolve."""
    return bool(skywave_lost and skywave_lost >= _MIN_SKYWAVE_SHARE * (skywave_today or 0))


@dataclass(frozen=True)
class Outcome:
    """A figure, and the proposals that share it. `under` names them, as in "under either alternative"."""

    figure: Spread
    names: list[str]
    under: str


class StationMeasures:
    """One station's powers, gains and losses.

    `subjects` are the proposals that its sentences describe: `scenario` if one was chosen, and otherwise the featured ones.
    """

    def __init__(self, tables: StationTables, station: Station, scenario: str | None = None) -> None:
        self.tables = tables
        self.station = station
        self.words = tables.words
        self.proposals = proposals_in_order(self.words)
        self.subjects = [scenario] if scenario else featured_proposals(self.words)
        self._changes = tables.results.changes.get(station.facility_id, {})

    def change(self, scenario: str, period: str) -> StationChange | None:
        return self._changes.get((scenario, period))

    def value(self, period: str, column: str, scenario: str) -> float:
        """Return a figure in the primary case, or 0 if the station has none. Use it only to compare or rank."""
        return getattr(self.change(scenario, period), column, None) or 0

    def gains(self, period: str, scenario: str) -> bool:
        return bool(self.value(period, "gains", scenario))

    def is_single_tower(self, period: str) -> bool:
        return period in self.tables.unknown_arrays

    @cached_property
    def omits_unknown_interferers(self) -> bool:
        """Whether this is a Class A station whose present interference leaves out a neighbor of unknown pattern."""
        if (
            self.station.station_class != "A"
            or self.words.settings["current"]["interferers"]["counts_unknown_patterns"]
        ):
            return False
        return bool(
            self.tables.run.rows(_UNKNOWN_NEIGHBOR, self.station.facility_id, self.station.frequency_khz)
        )

    def licensed_w(self, period: str) -> float | None:
        licensed_w = self.station.licensed_w(period)
        return licensed_w or (self.station.day_w if period == "critical_hours" else None)

    def power_rows(self, period: str) -> dict[str, Row]:
        """Return the calculation of the station's power in each scenario. It is empty if the power was not studied."""
        return {row["scenario"]: row for row in self.tables.select(_POWER_TABLES[period])}

    @cached_property
    def night_cases(self) -> dict[str, dict[str, Row]]:
        """The nighttime rows of `option_stations`, by scenario and case."""
        rows = grouped(self.tables.select(_NIGHT_BY_CASE), lambda row: row["scenario"])
        return {name: {row["case_name"]: row for row in cases} for name, cases in rows.items()}

    def _spread(self, value: float, period: str, column: str, scenario: str) -> Spread:
        by_case = {self.words.primary_case_name: value}
        if period == "night":
            for case, row in self.night_cases.get(scenario, {}).items():
                by_case.setdefault(case, row[column] or 0)
        unit: Unit = "W" if column == POWER else "people"
        return Spread(by_case, unit, self.licensed_w(period) if column == POWER else None)

    def figure(self, period: str, column: str, scenario: str) -> Spread | None:
        """Return a proposal's figure, or None if it is unknown or does not apply to the station."""
        value = getattr(self.change(scenario, period), column, None)
        return None if value is None else self._spread(value, period, column, scenario)

    def power_today(self, period: str) -> Spread | None:
        """Return the power that today's rules allow, which is never less than the licensed power."""
        row = self.power_rows(period).get("current")
        if row is None:
            return None
        return self._spread(max(row["permitted_w"], self.licensed_w(period) or 0), period, POWER, "current")

    def power_in_use_w(self, period: str, scenario: str) -> float | None:
        """Return the power at which the station's listeners are counted. A station that gains nothing stays as licensed."""
        change = self.change(scenario, period)
        if change and change.gains:
            return change.together_w or change.allowed_w
        return self.licensed_w(period)

    def people_today(self, period: str) -> int | None:
        rows = self.tables.select("service_losses", "scenario = 'current'")
        return next((row["population_before"] for row in rows if row["period"] == period), None)

    def people_today_by_case(self) -> dict[str, int | None]:
        """Return the number of people who receive the station's primary service at night, in each case."""
        rows = self.tables.select("audience_cases", "service = 'primary'")
        return {row["case_name"]: row["population_before"] for row in reversed(rows)}

    def skywave_listeners_today(self) -> int | None:
        where = (
            "scenario = 'current' AND service = 'skywave' AND grade_db = 20 AND case_name = leading_case()"
        )
        return next((row["people_before"] for row in self.tables.select("station_listening", where)), None)

    def has_skywave_loss(self, scenario: str) -> bool:
        return is_measurable(*(self.value("night", name, scenario) for name in (SKYWAVE_LOST, SKYWAVE_TODAY)))

    def loss_periods(self, scenario: str) -> list[str]:
        """Return the periods in which anyone would lose the station's primary service."""
        return [period for period in PERIODS if self.value(period, LOST, scenario)]

    def largest_loss(self, scenarios: Sequence[str]) -> str:
        """Return the proposal with the largest nighttime loss. Daytime and critical-hours losses break a tie."""

        def size(name: str) -> tuple[float, float]:
            at_night = self.value("night", LOST, name) + self.value("night", SKYWAVE_LOST, name)
            return at_night, self.value("day", LOST, name) + self.value("critical_hours", LOST, name)

        return max(scenarios, key=size)

    def outcomes(
        self, period: str, column: str, include: Callable[[str], bool] = lambda name: True
    ) -> list[Outcome]:
        """Return the distinct nonzero values of a figure among `subjects`, in their order."""
        figures = {
            name: figure
            for name in filter(include, self.subjects)
            if (figure := self.figure(period, column, name)) and figure.base
        }
        groups = grouped(figures, lambda name: figures[name].bare)
        return [Outcome(figures[names[0]], names, self.words.under(names)) for names in groups.values()]

    def figures(self) -> StationFigures:
        """Return every known figure. A power also has an entry for `current`."""
        figures: StationFigures = {}
        for period in PERIODS:
            for column in (POWER, GAINED, LOST, SKYWAVE_LOST):
                values = {name: self.figure(period, column, name) for name in self.proposals}
                if column == POWER:
                    values["current"] = self.power_today(period)
                if known := {name: figure for name, figure in values.items() if figure}:
                    figures[period, column] = known
        return figures
