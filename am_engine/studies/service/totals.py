"""Service across all channels, with each person counted once."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from enum import IntEnum
from functools import cache, partial
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.physics.coverage.reception import Reception
from am_engine.physics.coverage.spots import WHOLE, WORD_BITS, WORDS, people_among
from am_engine.rules.case import BASE
from am_engine.runtime import usable_cores
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.common.tables import Chunk, chunk
from am_engine.studies.service.audience import Audience
from am_engine.studies.service.plan import PERIODS, ServiceQuestion

_BITS_A_WORD = 63
_EVERY_SPOT = np.uint64(2**WORD_BITS - 1)
# The listening totals are summed from these, as the service totals are from `served`.
HEARD_TABLES = ("groundwaves_heard", "skywaves_heard")
NET_COLUMNS = (
    *("population", "gain_any_primary", "lose_any_primary", "gain_first_primary", "gain_second_primary"),
    *("lose_only_primary", "lose_any_secondary", "no_primary_before", "no_primary_after"),
    *("only_class_a_before", "only_class_a_after", "only_secondary_before", "only_secondary_after"),
)


class Kind(IntEnum):
    """`class_a_weaker` is the skywave at night, and otherwise the groundwave down to 0.1 mV/m."""

    local_primary = 0
    class_a_primary = 1
    class_a_weaker = 2


class Served(NamedTuple):
    """Rows of `served`: some `spots` of one `part` of a place, or all of a WHOLE one, and its trials as `bits`."""

    place: Array
    part: Array
    spots: Array
    bits: Array


class Sets(NamedTuple):
    """Who has a primary service, two, a local one, or a weaker one: each as the bits of some spots, by slot."""

    primary: Array
    two_primary: Array
    local: Array
    weaker: Array


class Slots(NamedTuple):
    """Place k has the slots `starts[k]` to `starts[k + 1]`: one, or one for each part if any station divides it."""

    starts: Array
    population: Array
    area: Array


@cache
def _words(cases: int, scenarios: int) -> list[list[int]]:
    """The trials, counted through every case, behind each word's bits. A scenario shares a word with its today."""
    words: list[list[int]] = [[]]
    for today in range(0, cases * (scenarios + 1), scenarios + 1):
        for column in range(today + 1, today + scenarios + 1):
            if len(words[-1]) + 2 > _BITS_A_WORD:
                words.append([])
            words[-1] += [column] if today in words[-1] else [today, column]
    return words


@kernel
def _as_served(found: Reception, trials: Array, only_changes: bool) -> Served:
    """The spots of one part that agree in every trial share a row."""
    most, used, first, same = len(found.places), 0, 0, (1 << len(trials)) - 1
    places, parts = np.empty(most, np.int32), np.empty(most, np.int8)
    spots, bits_of = np.empty(most, np.uint64), np.empty(most, np.int64)
    bits_of_trial = np.zeros(found.is_served.shape[1], np.int64)
    for bit, trial in enumerate(trials):
        bits_of_trial[trial] |= 1 << bit
    distinct = np.flatnonzero(bits_of_trial)
    for row in range(most):
        bits, place, spot = 0, found.places[row], found.spots[row]
        for k in range(len(distinct)):
            bits |= found.is_served[row, distinct[k]] * bits_of_trial[distinct[k]]
        if bits == 0 or (only_changes and bits == same):
            continue
        part = WHOLE if spot == WHOLE else spot // WORD_BITS
        if first < used and (places[first] != place or parts[first] != part):
            first = used
        at = first
        while at < used and bits_of[at] != bits:
            at += 1
        if at == used:
            places[at], parts[at], spots[at], bits_of[at], used = place, part, 0, bits, used + 1
        spots[at] |= _EVERY_SPOT if spot == WHOLE else np.uint64(1) << np.uint64(spot % WORD_BITS)
    return Served(places[:used].copy(), parts[:used].copy(), spots[:used].copy(), bits_of[:used].copy())


def served_chunks(
    audience: Audience, kind: Kind, period: str, trials_by_case: Sequence[Sequence[int]]
) -> list[Chunk]:
    """Who has one service. Each case's trials are today's and then each scenario's.

    In daylight everyone has dozens, so only those who gain or lose it are listed.
    """
    trials = np.array(trials_by_case)
    return [
        chunk(
            "served",
            **_as_served(audience.found, trials.ravel()[columns], period != "night")._asdict(),
            word=np.int16(word),
            service=np.int8(kind),
            period=np.int8(PERIODS.index(period)),
            frequency_khz=np.int16(audience.service.channel.frequency_khz),
        )
        for word, columns in enumerate(_words(len(trials), trials.shape[1] - 1))
    ]


def of_baseline(part: Chunk, number: int) -> Chunk:
    """Each baseline's scenarios have words of their own, so a chunk that feeds a total says whose it is."""
    feeds_a_total = part.table in ("served", *HEARD_TABLES)
    return chunk(part.table, **part.columns, baseline=np.int16(number)) if feeds_a_total else part


