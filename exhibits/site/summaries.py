"""A short summary of each station's nighttime results, for the map and the lists. It matches the station's page."""

from dataclasses import dataclass
from typing import NamedTuple

from am_study import Row, Station
from exhibits.station.measures import LOST, POWER, SKYWAVE_LOST, StationFigures
from exhibits.station.tables import StationTables
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import in_words, rounded
from exhibits.text.spread import Spread

# The kinds of map marker. The map's script uses these same names.
GAINS, MAY_GAIN, LOSES, SAME, UNSTUDIED = KINDS = ("gains", "may-gain", "loses", "same", "unstudied")
_LOSS_COLUMNS = {"groundwave": LOST, "skywave": SKYWAVE_LOST}


class ProposalChange(NamedTuple):
    """One station's results under one proposal.

    A station that gains power may also lose listeners. `lost` is the larger of
    its groundwave and skywave losses. `lost_under_rules` is its groundwave loss as the rules count it.
    """

    kind: str
    power: str
    rise: str
    loss: str
    gain_w: float
    lost: int
    lost_under_rules: int
    limited_by: int | None


@dataclass(frozen=True)
class Summary:
    """One station's nighttime results.

    `today` is the power that today's rules allow, if it was calculated. `changes` is keyed by proposal.
    """

    station: Station
    one_tower: bool
    today: Spread | None
    changes: dict[str, ProposalChange]
    figures: StationFigures
    source_rows: list[Row]


def _lost(figures: StationFigures, wave: str, scenario: str) -> Row | None:
    lost = figures.get(("night", _LOSS_COLUMNS[wave]), {}).get(scenario)
    return {"wave": wave, "figure": lost} if lost and lost.base else None


def _change(figures: StationFigures, scenario: str, gain: Row, night: Row) -> ProposalChange:
    losses = [loss for wave in ("groundwave", "skywave") if (loss := _lost(figures, wave, scenario))]
    lost = {loss["wave"]: round(loss["figure"].base) for loss in losses}
    if gain.get("gains"):
        kind = GAINS
    elif losses:
        kind = LOSES
    elif gain.get("gains_in_some_case"):
        kind = MAY_GAIN
    else:
        kind = SAME if gain or figures.get(("night", SKYWAVE_LOST)) else UNSTUDIED
    gain_w = gain["gain_w"] if kind == GAINS else 0
    return ProposalChange(
        kind,
        sentence("site.power", kind=kind, gain=gain, power=gain and figures["night", POWER][scenario]),
        f"up about {in_words(rounded(gain_w, 2))} W" if gain_w else "",
        sentence("site.loss", losses=losses) if losses else "",
        gain_w,
        max(lost.values(), default=0),
        lost.get("groundwave", 0),
        night.get("binding_facility_id"),
    )


def summary_of(tables: StationTables, station: Station, figures: StationFigures) -> Summary:
    """Summarize a station. `figures` comes from `station_answer`."""
    gains, night = (
        {row["scenario"]: row for row in tables.select(table)} for table in ("night_gains", "night_power")
    )
    return Summary(
        station,
        "night" in tables.unknown_arrays,
        figures["night", POWER]["current"] if gains else None,
        {
            name: _change(figures, name, gains.get(name, {}), night.get(name, {}))
            for name in tables.words.proposals
        },
        {key: by_scenario for key, by_scenario in figures.items() if key[0] == "night"},
        [{name: row[name] for name in ("basis", "caveat")} for row in night.values()],
    )
