"""The caveats that a result can carry. Each has a code, which programs use, and a text, which the warehouse shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

# This separates the caveats in one cell, so no caveat's text may contain it.
SEPARATOR = "; "
_MAX_LISTED = 3


class CaveatCode(StrEnum):
    """Identifies a caveat. The table `caveats` maps each code to its text."""

    sample = auto()
    partial_list = auto()
    cut_list = auto()
    stations_removed = auto()
    measured_in_total = auto()
    measured_station = auto()
    town_populations = auto()
    no_blanketing = auto()
    narrowed = auto()
    listed_stations_only = auto()
    no_towers = auto()
    no_statuses = auto()
    rough_regional = auto()
    region_2_treaty = auto()
    narba_note = auto()
    no_population = auto()
    critical_hours_treaty = auto()


class Caveat(NamedTuple):
    """One limitation of a result.

    `code` is None for a caveat that the run does not list, such as one about measurements supplied for a single
    trial.
    """

    code: CaveatCode | None
    text: str


TEXTS = {
    CaveatCode.sample: "the built-in sample omits many neighboring stations, so its results are not fit for filing",
    CaveatCode.partial_list: (
        "the sources do not list every US and foreign station, so neighboring stations may be missing"
    ),
    CaveatCode.measured_in_total: "measured ground conductivity replaces Figure M3 for some stations",
    CaveatCode.town_populations: (
        "audiences are estimated from town populations, which are less accurate than Census data"
    ),
    CaveatCode.no_blanketing: "blanketing interference was not checked, because the sources have no Census block groups",
    CaveatCode.narrowed: "totals include only the frequencies that were studied",
    CaveatCode.listed_stations_only: "totals include only the stations in the sources, which do not list every US station",
    CaveatCode.no_towers: "totals are approximate, because some directional stations have no tower data",
    CaveatCode.no_statuses: (
        "the sources do not include the foreign notifications' statuses, so stations count as interference even if "
        "their notifications were canceled or objected to"
    ),
    CaveatCode.rough_regional: "this limit is approximate, because stations on this regional channel lack tower data",
    CaveatCode.region_2_treaty: (
        "the treaty limit is calculated under the Region 2 agreement, in place of the bilateral agreements and NARBA"
    ),
    CaveatCode.narba_note: (
        "this limit may be too low, because the FCC has licensed single towers above 5 kW despite the NARBA note"
    ),
    CaveatCode.no_population: (
        "there are no population data for the station's state or territory, so its audience is unknown"
    ),
    CaveatCode.critical_hours_treaty: (
        "a foreign Class A station shares the channel, so a treaty may still limit power during critical hours"
    ),
}


@dataclass(frozen=True)
class RunFlags:
    """The facts about a whole run that decide which caveats its results carry."""

    is_sample: bool
    counts_towns: bool = False
    is_narrowed: bool = False
    lacks_patterns: bool = False
    is_partial: bool = False
    lacks_statuses: bool = False
    missing_from_list: str | None = None  # what a truncated national list is missing
    removed: tuple[str, ...] = ()  # the call signs that the user removed
    measured: Mapping[int, str] = field(default_factory=dict)  # call signs with measurements, by facility ID

    @property
    def texts(self) -> dict[CaveatCode, str]:
        """The text of each caveat for this run, except those that name a station with measured conductivity."""
        texts = dict(TEXTS)
        if self.missing_from_list:
            texts[CaveatCode.cut_list] = f"the station list has {self.missing_from_list}"
        if self.removed:
            stations = (
                ", ".join(self.removed)
                if len(self.removed) <= _MAX_LISTED
                else f"{len(self.removed):,} stations"
            )
            texts[CaveatCode.stations_removed] = (
                f"the user removed {stations.replace(';', ',')} from the study"
            )
        return texts

    @property
    def measured_texts(self) -> dict[int, str]:
        """The caveat for each station that has measured conductivities, by facility ID."""
        return {
            facility_id: f"{call_sign}'s groundwave is calculated from its measured conductivity"
            for facility_id, call_sign in self.measured.items()
        }

    @property
    def caveats(self) -> list[Caveat]:
        """Every caveat that this run can carry."""
        measured = [
            Caveat(CaveatCode.measured_station, text) for text in sorted(set(self.measured_texts.values()))
        ]
        return [*(Caveat(code, text) for code, text in self.texts.items()), *measured]
