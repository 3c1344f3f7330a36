"""`Run`: load a published run once, and then ask it questions."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from am_study.compare.contest import Contest
from am_study.compare.request import CompareRequest, compare
from am_study.compare.scores import Scores
from am_study.run.changes import StationChanges, station_changes
from am_study.run.records import Row, Station
from am_study.run.selection import Answers, Selection
from am_study.run.stored import ScenarioChoice, StoredRun
from warehouse.store import WarehouseError

# The recalculations need the engine, which takes seconds to load. So each method imports its own module.
if TYPE_CHECKING:
    import polars as pl

    from am_engine import Brief, Case
    from am_study.one_station.change import ChangeRequest
    from am_study.one_station.design import Design
    from am_study.one_station.engineering import EngineeringStudy
    from am_study.one_station.new_interferers import NewInterferer
    from am_study.one_station.trial import Trial
    from am_study.one_station.what_if import WhatIf


class Run(StoredRun):
    """The published run. It answers the notice's questions, and recalculates one station or a group on demand.

    It never changes the warehouse. Opening a run from an earlier release raises WarehouseError, so that no document
    or answer repeats a result that has since been corrected.
    """

    def __init__(self, data_dir: Path) -> None:
        super().__init__(data_dir)
        if not self.is_by_this_release:
            self.close()
            raise WarehouseError(
                f"an earlier release of daytimer made the run in {data_dir}, and some of its results have since been "
                "corrected. Repeat it with `daytimer run` first. Until then, `daytimer sql` and `daytimer export` "
                "can still read it."
            )

    def answers(self, selection: Selection | None = None) -> Answers:
        """Return the answers to the notice's questions, for the nation or for some of its stations."""
        return Answers(self, selection or Selection())

    def changes(self, facility_ids: Collection[int]) -> dict[int, StationChanges]:
        """Return what each proposal changes for these stations, by facility ID."""
        return station_changes(self, facility_ids)

    def scores(self, selection: Selection | None = None) -> Scores:
        """Return every option's figures, for the nation or for some of its stations."""
        return Scores(self, selection or Selection())

    def compare(self, request: CompareRequest) -> list[Contest]:
        """Rank the options of each period that a request asks for."""
        return compare(self, request)

    def what_if(
        self,
        station: Station,
        change: "ChangeRequest",
        scenarios: Sequence[ScenarioChoice] = (),
        case: "Case | Path | str | None" = None,
        with_checklist: bool = False,
    ) -> "WhatIf":
        """Return a station's limits after a change of power, site, frequency or antenna, in one case."""
        from am_study.one_station.what_if import what_if

        rules = [self.scenario(choice) for choice in scenarios] or self.scenarios
        return what_if(self, station, change, rules, self.case(case), with_checklist)

    def trial(
        self,
        station: Station,
        change: "ChangeRequest",
        scenarios: Sequence[str] = (),
        case: str | None = None,
    ) -> "Trial":
        """Try a change as `what_if` does, and add the application checklists and the night limit in every case."""
        from am_study.one_station.trial import trial

        rules = [self.scenario(choice) for choice in scenarios] or self.scenarios
        return trial(self, station, change, rules, self.case(case))

    def engineering_study(
        self, station: Station, scenario: ScenarioChoice | None = None
    ) -> "EngineeringStudy":
        """Study a station's own antenna. The default scenario is the more favorable 2018 alternative."""
        from am_study.one_station.engineering import existing_antenna_study

        return existing_antenna_study(self, station, self.scenario(scenario) if scenario else None)

    def design(
        self,
        station: Station,
        brief: "Brief",
        scenario: ScenarioChoice | None = None,
        conductivity: Path | str | None = None,
    ) -> "Design":
        """Search for the station's best night array."""
        from am_study.one_station.design import design

        return design(self, station, brief, scenario, conductivity)

    def appraise(
        self, station: Station, table: Path, scenario: ScenarioChoice | None = None, hold_drift: bool = False
    ) -> "Design":
        """Evaluate the night antenna in a user's table, and return it as a `Design`."""
        from am_study.one_station.design import appraise

        return appraise(self, station, table, scenario, hold_drift)

    def listen(
        self,
        station: Station,
        site: tuple[float, float] | str,
        setting: str | None = None,
        case: "Case | Path | str | None" = None,
    ) -> "pl.DataFrame":
        """Predict how often a station is heard at one place."""
        from am_study.one_station.listen import listen

        return listen(self, station, site, setting, self.case(case))

    def new_interferers(self, station: Station, scenario: str) -> "list[NewInterferer]":
        """Rank the stations that add interference where a Class A station would lose skywave listeners."""
        from am_study.one_station.new_interferers import new_interferers

        return new_interferers(self, station, scenario)

    def group_totals(self, stations: Sequence[Station]) -> list[Row]:
        """Count the people who gain or lose any of these stations, once each, by scenario and period."""
        from am_study.one_station.audiences import count_once

        return count_once(self, [station.facility_id for station in stations])
