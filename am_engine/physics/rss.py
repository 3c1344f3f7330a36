"""Root-sum-square (RSS) interference with exclusion, under 47 CFR §73.182(k). Exclusion is a fraction: 0.5 is 50%."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from am_engine.runtime.compiled import Array, inner_leaf, kernel, leaf, variable

NO_SKIP = variable(-1)


@leaf
def rss_with_exclusion(
    descending: Array, count: int, exclusion: float, skip: int
) -> tuple[float, float, int]:
    """Calculate the RSS of the first `count` signals, leaving out the one at index `skip`.

    Returns the RSS, the smallest signal included, and the index at which exclusion begins.
    """
    total = smallest = 0.0
    for k in range(count):
        if k == skip:
            continue
        signal = descending[k]
        if signal <= 0 or signal * signal < exclusion * exclusion * total:
            return math.sqrt(total), smallest, k
        total += signal * signal
        smallest = signal
    return math.sqrt(total), smallest, count


@leaf
def sort_signals(signals: Array, floor: float, descending: Array, order: Array) -> int:
    """Sort the signals at or above `floor` into `descending` and their indexes into `order`, and return their count."""
    count = 0
    for k in range(len(signals)):
        signal = signals[k]
        if signal >= floor and signal > 0:
            slot = count
            while slot > 0 and descending[slot - 1] < signal:
                descending[slot] = descending[slot - 1]
                order[slot] = order[slot - 1]
                slot -= 1
            descending[slot] = signal
            order[slot] = k
            count += 1
    return count


@inner_leaf
def _second_largest(signals: Array) -> float:
    first = second = 0.0
    for k in range(len(signals)):
        if signals[k] > second:
            first, second = max(first, signals[k]), min(first, signals[k])
    return second


class ExistingRss(NamedTuple):
    """The interference from existing stations, indexed by the station that is left out and by point."""

    rss_mv_m: Array
    smallest_mv_m: Array  # the smallest signal included
    basis: Array  # the highest `Basis` of any signal included


@kernel
def rss_omitting_each(
    signals: Array, ids: Array, bases: Array, left_out: Array, exclusion: float
) -> ExistingRss:
    """Calculate the RSS at each point, omitting each of the IDs in `left_out` in turn.

    `signals` is indexed by point and interferer.
    """
    shape = len(left_out), len(signals)
    rss_mv_m = np.empty(shape)
    smallest_mv_m = np.empty(shape)
    basis = np.zeros(shape, np.int64)
    descending = np.empty(len(ids))
    order = np.empty(len(ids), np.int64)
    for p in range(len(signals)):
        # Whichever one signal is left out, the RSS is at least the second largest.
        count = sort_signals(signals[p], exclusion * _second_largest(signals[p]), descending, order)
        full_sum = rss_with_exclusion(descending, count, exclusion, NO_SKIP)
        for s in range(len(left_out)):
            skip = NO_SKIP
            for k in range(full_sum[2]):
                if ids[order[k]] == left_out[s]:
                    skip = k
            result = full_sum if skip < 0 else rss_with_exclusion(descending, count, exclusion, skip)
            rss_mv_m[s, p], smallest_mv_m[s, p], end = result
            for k in range(end):
                if k != skip:
                    basis[s, p] = max(basis[s, p], bases[order[k]])
    return ExistingRss(rss_mv_m, smallest_mv_m, basis)


class RssListing(NamedTuple):
    """The signals at each point, in the order in which they enter the RSS."""

    point: Array
    interferer: Array
    rank: Array
    included: Array
    rss_mv_m: Array


@kernel
def list_contributions(signals: Array, exclusion: float, extra: int) -> RssListing:
    """List every signal that enters the RSS when any one signal is left out, and up to `extra` more.

    `signals` is indexed by point and interferer.
    """
    capacity = signals.size
    point = np.empty(capacity, np.int64)
    interferer = np.empty(capacity, np.int64)
    ranks = np.empty(capacity, np.int64)
    is_included = np.empty(capacity, np.bool_)
    rss_mv_m = np.empty(capacity)
    descending = np.empty(signals.shape[1])
    order = np.empty(signals.shape[1], np.int64)
    row_count = 0
    for p in range(len(signals)):
        count = sort_signals(signals[p], exclusion * _second_largest(signals[p]) / 4, descending, order)
        total, _, included_count = rss_with_exclusion(descending, count, exclusion, NO_SKIP)
        listed_count = included_count
        for skip in range(included_count):
            listed_count = max(listed_count, rss_with_exclusion(descending, count, exclusion, skip)[2])
        for k in range(min(listed_count + extra, count)):
            point[row_count] = p
            interferer[row_count] = order[k]
            ranks[row_count] = k + 1
            is_included[row_count] = k < included_count
            rss_mv_m[row_count] = total
            row_count += 1
    return RssListing(
        point[:row_count].copy(),
        interferer[:row_count].copy(),
        ranks[:row_count].copy(),
        is_included[:row_count].copy(),
        rss_mv_m[:row_count].copy(),
    )


@dataclass(frozen=True)
class Rss:
    value_mv_m: float
    included_mv_m: tuple[float, ...]


def rss(signals_mv_m: Sequence[float], exclusion: float = 0.5) -> Rss:
    """Calculate the root sum square of some interfering signals, with exclusion.

    Parameters
    ----------
    signals_mv_m : sequence of float
        Each interferer's 10% skywave times its protection ratio, in mV/m, in any order.
    exclusion : float
        A signal under this fraction of the RSS of the stronger ones is left out: 0.5 for coverage, 0.25 for
        protection, 0 for none.

    Returns
    -------
    Rss
        The RSS and the signals included, strongest first, in mV/m.

    Notes
    -----
    47 CFR §73.182(k)(1) to (3).
    """
    descending = np.array(sorted(signals_mv_m, reverse=True), float)
    value, _, end = rss_with_exclusion(descending, len(descending), exclusion, NO_SKIP)
    return Rss(value, tuple(descending[:end].tolist()))


def max_new_signal_mv_m(rss_mv_m: Array | float, smallest_mv_m: Array | float, exclusion: float) -> Array:
    """Return the strongest new signal, in mV/m, that does not increase the RSS (§73.182(k)(4))."""
    return np.minimum(exclusion * rss_mv_m, smallest_mv_m)
