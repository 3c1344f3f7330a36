"""A short summary of each station's nighttime results, for the map and the lists. It matches the station's page."""

from dataclasses import dataclass
from typing import NamedTuple

from am_study import Row, Station
from am_study.run.changes import StationChange
from exhibits.station.measures import POWER, StationFigures
from exhibits.station.tables import StationTables
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_order
from exhibits.text.spread import Spread, without_cases

# The kinds of map marker. The map's script uses these same names.
GAINS, MAY_GAIN, LOSES, SAME, UNSTUDIED = KINDS = ("gains", "may-gain", "loses", "same", "unstudied")
GROUNDWAVE, SKYWAVE = WAVES = ("groundwave", "skywave")


class ProposalChange(NamedTuple):
    """One station's results under one proposal. A station that gains power may also lose listeners.

    `new_power_w` is None unless the station gains power. `lost` is keyed by wave, and a loss is None if it is unknown
    or does not apply.
    """

    kind: str
    power_text: str
    new_power_w: float | None
    lost: dict[str, int | None]
    limited_by: int | None

    @property
    def largest_loss(self) -> int:
        """The figure by which the station is ranked. It is the first of `loss_texts`."""
        return max(lost or 0 for lost in self.lost.values())

    @property
    def loss_texts(self) -> list[str]:
        losses = sorted(((lost, wave) for wave, lost in self.lost.items() if lost), reverse=True)
        return [sentence(f"site.{wave}_loss", lost=lost) for lost, wave in losses]


@dataclass(frozen=True)
class Summary:
    """One station's nighttime results.

    `today` is the power that today's rules allow, if it was calculated. `changes` is keyed by proposal.
    """

    station: Station
    is_single_tower: bool
    today: Spread | None
    changes: dict[str, ProposalChange]
    source_rows: list[Row]

    @property
    def licensed_text(self) -> str:
        night_w = self.station.night_w
        return str(without_cases(night_w, "W", night_w)) if night_w else "none"

    @property
    def today_text(self) -> str:
        if self.today is None:
            return ""
        return "none" if self.today.bare == "0" else str(self.today)


def _kind(change: StationChange | None, gains_in_some_case: bool) -> str:
    if change is None:
        return UNSTUDIED
    if change.gains:
        return GAINS
    if change.people_lost or change.skywave_listeners_lost:
        return LOSES
    if gains_in_some_case:
        return MAY_GAIN
    return UNSTUDIED if change.allowed_w is None and change.skywave_listeners_lost is None else SAME


def _change(change: StationChange | None, power: Spread | None, gains_in_some_case: bool) -> ProposalChange:
    kind = _kind(change, gains_in_some_case)
    power_text = sentence("site.power", kind=kind, power=power)
    if change is None:
        return ProposalChange(kind, power_text, None, dict.fromkeys(WAVES), None)
    return ProposalChange(
        kind,
        power_text,
        change.allowed_w if change.gains else None,
        {GROUNDWAVE: change.people_lost, SKYWAVE: change.skywave_listeners_lost},
        change.limited_by_facility_id,
    )


def summary_of(tables: StationTables, station: Station, figures: StationFigures) -> Summary:
    """Summarize a station. `figures` comes from `station_answer`."""
    changes = tables.results.changes.get(station.facility_id, {})
    powers = figures.get(("night", POWER), {})
    may_gain = {row["scenario"] for row in tables.select("night_gains") if row["gains_in_some_case"]}
    return Summary(
        station,
        "night" in tables.unknown_arrays,
        powers.get("current"),
        {
            name: _change(changes.get((name, "night")), powers.get(name), name in may_gain)
            for name in proposals_in_order(tables.words)
        },
        [{name: row[name] for name in ("basis", "caveat")} for row in tables.select("night_power")],
    )
