"""The figures of the docket's exhibit, for the nation or for a selection of its stations."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from am_study import Row, Run, Selection
from am_study.costs import UnitCosts
from exhibits.docket.outlook import BY_STATION, NATION, STATES, Outlook, People
from exhibits.text.cases import Cases
from exhibits.text.extent import Extent
from exhibits.text.outcomes import Outcome, outcomes
from exhibits.text.run_words import RunWords
from exhibits.text.spread import Spread


class Docket:
    """Raises WarehouseError if the selection has no studied station."""

    def __init__(self, run: Run, scope: Selection, unit_costs: UnitCosts | None = None) -> None:
        self.run, self.scope, self.unit_costs, self.words = run, scope, unit_costs, RunWords(run)
        self.scenarios, self.proposals = self.words.scenarios, self.words.proposals
        self.answers = run.answers(scope)
        self.stations = self.answers.stations
        self.cases, self.extent, self.people = Cases(run), Extent.of(run), self._people()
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
        return self.answers.rows(query)

    def named(self, name: str) -> list[Row]:
        return self.answers[name]

    def _people(self) -> People:
        """Each person can be counted once for the nation or a state, but not for a channel or a licensee."""
        if not (self.scope.frequency_khz or self.scope.licensee or self.scope.facility_ids):
            where = ["WHERE state = upper(?)", self.scope.state] if self.scope.state else [""]
            sources = (
                (STATES, "FROM state_listening") if self.scope.state else (NATION, "FROM listening_totals")
            )
            counts, hours = (self.run.rows(f"{source} {where[0]}", *where[1:]) for source in sources)
            if counts:
                return People(counts, True, self.run.without_sweeps(hours))
        return People(self.rows(BY_STATION), once=False)

    @cached_property
    def night_gains(self) -> list[Row]:
        return self.rows(
            """SELECT g.*, greatest(t.permitted_w, t.licensed_night_w) AS today_w,
                s.latitude, s.longitude, s.licensee, v.population_together,
                g.facility_id IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night') AS as_one_tower
            FROM night_gains AS g
            JOIN stations AS s USING (facility_id)
            JOIN service_gains AS v ON v.facility_id = g.facility_id AND v.scenario = g.scenario AND v.period = 'night'
            JOIN night_power AS t ON t.facility_id = g.facility_id AND t.scenario = 'current'
            ORDER BY g.state, g.call_sign, g.facility_id, g.scenario"""
        )

    @cached_property
    def daytimers(self) -> list[Row]:
        """Each daytimer's night power, by scenario and case."""
        return self.rows(
            """SELECT scenario, case_name, p.permitted_w, n.least_class_b_w IS NOT NULL AS knows_rms,
                p.permitted_w >= coalesce(n.least_class_b_w, 250) AS reaches_class_b
            FROM night_cases AS p JOIN night_power AS n USING (facility_id, scenario)
            JOIN stations AS s USING (facility_id) WHERE s.is_daytimer"""
        )

    @cached_property
    def _audiences(self) -> list[Row]:
        return self.rows(
            """SELECT station_class, scenario, case_name, service, sum(population_before)::BIGINT AS before,
                sum(population_lost)::BIGINT AS lost
            FROM audience_cases JOIN stations USING (facility_id) GROUP BY ALL"""
        )

    def listeners(self, station_class: str, scenario: str, column: str, service: str = "primary") -> Spread:
        """The night listeners that one class has `before`, or has `lost`. A person counts once for each station."""
        wanted = {"station_class": station_class, "scenario": scenario, "service": service}
        return self.cases.spread(self._audiences, column, "listeners", **wanted)
