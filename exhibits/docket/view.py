"""The figures for the docket exhibit, for the nation or for a selection of stations."""

from dataclasses import replace

from am_study import Row, Run, Selection, Station
from am_study.costs import UnitCosts
from exhibits.docket.outlook import Outlook
from exhibits.text.cases import Cases
from exhibits.text.extent import Extent
from exhibits.text.run_words import RunWords


class Docket:
    """The results for a selection of stations. Raises WarehouseError if none of them was studied."""

    def __init__(self, run: Run, scope: Selection, unit_costs: UnitCosts | None = None) -> None:
        self.run = run
        self.scope = scope
        self.unit_costs = unit_costs
        self.words = RunWords(run)
        self.scenarios = self.words.scenarios
        self.proposals = self.words.proposals
        self.answers = run.answers(scope)
        self.stations = self.answers.stations
        self.cases = Cases(run)
        self.extent = Extent.of(run)
        self.outlook = Outlook(self.cases, self.words, self.answers)
        self.counts_each_once = self.answers.counts_each_once
        self.state_name = self.words.place.state(scope.state) if scope.state else ""

    @property
    def subject(self) -> str:
        """A description of the selection for readers. It is empty for the nation."""
        return replace(self.scope, state=self.state_name).words

    @property
    def region(self) -> list[Station] | None:
        """The stations that a map should frame, or None if it should show the nation."""
        return self.stations if self.scope.state or self.scope.licensee else None

    @property
    def counts_fm(self) -> bool:
        """Whether people's AM and FM services can be counted together for this selection."""
        return self.counts_each_once and not self.extent.why_fm_is_not_counted

    @property
    def power_caveats(self) -> list[Row]:
        """The bases and caveats of the nighttime gains, as source rows for a sheet."""
        distinct = {(row["basis"], row["caveat"]) for row in self.night_gains if row["gains"]}
        return [{"basis": basis, "caveat": caveat} for basis, caveat in sorted(distinct, key=str)]

    @property
    def night_gains(self) -> list[Row]:
        """Each station's nighttime power under each proposal, sorted by state and call sign."""
        return sorted(
            self.answers["night_power_by_station"],
            key=lambda row: (
                not row["state"],
                row["state"],
                row["call_sign"],
                row["facility_id"],
                row["scenario"],
            ),
        )
