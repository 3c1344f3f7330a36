"""Each station's night answer in a few words, for the map and the lists. The figures are those of its own page."""

from dataclasses import dataclass
from typing import NamedTuple

from am_study import Row, Station
from exhibits.station.lost_listeners import Figures
from exhibits.station.tables import StationTables
from exhibits.text.paragraphs import sentence
from exhibits.text.rounding import in_words, rounded
from exhibits.text.spread import Spread

# How a station is marked. The map's script knows them by these names.
GAINS, MAY_GAIN, LOSES, SAME, UNSTUDIED = KINDS = ("gains", "may-gain", "loses", "same", "unstudied")
# The first of these that finds a loss speaks for a wave.
_COUNTS = ("rules", "faint", "hourly")


class Change(NamedTuple):
    """One station under one proposal. One that gains may lose listeners too, if it keeps its licensed power.

    `lost` is the larger of its losses, and `counted` its loss of groundwave by the rules' own count.
    """

    kind: str
    power: str
    rise: str
    loss: str
    gain_w: float
    lost: int
    counted: int
    limited_by: int | None


@dataclass(frozen=True)
class Summary:
    """`today` is the night power that today's rules allow, if that was worked. `changes` are by proposal."""

    station: Station
    one_tower: bool
    today: Spread | None
    changes: dict[str, Change]
    figures: Figures
    found: list[Row]


def _lost(figures: Figures, wave: str, scenario: str) -> Row | None:
    for count in _COUNTS:
        if (lost := figures.get(("night", f"{wave} {count}"), {}).get(scenario)) and lost.base:
            return {"wave": wave, "count": count, "figure": lost}
    return None


def _change(figures: Figures, scenario: str, gain: Row, night: Row) -> Change:
    losses = [loss for wave in ("groundwave", "skywave") if (loss := _lost(figures, wave, scenario))]
    lost = {(loss["wave"], loss["count"]): round(loss["figure"].base) for loss in losses}
    if gain.get("gains"):
        kind = GAINS
    elif losses:
        kind = LOSES
    elif gain.get("gains_in_some_case"):
        kind = MAY_GAIN
    else:
        kind = SAME if gain or figures.get(("night", "protected")) else UNSTUDIED
    gain_w = gain["gain_w"] if kind == GAINS else 0
    return Change(
        kind,
        sentence("site.power", kind=kind, gain=gain, power=gain and figures["night", "power"][scenario]),
        f"up about {in_words(rounded(gain_w, gain_w))} W" if gain_w else "",
        sentence("site.loss", losses=losses) if losses else "",
        gain_w,
        max(lost.values(), default=0),
        lost.get(("groundwave", "rules"), 0),
        night.get("binding_facility_id"),
    )


def summary_of(tables: StationTables, station: Station, figures: Figures) -> Summary:
    """`figures` are those of its answer."""
    gains, night = (
        {row["scenario"]: row for row in tables.select(each)} for each in ("night_gains", "night_power")
    )
    return Summary(
        station,
        "night" in tables.unknown_arrays,
        figures["night", "power"]["current"] if gains else None,
        {
            name: _change(figures, name, gains.get(name, {}), night.get(name, {}))
            for name in tables.words.proposals
        },
        {key: each for key, each in figures.items() if key[0] == "night"},
        [{name: row[name] for name in ("basis", "caveat")} for row in night.values()],
    )
