"""Builds the table `served`, which records who receives each station in each trial.

A trial is one case, either today or under one scenario. Two kinds of bit mask keep the table small:

- `bits` has one bit for each trial. If there are too many trials for one integer, they are divided among several, and
  `word` says which of those a row holds.
- `spots` has one bit for each sample point of a block group near the transmitter (see the `spots` module). Its 256
  points need four integers, and `part` says which of those a row holds.
"""

from collections.abc import Sequence
from enum import IntEnum
from functools import cache
from typing import NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.coverage.reception import Reception
from am_engine.physics.coverage.spots import SPOTS_PER_PART, WHOLE_PLACE
from am_engine.rules.options import PERIODS
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.common.tables import Chunk, chunk
from am_engine.studies.service.audience import Audience

_TRIALS_PER_WORD = 63
ALL_SPOTS = np.uint64(2**SPOTS_PER_PART - 1)
# The listening totals are summed from these tables, as the service totals are from `served`.
HEARD_TABLES = ("groundwaves_heard", "skywaves_heard")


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


class Comparison(NamedTuple):
    """One scenario in one case, with the bits that hold its trial and today's."""

    scenario: str
    case_name: str
    today_bit: int
    scenario_bit: int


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


def comparisons_by_word(scenario_names: Sequence[str], case_names: Sequence[str]) -> list[list[Comparison]]:
    """Return the comparisons that can be made from the rows of each word."""
    words = []
    for columns in _trials_by_word(len(case_names), len(scenario_names)):
        # Each bit's trial is a case and a position, which is 0 for today and counts the scenarios from 1.
        trials = [divmod(column, len(scenario_names) + 1) for column in columns]
        words.append(
            [
                Comparison(scenario_names[position - 1], case_names[case], trials.index((case, 0)), bit)
                for bit, (case, position) in enumerate(trials)
                if position > 0
            ]
        )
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
        spots[match] |= ALL_SPOTS if spot == WHOLE_PLACE else np.uint64(1) << np.uint64(spot % SPOTS_PER_PART)
    return ServedRows(
        places[:count].copy(), parts[:count].copy(), spots[:count].copy(), row_bits[:count].copy()
    )


def served_chunks(
    audience: Audience, kind: ServiceKind, period: str, trials_by_case: Sequence[Sequence[int]]
) -> list[Chunk]:
    """Return one service's rows of `served`. Each case has today's trial followed by one for each scenario.

    In daylight, a Class A station's groundwave down to 0.1 mV/m is needed only for its losses, so only the people who
    gain or lose it are listed.
    """
    trials = np.array(trials_by_case)
    channel = audience.service.channel
    only_changes = period != "night" and kind == ServiceKind.class_a_weaker
    return [
        chunk(
            "served",
            **_pack_served(audience.reception, trials.ravel()[columns], only_changes)._asdict(),
            served_by=np.int32(channel.facility_id[audience.service.row]),
            word=np.int16(word),
            service=np.int8(kind),
            period=np.int8(PERIODS.index(period)),
            frequency_khz=np.int16(channel.frequency_khz),
        )
        for word, columns in enumerate(_trials_by_word(len(trials), trials.shape[1] - 1))
    ]


def with_baseline(rows: Chunk, baseline: int) -> Chunk:
    """Add a `baseline` column to a chunk that feeds a total, because each baseline numbers its trials separately."""
    feeds_a_total = rows.table in ("served", *HEARD_TABLES)
    return chunk(rows.table, **rows.columns, baseline=np.int16(baseline)) if feeds_a_total else rows


def rows_of(served: pl.DataFrame, **values: int) -> pl.DataFrame:
    """Filter the table by its columns' values. If every row matches, as is usual, the table is not copied."""
    matches = served.select(
        pl.all_horizontal(pl.col(name) == value for name, value in values.items())
    ).to_series()
    return served if matches.all() else served.filter(matches)
