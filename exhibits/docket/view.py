"""The figures of the docket's exhibit, for the nation or for a selection of its stations."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from am_study import Row, Run, Selection
from am_study.costs import UnitCosts
from exhibits.docket.outlook import Outlook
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
        self.cases, self.extent = Cases(run), Extent.of(run)
        self.outlook = Outlook(self.cases, self.words, self.answers)
        self.counts_each_once = self.answers.counts_each_once
        # The caveat on how people are counted, if there is one.
        self.counting = () if self.counts_each_once else ("listeners",)
        self.state_name = self.words.place.state(scope.state) if scope.state else ""

    @property
    def subject(self) -> str:
        """The scope, in the reader's words. Empty for the nation."""
        return replace(self.scope, state=self.state_name).words

    def most(self, figure: Callable[[str], Spread], names: Sequence[str] | None = None) -> Outcome:
        """A figure under the proposals that make it largest."""
        return outcomes(self.words, figure, names)[0]

    @property
    def night_gains(self) -> list[Row]:
        """Each station's night power under each proposal, with a station's rows together."""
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
