"""The caveats that a result can carry. Each has a code, which programs use, and a text, which the warehouse shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

# Between the caveats in one cell. No caveat's text contains it.
SEPARATOR = "; "
_MOST_NAMED = 3


class CaveatCode(StrEnum):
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
    """`code` is None for a caveat that the run does not list, such as one about a trial's own measurements."""

    code: CaveatCode | None
    text: str


TEXTS = {
    CaveatCode.sample: "built-in sample: neighbours are missing, so not fit for filing",
    CaveatCode.partial_list: "the sources are not a whole list of US and foreign stations, so neighbours may be missing",
    CaveatCode.measured_in_total: "measured conductivity takes the place of Figure M3 for some stations",
    CaveatCode.town_populations: "people are counted from town populations, a rougher count than the Census's",
    CaveatCode.no_blanketing: "blanketing is not checked, for want of the Census's block groups",
    CaveatCode.narrowed: "counts only the studied frequencies",
    CaveatCode.listed_stations_only: "counts only the listed stations, which are not all the nation's",
    CaveatCode.no_towers: "rough: it rests on stations without tower data",
    CaveatCode.no_statuses: "no source gives the foreign notifications' statuses, so objected and cancelled ones count",
    CaveatCode.rough_regional: "rough: a regional channel without tower data",
    CaveatCode.region_2_treaty: (
        "the treaty limit is by the Region 2 agreement, which stands in for the bilateral ones and NARBA"
    ),
    CaveatCode.narba_note: "the FCC has licensed single towers over 5 kW despite the NARBA note, so this may be too low",
    CaveatCode.no_population: (
        "there are no population data for the station's state or territory, so its audience is unknown"
    ),
    CaveatCode.critical_hours_treaty: "a foreign Class A shares the channel, so a treaty may still limit critical hours",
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
    lack: str | None = None  # what a truncated national list is missing
    removed: tuple[str, ...] = ()  # the call signs that the user removed
    measured: Mapping[int, str] = field(default_factory=dict)  # call signs with measurements, by facility ID

    @property
    def texts(self) -> dict[CaveatCode, str]:
        """The text of each caveat for this run, apart from those that name a measured station."""
        texts = dict(TEXTS)
        if self.lack:
            texts[CaveatCode.cut_list] = f"the list has {self.lack}"
        if self.removed:
            who = (
                ", ".join(self.removed)
                if len(self.removed) <= _MOST_NAMED
                else f"{len(self.removed):,} stations"
            )
            texts[CaveatCode.stations_removed] = f"the user took {who.replace(';', ',')} out of the study"
        return texts

    @property
    def measured_texts(self) -> dict[int, str]:
        """The caveat for each station that has measured conductivities, by facility ID."""
        return {
            facility_id: f"{call_sign}'s groundwave is by its measured conductivity"
            for facility_id, call_sign in self.measured.items()
        }

    @property
    def caveats(self) -> list[Caveat]:
        """Every caveat that this run can give."""
        measured = [
            Caveat(CaveatCode.measured_station, text) for text in sorted(set(self.measured_texts.values()))
        ]
        return [*(Caveat(code, text) for code, text in self.texts.items()), *measured]
