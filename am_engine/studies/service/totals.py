"""Night service across all channels, with each person counted once."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.compiled import Array, kernel
from am_engine.places import PEOPLE, Places
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, chunk

_SCENARIOS_A_WORD = 62
NET_COLUMNS = (
    *("population", "gain_any_primary", "lose_any_primary", "gain_first_primary", "gain_second_primary"),
    *("lose_only_primary", "lose_any_secondary", "no_primary_before", "no_primary_after"),
    *("only_class_a_before", "only_class_a_after", "only_secondary_before", "only_secondary_after"),
)


class Kind(IntEnum):
    local_primary = 0
    class_a_primary = 1
    class_a_secondary = 2


class Counts(NamedTuple):
    """Numbers of services, by kind and place."""

    before: Array
    after: Array
    gained: Array
    lost: Array


def served_chunks(channel: Channel, kind: Kind, places: Array, hears: Array) -> list[Chunk]:
    """Who has one night service. `hears` is by place, then today and each scenario; so are the `bits`."""
    chunks = []
    for word, start in enumerate(range(1, hears.shape[1], _SCENARIOS_A_WORD)):
        columns = np.column_stack([hears[:, 0], hears[:, start : start + _SCENARIOS_A_WORD]])
        bits = columns @ (1 << np.arange(columns.shape[1]))
        chunks.append(
            chunk(
                "served",
                place=places[bits > 0].astype(np.int32),
                bits=bits[bits > 0],
                word=np.int16(word),
                service=np.int8(kind),
                frequency_khz=np.int16(channel.frequency_khz),
            )
        )
    return chunks


@kernel
def _count(place: Array, bits: Array, kind: Array, bit: int, places: int) -> Counts:
    before, after, gained, lost = np.zeros((4, 3, places), np.int16)
    for k in range(len(place)):
        had, has, where = bits[k] & 1, bits[k] >> bit & 1, (kind[k], place[k])
        before[where] += had
        after[where] += has
        gained[where] += has > had
        lost[where] += had > has
    return Counts(before, after, gained, lost)


def _facts(counts: Counts) -> dict[str, Array]:
    """Whether each place counts toward each of `NET_COLUMNS`."""
    primary = Counts(*(each[Kind.local_primary] + each[Kind.class_a_primary] for each in counts))
    local = Counts(*(each[Kind.local_primary] for each in counts))
    secondary = Counts(*(each[Kind.class_a_secondary] for each in counts))
    return {
        "population": np.ones(len(primary.before), bool),
        "gain_any_primary": primary.gained > 0,
        "lose_any_primary": primary.lost > 0,
        "gain_first_primary": (primary.before == 0) & (primary.after > 0),
        "gain_second_primary": (primary.before == 1) & (primary.after > 1),
        "lose_only_primary": (primary.before > 0) & (primary.after == 0),
        "lose_any_secondary": secondary.lost > 0,
        "no_primary_before": primary.before == 0,
        "no_primary_after": primary.after == 0,
        "only_class_a_before": (primary.before > 0) & (local.before == 0),
        "only_class_a_after": (primary.after > 0) & (local.after == 0),
        "only_secondary_before": (primary.before == 0) & (secondary.before > 0),
        "only_secondary_after": (primary.after == 0) & (secondary.after > 0),
    }


@kernel
def _people_by_area(counted: Array, population: Array, area: Array, areas: int) -> Array:
    people = np.zeros(areas, np.int64)
    for place in range(len(population)):
        if counted[place] and population[place]:
            people[area[place]] += population[place]
    return people


def net_by_area(served: pl.DataFrame, places: Places, scenario_names: Sequence[str]) -> pl.DataFrame:
    """`NET_COLUMNS` for each scenario and each `key` of the places that have people."""
    is_people, population = places.grid_kind == PEOPLE, places.fine.population
    keys = np.unique(places.grid_key[is_people])
    area, parts = np.searchsorted(keys, places.grid_key) * is_people, []
    for k, name in enumerate(scenario_names):
        word, offset = divmod(k, _SCENARIOS_A_WORD)
        if offset == 0:
            place, bits, kind = map(np.array, served.filter(word=word).select("place", "bits", "service"))
        facts = _facts(_count(place, bits, kind, offset + 1, len(population)))
        people = {
            column: _people_by_area(fact, population, area, len(keys)) for column, fact in facts.items()
        }
        parts.append(pl.DataFrame(people).with_columns(key=keys, scenario=pl.lit(name)))
    return pl.concat(parts)
