"""What an engineering statement is about: one station, one antenna and one set of rules."""

from functools import cached_property

from am_study import Row, Run, Station
from am_study.one_station.allocation import Allocation
from am_study.one_station.engineering import EngineeringStudy
from am_study.run.changes import StationChange
from exhibits.design.array import DesignReport
from exhibits.design.limits import limit_in_words
from exhibits.text.run_words import RunWords
from exhibits.text.wording import single_tower_title


class Subject:
    """The facts that every section shares. `words` names the statement's scenario, which the run may not have."""

    def __init__(
        self, run: Run, station: Station, study: EngineeringStudy, design: DesignReport | None = None
    ) -> None:
        self.run = run
        self.station = station
        self.study = study
        self.design = design
        self.call = station.call_sign
        self.scenario = study.scenario.name
        self.words = RunWords(run, {self.scenario: study.title})
        if not study.is_in_run:
            self.words.settings[self.scenario] = run.case().applied_to(study.scenario).model_dump()
        self.under = self.words.under([self.scenario])
        self.changes = run.changes([station.facility_id]).get(station.facility_id, {})

    def rows(self, source: str, where: str = "true", order: str = "ALL") -> list[Row]:
        """Return the station's rows of a table or view."""
        query = f"FROM {source} WHERE facility_id = ? AND ({where}) ORDER BY {order}"
        return self.run.rows(query, self.station.facility_id)

    def scenario_rows(self, source: str, where: str = "true", order: str = "ALL") -> list[Row]:
        """Return the station's rows for the statement's scenario. There are none if the run did not study it."""
        rows = self.rows(source, where, order) if self.study.is_in_run else []
        return [row for row in rows if row["scenario"] == self.scenario]

    def change(self, period: str) -> StationChange | None:
        """Return what the scenario changes for the existing antenna, or None if the run has no such result."""
        return self.changes.get((self.scenario, period)) if self.study.is_in_run else None

    @property
    def proposed_night(self) -> Allocation | None:
        """The nighttime study, if the statement proposes a nighttime operation."""
        night = self.study.night
        return night if night and night.power_w else None

    @cached_property
    def unknown_arrays(self) -> list[str]:
        """The periods in which this statement's figures come from a single tower in place of the station's array."""
        if self.design:
            return []
        return [row["period"] for row in self.rows("unknown_arrays")]

    def title(self, title: str, period: str | None = None) -> str:
        """Return a table's title, which says so if the station is modeled as a single tower."""
        return single_tower_title(title, self.unknown_arrays, period)

    def cause(self, rule: str, facility_id: int | None) -> str:
        """Say what limits a power under the statement's scenario."""
        rules = self.study.night.rules if self.study.night else self.study.scenario
        return limit_in_words(self.words, rule, facility_id, rules.class_a.model_dump())