@kernel
def _sets(served: Served, kind: Array, starts: Array, bit: int, unless_bit: int) -> Sets:
    """Of the services that a row has in one trial, and lacks in another unless that is -1."""
    primary, two_primary, local, weaker = np.zeros((4, starts[-1]), np.uint64)
    for k in range(len(kind)):
        if not served.bits[k] >> bit & 1 or (unless_bit >= 0 and served.bits[k] >> unless_bit & 1):
            continue
        first, end, spots = starts[served.place[k]], starts[served.place[k] + 1], served.spots[k]
        if served.part[k] != WHOLE:
            first, end = first + served.part[k], first + served.part[k] + 1
        for slot in range(first, end):
            if kind[k] == Kind.class_a_weaker:
                weaker[slot] |= spots
                continue
            two_primary[slot] |= primary[slot] & spots
            primary[slot] |= spots
            if kind[k] == Kind.local_primary:
                local[slot] |= spots
    return Sets(primary, two_primary, local, weaker)


def _facts(before: Sets, after: Sets, gained: Sets, lost: Sets) -> dict[str, Array]:
    """The spots that count toward each of `NET_COLUMNS`."""
    return {
        "population": np.full(len(before.primary), _EVERY_SPOT),
        "gain_any_primary": gained.primary,
        "lose_any_primary": lost.primary,
        "gain_first_primary": ~before.primary & after.primary,
        "gain_second_primary": before.primary & ~before.two_primary & after.two_primary,
        "lose_only_primary": before.primary & ~after.primary,
        "lose_any_secondary": lost.weaker,
        "no_primary_before": ~before.primary,
        "no_primary_after": ~after.primary,
        "only_class_a_before": before.primary & ~before.local,
        "only_class_a_after": after.primary & ~after.local,
        "only_secondary_before": ~before.primary & before.weaker,
        "only_secondary_after": ~after.primary & after.weaker,
    }


@kernel
def _people_by_area(spots: Array, slots: Slots, areas: int) -> Array:
    people, (starts, population, area) = np.zeros(areas, np.int64), slots
    for place in range(len(population)):
        for slot in range(starts[place], starts[place + 1] if population[place] else 0):
            if spots[slot] and starts[place + 1] - starts[place] == 1:
                people[area[place]] += population[place]
            elif spots[slot]:
                people[area[place]] += people_among(spots[slot], slot - starts[place], population[place])
    return people


def _by_area(
    sets: Callable[[int, int], Sets], slots: Slots, areas: int, bits: tuple[int, int]
) -> dict[str, Array]:
    today, after = bits
    facts = _facts(sets(today, -1), sets(after, -1), sets(after, today), sets(today, after))
    return {name: _people_by_area(spots, slots, areas) for name, spots in facts.items()}


def net_by_area(
    served: pl.DataFrame,
    places: Places,
    scenario_names: Sequence[str],
    case_names: Sequence[str] = (BASE,),
    period: str = "night",
) -> pl.DataFrame:
    """`NET_COLUMNS` for each case, each scenario and each `key` of the places that have people.

    In daylight only the gains and losses of any service hold, and `lose_any_secondary` is the loss at 0.1 mV/m.
    """
    served, is_people = served.filter(period=PERIODS.index(period)), places.grid_kind == PEOPLE
    keys, widths = np.unique(places.grid_key[is_people]), np.ones(len(is_people), np.int64)
    widths[served.filter(pl.col("part") != WHOLE)["place"].to_numpy()] = WORDS
    area = np.searchsorted(keys, places.grid_key) * is_people
    slots = Slots(np.append(0, np.cumsum(widths)), places.fine.population, area)
    words, parts = _words(len(case_names), len(scenario_names)), []
    for word, columns in enumerate(words):
        *arrays, kind = map(np.array, served.filter(word=word).select(*Served._fields, "service"))
        sets = partial(_sets, Served(*arrays), kind, slots.starts)
        by_area = partial(_by_area, sets, slots, len(keys))
        wanted = [divmod(column, len(scenario_names) + 1) for column in columns]
        bits = [(wanted.index((case, 0)), bit) for bit, (case, after) in enumerate(wanted) if after]
        with ThreadPoolExecutor(usable_cores()) as pool:
            for (_, bit), people in zip(bits, pool.map(by_area, bits), strict=True):
                case, after = wanted[bit]
                names = {"scenario": pl.lit(scenario_names[after - 1]), "case_name": pl.lit(case_names[case])}
                parts.append(pl.DataFrame(people).with_columns(key=keys, period=pl.lit(period), **names))
    return pl.concat(parts)


def net_of(served: pl.DataFrame, question: ServiceQuestion) -> pl.DataFrame:
    """The same for a whole question, in each of its periods."""
    return pl.concat(
        net_by_area(served.filter(baseline=number), part.places, part.names, part.cases_in(period), period)
        for number, part in enumerate(question.by_baseline)
        for period in part.periods
    )
