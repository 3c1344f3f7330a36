"""Totals the table `served` across all channels, counting each person once."""

from collections.abc import Container, Sequence
from concurrent.futures import ThreadPoolExecutor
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
    rows_of,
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


def _gain_and_loss_masks(gained: ServiceMasks, lost: ServiceMasks) -> dict[str, Array]:
    return {
        "population": np.full(len(gained.primary), ALL_SPOTS),
        "gain_any_primary": gained.primary,
        "lose_any_primary": lost.primary,
    }


def _masks_by_column(
    before: ServiceMasks, after: ServiceMasks, gained: ServiceMasks, lost: ServiceMasks
) -> dict[str, Array]:
    """Return the spots that count toward each of `NET_COLUMNS`."""
    return {
        **_gain_and_loss_masks(gained, lost),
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


class _AreaCounter:
    """Counts people by area, for the comparisons that can be made from the rows of one word."""

    def __init__(self, served: pl.DataFrame, word: int, slots: PlaceSlots, area_count: int) -> None:
        self._slots = slots
        self._area_count = area_count
        rows = served.lazy().filter(word=word).select(*ServedRows._fields, "service")
        is_weaker = pl.col("service") == ServiceKind.class_a_weaker
        # Primary service comes first, so that a count that needs nothing else can stop there.
        parts = [rows.filter(~is_weaker).collect(), rows.filter(is_weaker).collect()]
        self._primary_count = parts[0].height
        *self._columns, self._kind = (column.to_numpy(writable=True) for column in pl.concat(parts))

    def _masks(self, bit: int, excluded_bit: int = -1, only_primary: bool = False) -> ServiceMasks:
        kind = self._kind[: self._primary_count] if only_primary else self._kind
        return _service_masks(ServedRows(*self._columns), kind, self._slots.starts, bit, excluded_bit)

    def count(self, comparison: Comparison, is_summary: bool) -> dict[str, Array]:
        """Return `NET_COLUMNS`, or for a summary only the people who gain or lose any primary service."""
        today, after = comparison.today_bit, comparison.scenario_bit
        gained = self._masks(after, today, only_primary=True)
        lost = self._masks(today, after, only_primary=is_summary)
        if is_summary:
            columns = _gain_and_loss_masks(gained, lost)
        else:
            columns = _masks_by_column(self._masks(today), self._masks(after), gained, lost)
        return {
            name: _people_by_area(spots, self._slots, self._area_count) for name, spots in columns.items()
        }


def net_by_area(
    served: pl.DataFrame,
    places: Places,
    scenario_names: Sequence[str],
    case_names: Sequence[str] = (BASE,),
    period: str = "night",
    summary_only: Container[str] = (),
) -> pl.DataFrame:
    """Return `NET_COLUMNS` for each case, each scenario and each county, whose code is in `key`.

    In daylight the counts of skywave service are not valid, except that `lose_any_secondary` is the loss at 0.1 mV/m.
    """
    served = rows_of(served, period=PERIODS.index(period))
    is_people = places.grid_kind == PEOPLE
    keys = np.unique(places.grid_key[is_people])
    slot_counts = np.ones(len(is_people), np.int64)
    slot_counts[served["place"].filter(served["part"] != WHOLE_PLACE).to_numpy()] = PARTS
    area = np.searchsorted(keys, places.grid_key) * is_people
    slots = PlaceSlots(np.append(0, np.cumsum(slot_counts)), places.fine.population, area)
    parts = []
    for word, comparisons in enumerate(comparisons_by_word(scenario_names, case_names)):
        counter = _AreaCounter(served, word, slots, len(keys))
        is_summary = [comparison.scenario in summary_only for comparison in comparisons]
        with ThreadPoolExecutor(usable_cores()) as pool:
            counts = pool.map(counter.count, comparisons, is_summary)
            for comparison, people in zip(comparisons, counts, strict=True):
                names = {"scenario": pl.lit(comparison.scenario), "case_name": pl.lit(comparison.case_name)}
                parts.append(pl.DataFrame(people).with_columns(key=keys, period=pl.lit(period), **names))
    return pl.concat(parts, how="diagonal")


def net_service_by_area(served: pl.DataFrame, question: ServiceQuestion) -> pl.DataFrame:
    """Return the rows of `net_by_area` for every baseline and period of a study."""
    return pl.concat(
        net_by_area(
            rows_of(served, baseline=baseline),
            group.places,
            group.names,
            group.cases_in(period),
            period,
            group.summary_only,
        )
        for baseline, group in enumerate(question.by_baseline)
        for period in group.periods
    )
