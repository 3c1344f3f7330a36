"""The stations of a group and the proposal that its exhibit is about. Figures come from `answers.station_changes`."""

from collections.abc import Iterable
from dataclasses import dataclass

from am_study import Run, Selection, Station, WarehouseError
from am_study.run.changes import StationChange
from am_study.wording import listed
from exhibits.station.measures import GAINED, LOST, SKYWAVE_LOST, StationMeasures
from exhibits.station.results import Results
from exhibits.station.tables import StationTables
from exhibits.text.places import town_name
from exhibits.text.proposals import featured_proposals, proposals_in_order
from exhibits.text.wording import PERIODS

GAINS_POWER = "gains"
AUDIENCE_CHANGES = GAINED, LOST, SKYWAVE_LOST
_ALTERNATIVES_OF_2018 = "alt_1", "alt_2"


@dataclass(frozen=True)
class Member:
    """One station of a group, under the group's proposal. In a state's exhibit, `place` omits the state."""

    station: Station
    tables: StationTables
    measures: StationMeasures
    scenario: str
    place: str

    @property
    def call_sign(self) -> str:
        return self.station.call_sign

    @property
    def is_class_a(self) -> bool:
        return self.station.station_class == "A"

    def change(self, period: str) -> StationChange | None:
        return self.measures.change(self.scenario, period)

    def value(self, period: str, column: str) -> float:
        """Return a figure, or 0 if it is unknown or does not apply."""
        return self.measures.value(period, column, self.scenario)

    def changes_in(self, period: str) -> bool:
        return any(self.value(period, column) for column in (GAINS_POWER, *AUDIENCE_CHANGES))

    def is_single_tower(self, period: str) -> bool:
        return self.measures.is_single_tower(period)


def ranked(members: Iterable[Member], period: str, *columns: str) -> list[Member]:
    """Sort by the figures in `columns`, largest first. Stations modeled as single towers follow all the others."""
    return sorted(
        members,
        key=lambda member: (
            member.is_single_tower(period),
            *(-member.value(period, column) for column in columns),
            member.call_sign,
        ),
    )


def total(members: Iterable[Member], period: str, column: str) -> float:
    """Sum a figure. A person is counted once for each station."""
    return sum(member.value(period, column) for member in members)


def _effect(stations: list[StationMeasures], scenario: str) -> list[float]:
    """Return a key that ranks proposals by their effect. Night counts first, and known antennas before the others."""
    return [
        sum(
            measures.value(period, column, scenario)
            for measures in stations
            if measures.is_single_tower(period) == is_single_tower
            for column in (GAINS_POWER, *AUDIENCE_CHANGES)
        )
        for is_single_tower in (False, True)
        for period in PERIODS
    ]


class Group:
    """A selection of stations under one proposal, which by default is the 2018 alternative with the largest effect."""

    def __init__(self, run: Run, scope: Selection, scenario: str | None = None) -> None:
        self.run = run
        self.scope = scope
        self.answers = run.answers(scope)
        stations = sorted(self.answers.stations, key=lambda station: station.call_sign)
        self.results = Results(run, [station.facility_id for station in stations])
        self.words = self.results.words
        self.proposals = proposals_in_order(self.words)
        if scenario and scenario not in self.proposals:
            raise WarehouseError(
                f"the last run has no proposal named {scenario!r}; its proposals are {listed(self.proposals) or 'none'}"
            )
        tables = [StationTables(run, station.facility_id, self.results) for station in stations]
        self.scenario = scenario or self._largest_effect(list(map(StationMeasures, tables, stations)))
        self.under = self.words.under([self.scenario])
        self.members = [
            Member(
                station,
                own,
                StationMeasures(own, station, self.scenario),
                self.scenario,
                town_name(station.city) if scope.state else self.words.place(station),
            )
            for station, own in zip(stations, tables, strict=True)
        ]
        self.class_a = [member for member in self.members if member.is_class_a]
        self.is_all_class_a = len(self.class_a) == len(self.members)
        state = self.words.place.state(scope.state) if scope.state else ""
        self.state_name = f"the {state}" if "Islands" in state or "District" in state else state

    def _largest_effect(self, stations: list[StationMeasures]) -> str:
        names = [name for name in self.proposals if name in _ALTERNATIVES_OF_2018]
        # A run without a proposal is rejected when the document is opened.
        return max(
            names or featured_proposals(self.words),
            key=lambda name: _effect(stations, name),
            default="current",
        )

    def known(self, period: str) -> list[Member]:
        """Return the stations whose antennas are known in a period."""
        return [member for member in self.members if not member.is_single_tower(period)]

    def single_towers(self, period: str) -> list[Member]:
        return [member for member in self.members if member.is_single_tower(period)]

    @property
    def licensees(self) -> list[str]:
        query = """SELECT min(licensee) AS name FROM stations WHERE licensee IS NOT NULL
            GROUP BY owner_key(licensee) ORDER BY count(*) DESC, name"""
        return [row["name"] for row in self.answers.rows(query)]
