"""Night service across all channels, with each person counted once."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from enum import IntEnum
from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.rules.case import BASE
from am_engine.runtime import usable_cores
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.common.tables import Chunk, chunk
from am_engine.studies.service.audience import Audience
from am_engine.studies.service.plan import ServiceQuestion

_BITS_A_WORD = 63
NET_COLUMNS = (
    *("population", "gain_any_primary", "lose_any_primary", "gain_first_primary", "gain_second_primary"),
    *("lose_only_primary", "lose_any_secondary", "no_primary_before", "no_primary_after"),
    *("only_class_a_before", "only_class_a_after", "only_secondary_before", "only_secondary_after"),
)


class Kind(IntEnum):
    local_primary = 0
    class_a_primary = 1
    class_a_secondary = 2


class Served(NamedTuple):
    """One word of the table `served`."""

    place: Array
    bits: Array
    kind: Array


class Counts(NamedTuple):
    """Numbers of services, by kind and place."""

    before: Array
    after: Array
    gained: Array
    lost: Array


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
def _as_bits(is_served: Array, trials: Array) -> Array:
    bits = np.zeros(len(is_served), np.int64)
    for row in range(len(is_served)):
        for bit, trial in enumerate(trials):
            bits[row] |= np.int64(is_served[row, trial]) << bit
    return bits


def served_chunks(audience: Audience, kind: Kind, trials_by_case: Sequence[Sequence[int]]) -> list[Chunk]:
    """Who has one night service, as bits. Each case's trials are today's and then each scenario's."""
    trials, chunks = np.array(trials_by_case), []
    for word, columns in enumerate(_words(len(trials), trials.shape[1] - 1)):
        bits = _as_bits(audience.found.is_served, trials.ravel()[columns])
        chunks.append(
            chunk(
                "served",
                place=audience.places[bits > 0].astype(np.int32),
                bits=bits[bits > 0],
                word=np.int16(word),
                service=np.int8(kind),
                frequency_khz=np.int16(audience.service.channel.frequency_khz),
            )
        )
    return chunks


def of_baseline(part: Chunk, number: int) -> Chunk:
    """Each baseline's scenarios have words of their own, so a chunk of `served` says whose it is."""
    return chunk("served", **part.columns, baseline=np.int16(number)) if part.table == "served" else part


@kernel
def _count(served: Served, today_bit: int, after_bit: int, places: int) -> Counts:
    place, bits, kind = served
    before, after, gained, lost = np.zeros((4, 3, places), np.int16)
    for k in range(len(place)):
        had, has, where = bits[k] >> today_bit & 1, bits[k] >> after_bit & 1, (kind[k], place[k])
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


def net_by_area(
    served: pl.DataFrame, places: Places, scenario_names: Sequence[str], case_names: Sequence[str] = (BASE,)
) -> pl.DataFrame:
    """`NET_COLUMNS` for each case, each scenario and each `key` of the places that have people."""
    is_people, population = places.grid_kind == PEOPLE, places.fine.population
    keys = np.unique(places.grid_key[is_people])
    area = np.searchsorted(keys, places.grid_key) * is_people
    words = _words(len(case_names), len(scenario_names))
    by_word = [
        Served(*map(np.array, served.filter(word=word).select("place", "bits", "service")))
        for word in range(len(words))
    ]

    def by_area(word: int, column: int) -> pl.DataFrame:
        (case, after), bit_of = divmod(column, len(scenario_names) + 1), words[word].index
        facts = _facts(_count(by_word[word], bit_of(column - after), bit_of(column), len(population)))
        people = {name: _people_by_area(fact, population, area, len(keys)) for name, fact in facts.items()}
        names = {"scenario": pl.lit(scenario_names[after - 1]), "case_name": pl.lit(case_names[case])}
        return pl.DataFrame(people).with_columns(key=keys, **names)

    wanted = [
        (k, column) for k, word in enumerate(words) for column in word if column % (len(scenario_names) + 1)
    ]
    with ThreadPoolExecutor(usable_cores()) as pool:
        return pl.concat(list(pool.map(by_area, *zip(*wanted, strict=True))))


def net_of(served: pl.DataFrame, question: ServiceQuestion) -> pl.DataFrame:
    """The same for a whole question."""
    return pl.concat(
        net_by_area(served.filter(baseline=number), part.places, part.names, part.case_names)
        for number, part in enumerate(question.by_baseline)
    )
