"""The service that a Class A station would lose, and the stations that would gain."""

from am_study import Station
from exhibits.station.alerts import alerts_lost, describe_entry_point
from exhibits.station.first_table import ScenarioTable
from exhibits.station.lost_listeners import StationFigures, losses_in_words, losses_of, lost_figures
from exhibits.station.tables import StationTables
from exhibits.text.outcomes import outcomes
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import ResultSheet
from exhibits.text.spread import Spread, without_cases
from exhibits.text.wording import WHEN, sentences, single_tower_title

_WAVES = {"primary": "groundwave", "secondary": "skywave"}


class ClassAAnswer:
    """Builds the sentences and tables that summarize a Class A station."""

    def __init__(self, tables: StationTables, station: Station) -> None:
        self._tables = tables
        self._station = station
        self._call = station.call_sign
        self._cases = tables.results.cases
        self._words = tables.words
        self._impact = tables.select("class_a_impact", "exclusion_pct = 50")
        self._has_night = any(row["period"] == "night" for row in self._impact)
        self._audiences = tables.select("audience_cases")
        self._losses = losses_of(tables)
        self._channel_gains, self._channel_audiences = (
            tables.on_channel(source, station.frequency_khz)
            for source in ("night_case_gains", "audience_cases")
        )

    def _people(self, column: str, service: str, scenario: str = "current") -> Spread:
        return self._cases.spread(self._audiences, column, "people", scenario=scenario, service=service)

    def _protected(self, period: str) -> dict[str, Spread]:
        """Count the people inside the larger of the station's protected contours, by scenario."""
        rows = [row for row in self._impact if row["period"] == period]
        return {
            name: without_cases(
                max(row["population_protected"] for row in rows if row["scenario"] == name), "people"
            )
            for name in (self._words.scenarios if rows and self._tables.has_population else ())
        }

    def findings(self) -> list[str]:
        proposals = self._words.proposals
        one_tower = bool(self._tables.unknown_arrays)
        alerts = describe_entry_point(self._tables, self._station), alerts_lost(self._tables, self._station)
        if not self._tables.has_population:
            return [sentences(*alerts)]
        lost = sentences(*losses_in_words(self._tables, self._call, self._losses))
        if proposals and not lost:
            lost = sentence(
                "station.no_loss", call=self._call, one_tower=one_tower, under=self._words.under(proposals)
            )
        return [lost, sentences(self._at_night(), *alerts)]

    def _at_night(self) -> str:
        if not self._has_night:
            return sentence("station.class_a_by_day_only", call=self._call)
        if not self._words.proposals:
            today = {service: self._people("population_before", service) for service in _WAVES}
            return sentence("station.class_a_today", call=self._call, **today)
        protected = self._protected("night")
        smallest = outcomes(self._words, protected.__getitem__)[-1]
        calls = [
            row["call_sign"]
            for row in self._tables.limited_stations_that_gain()
            if row["scenario"] == smallest.names[-1]
        ]
        return sentence(
            "station.class_a_protection",
            call=self._call,
            today=protected["current"],
            least=smallest,
            gainers=calls,
        )

    def _add_protection(self, table: ScenarioTable, period: str) -> None:
        rows = [row for row in self._impact if row["period"] == period]
        table.add(f"Protected {WHEN[period]}", period, self._protected(period), rows)

    def figures(self) -> StationFigures:
        return lost_figures(self._losses) | {("night", "protected"): self._protected("night")}

    def table(self) -> ResultSheet:
        table = ScenarioTable(self._tables)
        self._add_protection(table, "night" if self._has_night else "day")
        table.add_losses(self._losses, "night", "day", "critical_hours")
        return table.sheet("People protected and lost", "People")

    def other_periods(self) -> ResultSheet:
        table = ScenarioTable(self._tables)
        if self._has_night:
            self._add_protection(table, "day")
        for label, rows, column in (
            ("Stations on its channel that gain at night", self._channel_gains, "gains"),
            ("the listeners that they gain", self._channel_audiences, "population_together"),
        ):
            figures = {
                name: self._cases.spread(
                    rows, column, "stations" if column == "gains" else "listeners", scenario=name
                )
                for name in self._words.proposals
            }
            table.add(label, "", figures, self._cases.caveats)
        return table.sheet("Its protection by day, and what others gain")

    def by_case(self) -> list[ResultSheet]:
        return [
            self._cases.table(
                single_tower_title(
                    f"People with its night {wave} service, by case", self._tables.unknown_arrays, "night"
                ),
                {"served today": self._people("population_before", service)}
                | {
                    f"lost under {self._words.name(name)}": self._people("population_lost", service, name)
                    for name in self._words.proposals
                },
            )
            for service, wave in _WAVES.items()
            if self._people("population_before", service).high
        ]
