"""Totals the table `served` across all channels, counting each person once."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.physics.coverage.spots import PARTS, WHOLE_PLACE, people_among
from am_engine.rules.case import BASE
from am_engine.rules.options import PERIODS
from am_engine.runtime import usable_cores
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.served import (
    ALL_SPOTS,
    Comparison,
    ServedRows,
    ServiceKind,
    comparisons_by_word,
)

NET_COLUMNS = (
    *("population", "gain_any_primary", "lose_any_primary", "gain_first_primary", "gain_second_primary"),
    *("lose_only_primary", "lose_any_secondary", "no_primary_before", "no_primary_after"),
    *("only_class_a_before", "only_class_a_after", "only_secondary_before", "only_secondary_after"),
)


class ServiceMasks(NamedTuple):
    """For each slot, bit masks of the spots that have each kind of service."""

    primary: Array
    two_primary: Array  # at least two primary services
    class_bcd: Array  # primary service from a Class B, C or D station
    weaker: Array  # see `ServiceKind.class_a_weaker`


class PlaceSlots(NamedTuple):
    """The layout of the mask arrays. Place k has the slots from `starts[k]` up to `starts[k + 1]`.

    A place has one slot, or one for each part if it is divided into spots for any station.
    """

    starts: Array
    population: Array
    area: Array


@kernel
def _service_masks(
    served: ServedRows, kind: Array, starts: Array, bit: int, excluded_bit: int
) -> ServiceMasks:
    """Combine the services that are present in trial `bit` and absent in trial `excluded_bit`, which is -1 for none."""
    primary, two_primary, class_bcd, weaker = np.zeros((4, starts[-1]), np.uint64)
    for k in range(len(kind)):
        if not served.bits[k] >> bit & 1 or (excluded_bit >= 0 and served.bits[k] >> excluded_bit & 1):
            continue
        first, end = starts[served.place[k]], starts[served.place[k] + 1]
        spots = served.spots[k]
        if served.part[k] != WHOLE_PLACE:
            first, end = first + served.part[k], first + served.part[k] + 1
        for slot in range(first, end):
            if kind[k] == ServiceKind.class_a_weaker:
                weaker[slot] |= spots
                continue
            two_primary[slot] |= primary[slot] & spots
            primary[slot] |= spots
            if kind[k] == ServiceKind.class_bcd_primary:
                class_bcd[slot] |= spots
    return ServiceMasks(primary, two_primary, class_bcd, weaker)


def _masks_by_column(
    before: ServiceMasks, after: ServiceMasks, gained: ServiceMasks, lost: ServiceMasks
) -> dict[str, Array]:
    """Return the spots that count toward each of `NET_COLUMNS`."""
    return {
        "population": np.full(len(before.primary), ALL_SPOTS),
        "gain_any_primary": gained.primary,
        "lose_any_primary": lost.primary,
        "gain_first_primary": ~before.primary & after.primary,
        "gain_second_primary": before.primary & ~before.two_primary & after.two_primary,
        "lose_only_primary": before.primary & ~after.primary,
        "lose_any_secondary": lost.weaker,
        "no_primary_before": ~before.primary,
        "no_primary_after": ~after.primary,
        "only_class_a_before": before.primary & ~before.class_bcd,
        "only_class_a_after": after.primary & ~after.class_bcd,
        "only_secondary_before": ~before.primary & before.weaker,
        "only_secondary_after": ~after.primary & after.weaker,
    }


@kernel
def _people_by_area(spots: Array, slots: PlaceSlots, area_count: int) -> Array:
    starts, population, area = slots
    people = np.zeros(area_count, np.int64)
    for place in range(len(population)):
        if population[place] == 0:
            continue
        for slot in range(starts[place], starts[place + 1]):
            if spots[slot] and starts[place + 1] - starts[place] == 1:
                people[area[place]] += population[place]
            elif spots[slot]:
                people[area[place]] += people_among(spots[slot], slot - starts[place], population[place])
    return people


def _count_by_area(
    masks: Callable[[int, int], ServiceMasks], slots: PlaceSlots, area_count: int, comparison: Comparison
) -> dict[str, Array]:
    today, after = comparison.today_bit, comparison.scenario_bit
    columns = _masks_by_column(masks(today, -1), masks(after, -1), masks(after, today), masks(today, after))
    return {name: _people_by_area(spots, slots, area_count) for name, spots in columns.items()}


def net_by_area(
    served: pl.DataFrame,
    places: Places,
    scenario_names: Sequence[str],
    case_names: Sequence[str] = (BASE,),
    period: str = "night",
) -> pl.DataFrame:
    """Return `NET_COLUMNS` for each case, each scenario and each county, whose code is in `key`.

    In daylight the counts of skywave service are not valid, except that `lose_any_secondary` is the loss at 0.1 mV/m.
    """
    served = served.filter(period=PERIODS.index(period))
    is_people = places.grid_kind == PEOPLE
    keys = np.unique(places.grid_key[is_people])
    slot_counts = np.ones(len(is_people), np.int64)
    slot_counts[served.filter(pl.col("part") != WHOLE_PLACE)["place"].to_numpy()] = PARTS
    area = np.searchsorted(keys, places.grid_key) * is_people
    slots = PlaceSlots(np.append(0, np.cumsum(slot_counts)), places.fine.population, area)
    parts = []
    for word, comparisons in enumerate(comparisons_by_word(scenario_names, case_names)):
        *arrays, kind = map(np.array, served.filter(word=word).select(*ServedRows._fields, "service"))
        masks = partial(_service_masks, ServedRows(*arrays), kind, slots.starts)
        count_by_area = partial(_count_by_area, masks, slots, len(keys))
        with ThreadPoolExecutor(usable_cores()) as pool:
            for comparison, people in zip(comparisons, pool.map(count_by_area, comparisons), strict=True):
                names = {"scenario": pl.lit(comparison.scenario), "case_name": pl.lit(comparison.case_name)}
                parts.append(pl.DataFrame(people).with_columns(key=keys, period=pl.lit(period), **names))
    return pl.concat(parts)


def net_service_by_area(served: pl.DataFrame, question: ServiceQuestion) -> pl.DataFrame:
    """Return the rows of `net_by_area` for every baseline and period of a study."""
    return pl.concat(
        net_by_area(
            served.filter(baseline=baseline), group.places, group.names, group.cases_in(period), period
        )
        for baseline, group in enumerate(question.by_baseline)
        for period in group.periods
    )
