"""Each station's night answer in a few words, for the map and the lists. The figures are those of its own page."""

from dataclasses import dataclass
from typing import NamedTuple

from exhibits.station.lost_listeners import Figures
from exhibits.station.tables import StationTables
from exhibits.text.cases import RANGED_GAINS
from exhibits.text.paragraphs import sentence
from exhibits.text.spread import Spread, without_cases
from warehouse.store import Row

# How a station is marked. The map's script knows them by these names.
GAINS, MAY_GAIN, LOSES, SAME, UNSTUDIED = KINDS = ("gains", "may-gain", "loses", "same", "unstudied")
# The first of these that finds a loss speaks for a wave.
_COUNTS = ("rules", "faint", "hourly")


class Change(NamedTuple):
    """One station under one proposal. One that gains may lose listeners too, if it keeps its licensed power."""

    kind: str
    power: str
    loss: str = ""
    gain_w: float = 0
    groundwave_lost: int = 0
    skywave_lost: int = 0
    limited_by: int | None = None


@dataclass(frozen=True)
class Summary:
    """`today` is the night power that today's rules allow, if that was worked. `changes` are by proposal."""

    station: Row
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
    losses = [_lost(figures, wave, scenario) for wave in ("groundwave", "skywave")]
    groundwave_lost, skywave_lost = (round(each["figure"].base) if each else 0 for each in losses)
    if gain.get("gains"):
        kind = GAINS
    elif any(losses):
        kind = LOSES
    elif gain.get("gains_in_some_case"):
        kind = MAY_GAIN
    else:
        kind = SAME if gain or figures.get(("night", "protected")) else UNSTUDIED
    powers = figures["night", "power"] if gain else {}
    return Change(
        kind,
        sentence(
            "site.power",
            kind=kind,
            gain=gain,
            power=powers.get(scenario),
            today=powers.get("current"),
            rise=without_cases(gain.get("gain_w") or 0, "W"),
        ),
        sentence("site.loss", losses=list(filter(None, losses))) if any(losses) else "",
        gain["gain_w"] if kind == GAINS else 0,
        groundwave_lost,
        skywave_lost,
        night.get("binding_facility_id"),
    )


def summary_of(tables: StationTables, station: Row, figures: Figures) -> Summary:
    """`figures` are those of its answer."""
    gains, night = (
        {row["scenario"]: row for row in tables.select(each)} for each in (RANGED_GAINS, "night_power")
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
