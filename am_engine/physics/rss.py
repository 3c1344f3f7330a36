"""Root-sum-square interference with exclusion, by 47 CFR §73.182(k). Exclusion is a fraction: 0.5 is 50%."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from am_engine.runtime.compiled import Array, kernel, leaf, variable

NO_SKIP = variable(-1)


@leaf
def excluding_sum(descending: Array, count: int, exclusion: float, skip: int) -> tuple[float, float, int]:
    """The RSS of the first `count` signals but `skip`, the smallest included, and where inclusion ends."""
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
def rank(signals: Array, floor: float, descending: Array, order: Array) -> int:
    """Sort the signals at or above a floor into `descending`, their places into `order`; give their count."""
    count = 0
    for k in range(len(signals)):
        signal = signals[k]
        if signal >= floor and signal > 0:
            slot = count
            while slot > 0 and descending[slot - 1] < signal:
                descending[slot], order[slot] = descending[slot - 1], order[slot - 1]
                slot -= 1
            descending[slot], order[slot] = signal, k
            count += 1
    return count


@leaf
def _second_largest(signals: Array) -> float:
    first = second = 0.0
    for k in range(len(signals)):
        if signals[k] > second:
            first, second = max(first, signals[k]), min(first, signals[k])
    return second


class Existing(NamedTuple):
    """The interference from existing stations, by station left out and by point."""

    rss_mv_m: Array
    smallest_mv_m: Array  # the smallest signal included
    basis: Array  # the most that was assumed about a signal included


@kernel
def limits_without(signals: Array, ids: Array, bases: Array, left_out: Array, exclusion: float) -> Existing:
    """The RSS at each point with each of some ids left out in turn. `signals` is by point and interferer."""
    shape = len(left_out), len(signals)
    rss_mv_m, smallest_mv_m, basis = np.empty(shape), np.empty(shape), np.zeros(shape, np.int64)
    descending, order = np.empty(len(ids)), np.empty(len(ids), np.int64)
    for p in range(len(signals)):
        # Whichever one signal is left out, the RSS is at least the second largest.
        count = rank(signals[p], exclusion * _second_largest(signals[p]), descending, order)
        everyone = excluding_sum(descending, count, exclusion, NO_SKIP)
        for s in range(len(left_out)):
            skip = NO_SKIP
            for k in range(everyone[2]):
                if ids[order[k]] == left_out[s]:
                    skip = k
            summed = everyone if skip < 0 else excluding_sum(descending, count, exclusion, skip)
            rss_mv_m[s, p], smallest_mv_m[s, p], end = summed
            for k in range(end):
                if k != skip:
                    basis[s, p] = max(basis[s, p], bases[order[k]])
    return Existing(rss_mv_m, smallest_mv_m, basis)


class Listing(NamedTuple):
    """Signals in the order that they are summed, point by point."""

    point: Array
    interferer: Array
    rank: Array
    included: Array
    rss_mv_m: Array


@kernel
def listing(signals: Array, exclusion: float, extra: int) -> Listing:
    """Every signal that counts with any one left out, and a few more. `signals` is by point and interferer."""
    most = signals.size
    point, interferer, place = np.empty(most, np.int64), np.empty(most, np.int64), np.empty(most, np.int64)
    is_included, rss_mv_m = np.empty(most, np.bool_), np.empty(most)
    descending, order = np.empty(signals.shape[1]), np.empty(signals.shape[1], np.int64)
    used = 0
    for p in range(len(signals)):
        count = rank(signals[p], exclusion * _second_largest(signals[p]) / 4, descending, order)
        total, _, included = excluding_sum(descending, count, exclusion, NO_SKIP)
        shown = included
        for skip in range(included):
            shown = max(shown, excluding_sum(descending, count, exclusion, skip)[2])
        for k in range(min(shown + extra, count)):
            point[used], interferer[used], place[used] = p, order[k], k + 1
            is_included[used], rss_mv_m[used] = k < included, total
            used += 1
    return Listing(
        point[:used].copy(),
        interferer[:used].copy(),
        place[:used].copy(),
        is_included[:used].copy(),
        rss_mv_m[:used].copy(),
    )


@dataclass(frozen=True)
class Rss:
    value_mv_m: float
    included_mv_m: tuple[float, ...]


def rss(signals_mv_m: Sequence[float], exclusion: float = 0.5) -> Rss:
    """The root sum square of some interfering signals, with exclusion.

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
    value, _, end = excluding_sum(descending, len(descending), exclusion, NO_SKIP)
    return Rss(value, tuple(descending[:end].tolist()))


def largest_harmless_signal(rss_mv_m: Array | float, smallest_mv_m: Array | float, exclusion: float) -> Array:
    """§73.182(k)(4): how strong a new signal may be without raising the RSS."""
    return np.minimum(exclusion * rss_mv_m, smallest_mv_m)
