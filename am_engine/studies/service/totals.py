"""Night service across all channels, with each person counted once."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from am_engine.compiled import Array, kernel
from am_engine.places import PEOPLE, Places
from am_engine.studies.service.audience import CLASS_A_SECONDARY, PRIMARY, SCENARIOS_A_WORD

NET_COLUMNS = (
    *("population", "gain_any_primary", "lose_any_primary", "gain_first_primary", "gain_second_primary"),
    *("lose_only_primary", "lose_any_secondary", "no_primary_before", "no_primary_after"),
    *("only_class_a_before", "only_class_a_after", "only_secondary_before", "only_secondary_after"),
)


@kernel
def _tally(
    place: Array, bits: Array, service: Array, bit: int, area: Array, population: Array, areas: int
) -> Array:
    """People by area, in the order of `NET_COLUMNS`."""
    # By place: the count of each service before, after, gained and lost.
    counts = np.zeros((len(population), 4, 3), np.int16)
    for k in range(len(place)):
        before, after = bits[k] & 1, bits[k] >> bit & 1
        counts[place[k], 0, service[k]] += before
        counts[place[k], 1, service[k]] += after
        if before != after:
            counts[place[k], 2 + before, service[k]] += 1
    people = np.zeros((areas, 13), np.int64)
    for p in range(len(population)):
        if population[p]:
            before, after = counts[p, 0, 0] + counts[p, 0, 1], counts[p, 1, 0] + counts[p, 1, 1]
            facts = (
                True,
                counts[p, 2, 0] + counts[p, 2, 1] > 0,
                counts[p, 3, 0] + counts[p, 3, 1] > 0,
                before == 0 and after > 0,
                before == 1 and after > 1,
                before > 0 and after == 0,
                counts[p, 3, CLASS_A_SECONDARY] > 0,
                before == 0,
                after == 0,
                before > 0 and counts[p, 0, PRIMARY] == 0,
                after > 0 and counts[p, 1, PRIMARY] == 0,
                before == 0 and counts[p, 0, CLASS_A_SECONDARY] > 0,
                after == 0 and counts[p, 1, CLASS_A_SECONDARY] > 0,
            )
            for column in range(13):
                people[area[p], column] += population[p] * facts[column]
    return people


def net_by_area(served: pl.DataFrame, places: Places, scenario_names: Sequence[str]) -> pl.DataFrame:
    """`NET_COLUMNS` for each scenario and each `key` of the places that have people."""
    is_people = places.grid_kind == PEOPLE
    keys = np.unique(places.grid_key[is_people])
    area, parts = np.searchsorted(keys, places.grid_key) * is_people, []
    for k, name in enumerate(scenario_names):
        word, offset = divmod(k, SCENARIOS_A_WORD)
        if offset == 0:
            columns = [
                np.array(column) for column in served.filter(word=word).select("place", "bits", "service")
            ]
        people = _tally(
            columns[0], columns[1], columns[2], offset + 1, area, places.fine.population, len(keys)
        )
        parts.append(
            pl.DataFrame(people, NET_COLUMNS, orient="row").with_columns(key=keys, scenario=pl.lit(name))
        )
    return pl.concat(parts)
