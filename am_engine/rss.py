"""Root-sum-square interference with exclusion, by 47 CFR §73.182(k). Exclusion is a fraction: 0.5 is 50%."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from am_engine.compiled import Array, kernel, leaf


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


@kernel
def limits_without(signals: Array, ids: Array, bases: Array, left_out: Array, exclusion: float) -> Array:
    """The RSS at each point with each station's own signal left out.

    `signals` is by point and interferer. The result is by quantity (the RSS, the smallest signal included,
    the highest basis included), by id in `left_out`, and by point.
    """
    result = np.empty((3, len(left_out), len(signals)))
    descending, order = np.empty(len(ids)), np.empty(len(ids), np.int64)
    for p in range(len(signals)):
        # Whichever one signal is left out, the RSS is at least the second largest.
        count = rank(signals[p], exclusion * _second_largest(signals[p]), descending, order)
        everyone = excluding_sum(descending, count, exclusion, -1)
        for s in range(len(left_out)):
            skip = -1
            for k in range(everyone[2]):
                if ids[order[k]] == left_out[s]:
                    skip = k
            total, smallest, end = everyone if skip < 0 else excluding_sum(descending, count, exclusion, skip)
            basis = 0
            for k in range(end):
                if k != skip:
                    basis = max(basis, bases[order[k]])
            result[0, s, p], result[1, s, p], result[2, s, p] = total, smallest, basis
    return result


@kernel
def listings(signals: Array, exclusion: float, extra: int) -> Array:
    """Rows of (point, interferer, rank, included, RSS): all that count with any one left out, and a few more."""
    rows = np.empty((signals.size, 5))
    descending, order = np.empty(signals.shape[1]), np.empty(signals.shape[1], np.int64)
    used = 0
    for p in range(len(signals)):
        count = rank(signals[p], exclusion * _second_largest(signals[p]) / 4, descending, order)
        total, _, included = excluding_sum(descending, count, exclusion, -1)
        shown = included
        for skip in range(included):
            shown = max(shown, excluding_sum(descending, count, exclusion, skip)[2])
        for k in range(min(shown + extra, count)):
            rows[used, 0], rows[used, 1], rows[used, 2] = p, order[k], k + 1
            rows[used, 3], rows[used, 4] = k < included, total
            used += 1
    return rows[:used]


@dataclass(frozen=True)
class Rss:
    value_mv_m: float
    included_mv_m: tuple[float, ...]


def rss(signals_mv_m: Sequence[float], exclusion: float = 0.5) -> Rss:
    """§73.182(k)(1) to (3)."""
    descending = np.array(sorted(signals_mv_m, reverse=True), float)
    value, _, end = excluding_sum(descending, len(descending), exclusion, -1)
    return Rss(value, tuple(descending[:end].tolist()))


def largest_harmless_signal(rss_mv_m: Array | float, smallest_mv_m: Array | float, exclusion: float) -> Array:
    """§73.182(k)(4): how strong a new signal may be without raising the RSS."""
    return np.minimum(exclusion * rss_mv_m, smallest_mv_m)


def comparative_rss(
    existing_mv_m: Sequence[float],
    new_mv_m: float,
    exclusion: float = 0.5,
    replaces_mv_m: float | None = None,
) -> float:
    """§73.182(k)(5) and (6): the RSS with a new or raised signal, dropping none that was included."""
    before = rss(existing_mv_m, exclusion)
    kept = list(before.included_mv_m)
    if replaces_mv_m is not None and replaces_mv_m in kept:
        kept.remove(replaces_mv_m)
    elif kept and new_mv_m < exclusion * before.value_mv_m and new_mv_m <= kept[-1]:
        return before.value_mv_m
    return math.hypot(new_mv_m, *kept)
