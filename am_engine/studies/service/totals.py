"""Totals service across all channels, counting each person once.

The totals come from the table `served`, which records who receives each station in each trial. A trial is one case,
either today or under one scenario. Two kinds of bit mask keep that table small:

- `bits` has one bit for each trial. If there are too many trials for one integer, they are divided among several, and
  `word` says which of those a row holds.
- `spots` has one bit for each sample point of a block group near the transmitter (see the `spots` module). Its 256
  points need four integers, and `part` says which of those a row holds.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from enum import IntEnum
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.physics.coverage.reception import Reception
from am_engine.physics.coverage.spots import PARTS, SPOTS_PER_PART, WHOLE_PLACE, people_among
from am_engine.rules.case import BASE
from am_engine.runtime import usable_cores
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.common.tables import Chunk, chunk
from am_engine.studies.service.audience import Audience
from am_engine.studies.service.plan import PERIODS, ServiceQuestion

_TRIALS_PER_WORD = 63
_ALL_SPOTS = np.uint64(2**SPOTS_PER_PART - 1)
# The listening totals are summed from these tables, as the service totals are from `served`.
HEARD_TABLES = ("groundwaves_heard", "skywaves_heard")
NET_COLUMNS = (
    *("population", "gain_any_primary", "lose_any_primary", "gain_first_primary", "gain_second_primary"),
    *("lose_only_primary", "lose_any_secondary", "no_primary_before", "no_primary_after"),
    *("only_class_a_before", "only_class_a_after", "only_secondary_before", "only_secondary_after"),
)


class ServiceKind(IntEnum):
    """The kinds of service. `class_a_weaker` is skywave service at night, and groundwave down to 0.1 mV/m otherwise."""

    class_bcd_primary = 0
    class_a_primary = 1
    class_a_weaker = 2


class ServedRows(NamedTuple):
    """The columns of `served`.

    A row covers some `spots` in one `part` of a place, or the entire place if `part` is `WHOLE_PLACE`. `bits` marks the
    trials in which it is served.
    """

    place: Array
    part: Array
    spots: Array
    bits: Array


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


@cache
def _trials_by_word(case_count: int, scenario_count: int) -> list[list[int]]:
    """Return the trial that each bit of each word represents. Trials are numbered consecutively across the cases.

    A word that holds a scenario's trial also holds today's trial for the same case, so that the two can be compared.
    """
    words: list[list[int]] = [[]]
    for today in range(0, case_count * (scenario_count + 1), scenario_count + 1):
        for column in range(today + 1, today + scenario_count + 1):
            if len(words[-1]) + 2 > _TRIALS_PER_WORD:
                words.append([])
            words[-1] += [column] if today in words[-1] else [today, column]
    return words


@kernel
def _pack_served(reception: Reception, trials: Array, only_changes: bool) -> ServedRows:
    """Pack a station's reception into bit masks. Spots of one part that agree in every trial share a row."""
    max_rows = len(reception.places)
    all_trials = (1 << len(trials)) - 1
    places = np.empty(max_rows, np.int32)
    parts = np.empty(max_rows, np.int8)
    spots = np.empty(max_rows, np.uint64)
    row_bits = np.empty(max_rows, np.int64)
    trial_bits = np.zeros(reception.is_served.shape[1], np.int64)
    for bit, trial in enumerate(trials):
        trial_bits[trial] |= 1 << bit
    distinct = np.flatnonzero(trial_bits)
    count = 0
    first = 0  # the first output row of the current place and part
    for row in range(max_rows):
        place, spot = reception.places[row], reception.spots[row]
        bits = 0
        for k in range(len(distinct)):
            bits |= reception.is_served[row, distinct[k]] * trial_bits[distinct[k]]
        if bits == 0 or (only_changes and bits == all_trials):
            continue
        part = WHOLE_PLACE if spot == WHOLE_PLACE else spot // SPOTS_PER_PART
        if first < count and (places[first] != place or parts[first] != part):
            first = count
        match = first
        while match < count and row_bits[match] != bits:
            match += 1
        if match == count:
            places[match] = place
            parts[match] = part
            spots[match] = 0
            row_bits[match] = bits
            count += 1
        spots[match] |= (
            _ALL_SPOTS if spot == WHOLE_PLACE else np.uint64(1) << np.uint64(spot % SPOTS_PER_PART)
        )
    return ServedRows(
        places[:count].copy(), parts[:count].copy(), spots[:count].copy(), row_bits[:count].copy()
    )


def served_chunks(
    audience: Audience, kind: ServiceKind, period: str, trials_by_case: Sequence[Sequence[int]]
) -> list[Chunk]:
    """Return one service's rows of `served`. Each case has today's trial followed by one for each scenario.

    In daylight everyone has dozens of services, so only the people who gain or lose this one are listed.
    """
    trials = np.array(trials_by_case)
    return [
        chunk(
            "served",
            **_pack_served(audience.reception, trials.ravel()[columns], period != "night")._asdict(),
            word=np.int16(word),
            service=np.int8(kind),
            period=np.int8(PERIODS.index(period)),
            frequency_khz=np.int16(audience.service.channel.frequency_khz),
        )
        for word, columns in enumerate(_trials_by_word(len(trials), trials.shape[1] - 1))
    ]


def with_baseline(rows: Chunk, baseline: int) -> Chunk:
    """Add a `baseline` column to a chunk that feeds a total, because each baseline numbers its trials separately."""
    feeds_a_total = rows.table in ("served", *HEARD_TABLES)
    return chunk(rows.table, **rows.columns, baseline=np.int16(baseline)) if feeds_a_total else rows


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
        "population": np.full(len(before.primary), _ALL_SPOTS),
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
    masks: Callable[[int, int], ServiceMasks], slots: PlaceSlots, area_count: int, bits: tuple[int, int]
) -> dict[str, Array]:
    today, after = bits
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

    In daylight only the `gain_any_*` and `lose_any_*` counts are valid, and `lose_any_secondary` is the loss at 0.1 mV/m.
    """
    served = served.filter(period=PERIODS.index(period))
    is_people = places.grid_kind == PEOPLE
    keys = np.unique(places.grid_key[is_people])
    slot_counts = np.ones(len(is_people), np.int64)
    slot_counts[served.filter(pl.col("part") != WHOLE_PLACE)["place"].to_numpy()] = PARTS
    area = np.searchsorted(keys, places.grid_key) * is_people
    slots = PlaceSlots(np.append(0, np.cumsum(slot_counts)), places.fine.population, area)
    parts = []
    for word, columns in enumerate(_trials_by_word(len(case_names), len(scenario_names))):
        *arrays, kind = map(np.array, served.filter(word=word).select(*ServedRows._fields, "service"))
        masks = partial(_service_masks, ServedRows(*arrays), kind, slots.starts)
        count_by_area = partial(_count_by_area, masks, slots, len(keys))
        # Each bit's trial is a case and a position, which is 0 for today and counts the scenarios from 1.
        trials = [divmod(column, len(scenario_names) + 1) for column in columns]
        bit_pairs = [
            (trials.index((case, 0)), bit) for bit, (case, position) in enumerate(trials) if position > 0
        ]
        with ThreadPoolExecutor(usable_cores()) as pool:
            for (_, bit), people in zip(bit_pairs, pool.map(count_by_area, bit_pairs), strict=True):
                case, position = trials[bit]
                names = {
                    "scenario": pl.lit(scenario_names[position - 1]),
                    "case_name": pl.lit(case_names[case]),
                }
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
