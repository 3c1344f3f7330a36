"""The warehouse as seen through a scope: every station, or one state's, channel's or licensee's, or a list."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from am_study.run.stations import TABLES_BY_STATION
from exhibits.design.costs import UnitCosts
from exhibits.docket.outlook import BY_STATION, NATION, STATES, Outlook, People
from exhibits.text.cases import AUDIENCES, NIGHT_POWERS, RANGED_GAINS, Cases
from exhibits.text.extent import Extent
from exhibits.text.outcomes import Outcome, outcomes
from exhibits.text.run_words import RunWords
from exhibits.text.spread import Spread
from warehouse.queries import named_queries
from warehouse.store import Connection, Row, WarehouseError, rows

_IN_SCOPE = """FROM stations
    WHERE country = 'US' AND facility_id IN (SELECT facility_id FROM station_nif)
        AND ($1::VARCHAR IS NULL OR state = upper($1))
        AND ($2::BIGINT IS NULL OR frequency_khz = $2)
        AND ($3::VARCHAR IS NULL OR facility_id IN (FROM facilities_of_licensee($3)))
        AND (len($4::BIGINT[]) = 0 OR list_contains($4, facility_id))
    ORDER BY facility_id"""


@dataclass(frozen=True)
class Scope:
    state: str | None = None
    frequency_khz: int | None = None
    licensee: str | None = None
    facility_ids: tuple[int, ...] = ()

    @property
    def words(self) -> str:
        parts = (
            self.state,
            self.frequency_khz and f"{self.frequency_khz} kHz",
            self.licensee and f'licensees named "{self.licensee}"',
        )
        return ", ".join(str(part) for part in parts if part)


class Docket:
    """Runs queries over the chosen stations. Raises WarehouseError if there are none."""

    def __init__(self, connection: Connection, scope: Scope, unit_costs: UnitCosts | None = None) -> None:
        self.unit_costs = unit_costs
        self.connection, self.scope, self.words = connection, scope, RunWords.of(connection)
        self.scenarios, self.proposals = self.words.scenarios, self.words.proposals
        self.stations = rows(
            connection, _IN_SCOPE, scope.state, scope.frequency_khz, scope.licensee, list(scope.facility_ids)
        )
        if not self.stations:
            raise WarehouseError(f"no studied US station matches {scope.words}")
        self.cases, self.extent, self.people = Cases(connection), Extent.of(connection), self._people()
        self.counts_each_once = self.people.once
        # The caveat on how people are counted, if there is one.
        self.counting = () if self.people.once else ("listeners",)
        self.state_name = self.words.place.state(scope.state) if scope.state else ""
        self.outlook = Outlook(self.cases, self.words, self.rows, self.people)

    @property
    def subject(self) -> str:
        """The scope, in the reader's words. Empty for the nation."""
        return replace(self.scope, state=self.state_name).words

    def most(self, figure: Callable[[str], Spread], names: Sequence[str] | None = None) -> Outcome:
        """A figure under the proposals that make it largest."""
        return outcomes(self.words, figure, names)[0]

    def rows(self, query: str) -> list[Row]:
        """Every table that the query names, and that has a `facility_id`, is cut down to the chosen stations."""
        named = re.findall(r"\w+", query)
        chosen = ", ".join(f"{station['facility_id']:d}" for station in self.stations)
        narrowed = ", ".join(
            f"{table} AS (FROM main.{table} WHERE facility_id IN ({chosen}))"
            for table in TABLES_BY_STATION
            if table in named or table == "stations"
        )
        return self.words.without_sweeps(rows(self.connection, f"WITH {narrowed} FROM ({query}\n)"))

    def named(self, name: str) -> list[Row]:
        """The rows of a built-in query, in the scenarios' order."""
        found = self.rows(named_queries()[name].sql)
        return sorted(found, key=lambda row: self.scenarios.index(row.get("scenario", "current")))

    def _people(self) -> People:
        """Each person can be counted once for the nation or a state, but not for a channel or a licensee."""
        if not (self.scope.frequency_khz or self.scope.licensee or self.scope.facility_ids):
            where = ["WHERE state = upper(?)", self.scope.state] if self.scope.state else [""]
            sources = (
                (STATES, "FROM state_listening") if self.scope.state else (NATION, "FROM listening_totals")
            )
            counts, hours = (rows(self.connection, f"{source} {where[0]}", *where[1:]) for source in sources)
            if counts:
                return People(counts, True, self.words.without_sweeps(hours))
        return People(self.rows(BY_STATION), once=False)

    @cached_property
    def night_gains(self) -> list[Row]:
        return self.rows(
            f"""SELECT g.*, greatest(t.permitted_w, t.licensed_night_w) AS today_w,
                s.latitude, s.longitude, s.licensee, v.population_together,
                g.facility_id IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night') AS as_one_tower
            FROM {RANGED_GAINS} AS g
            JOIN stations AS s USING (facility_id)
            JOIN service_gains AS v ON v.facility_id = g.facility_id AND v.scenario = g.scenario AND v.period = 'night'
            JOIN night_power AS t ON t.facility_id = g.facility_id AND t.scenario = 'current'
            ORDER BY g.state, g.call_sign, g.facility_id, g.scenario"""
        )

    @cached_property
    def daytimers(self) -> list[Row]:
        """Each daytimer's night power, by scenario and case."""
        return self.rows(
            f"""SELECT scenario, case_name, p.permitted_w, n.least_class_b_w IS NOT NULL AS knows_rms,
                p.permitted_w >= coalesce(n.least_class_b_w, 250) AS reaches_class_b
            FROM {NIGHT_POWERS} AS p JOIN night_power AS n USING (facility_id, scenario)
            JOIN stations AS s USING (facility_id) WHERE s.is_daytimer"""
        )

    @cached_property
    def _audiences(self) -> list[Row]:
        return self.rows(
            f"""SELECT station_class, scenario, case_name, service, sum(population_before)::BIGINT AS before,
                sum(population_lost)::BIGINT AS lost
            FROM {AUDIENCES} JOIN stations USING (facility_id) GROUP BY ALL"""
        )

    def listeners(self, station_class: str, scenario: str, column: str, service: str = "primary") -> Spread:
        """The night listeners that one class has `before`, or has `lost`. A person counts once for each station."""
        wanted = {"station_class": station_class, "scenario": scenario, "service": service}
        return self.cases.spread(self._audiences, column, "listeners", **wanted)
