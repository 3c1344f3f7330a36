"""The interference limit at a point, by 47 CFR §73.182(k), in each of several situations at once.

A "situation" is one set of powers for the interferers: today's, or those after a scenario. All share the paths.
"""

import math
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array, kernel, leaf, routine
from am_engine.contours import Groundwaves, reach_bound_km
from am_engine.emitters import field_bound, radiation_terms
from am_engine.geodesy import Vector, bearing_deg, path_to, point_at
from am_engine.groundwave import factor_bound, groundwave_factor
from am_engine.rss import excluding_sum
from am_engine.skywave import interfering_path

AT_50_PCT, AT_0_PCT = 0, 1
# A groundwave that never reaches this share of the least usable field is left out.
_NEGLIGIBLE = 0.03


class Interference(NamedTuple):
    """The interferers on a channel and its two neighbours; those of `channels[s]` are `starts[s]` to `starts[s + 1]`."""

    channels: tuple[Groundwaves, Groundwaves, Groundwaves]
    starts: Array
    rows: Array
    ratio: Array
    power_kw: Array  # by situation and interferer
    before: Array  # for each situation, the one that it adds interference to
    by_skywave: bool


class PointLimits(NamedTuple):
    """What `work_limits` finds, and its room to work in."""

    is_wanted: Array  # by situation; one that is needs its `before` too
    limit_mv_m: Array  # by situation and exclusion
    culprit: Array  # by situation: the interferer whose contribution grew most, or -1
    terms: Array
    squares: Array
    strongest: Array


class Reach(NamedTuple):
    """How far a groundwave level can reach, the interferers heard within that, and the limits at the site."""

    radius_km: float
    heard: Array
    site_limit_mv_m: Array


@kernel
def new_point_limits(interference: Interference) -> PointLimits:
    situations, count = interference.power_kw.shape
    return PointLimits(
        np.ones(situations, np.bool_),
        np.empty((situations, 2)),
        np.empty(situations, np.int64),
        np.zeros((3, count)),
        np.zeros((situations, count)),
        np.empty(count),
    )


@leaf
def _contribution_terms(interference: Interference, heard: Array, point: Vector, terms: Array) -> None:
    """The terms of `emitters` for each contribution: the 10% skywave or the groundwave, times its ratio."""
    n = 0
    for s in range(3):
        waves = interference.channels[s]
        while n < len(heard) and heard[n] < interference.starts[s + 1]:
            j = interference.rows[heard[n]]
            if interference.by_skywave:
                factor, (a, b, c) = interfering_path(waves.emitters, j, point)
            else:
                distance_km, sine, cosine = path_to(waves.emitters.frames, j, point)
                factor = groundwave_factor(waves.profiles, waves.site[j], distance_km, sine, cosine)
                a, b, c = radiation_terms(waves.emitters, j, sine, cosine, 0.0)
            scale = (factor * interference.ratio[heard[n]]) ** 2
            terms[0, n], terms[1, n], terms[2, n] = a * scale, b * scale, c * scale
            n += 1


@leaf
def _rss_at_50_pct(squares: Array, situation: int, count: int, largest: float, strongest: Array) -> float:
    # A signal under half the largest is excluded whatever the others are, so it need not be sorted.
    kept = 0
    for k in range(count):
        if squares[situation, k] > 0 and 4 * squares[situation, k] >= largest:
            slot, signal = kept, math.sqrt(squares[situation, k])
            while slot > 0 and strongest[slot - 1] < signal:
                strongest[slot] = strongest[slot - 1]
                slot -= 1
            strongest[slot], kept = signal, kept + 1
    return excluding_sum(strongest, kept, 0.5, -1)[0]


@routine
def work_limits(interference: Interference, heard: Array, point: Vector, out: PointLimits) -> None:
    """Fill in the limit at a point in each situation, in mV/m. `heard` lists the interferers."""
    _contribution_terms(interference, heard, point, out.terms)
    is_wanted, limit_mv_m, culprit, terms, squares, strongest = out
    for situation in range(len(interference.before)):
        if not is_wanted[situation]:
            continue
        # The square of each contribution, at this situation's powers.
        before, total, largest, growth = interference.before[situation], 0.0, 0.0, 0.0
        culprit[situation] = -1
        for k in range(len(heard)):
            kw = interference.power_kw[situation, heard[k]]
            square = max(terms[0, k] * kw, terms[1, k] * kw + terms[2, k]) if kw > 0 else 0.0
            squares[situation, k], total, largest = square, total + square, max(largest, square)
            if square - squares[before, k] > growth:
                growth, culprit[situation] = square - squares[before, k], heard[k]
        # (k)(1): 50% exclusion. (k)(5): more interference may push a signal out, but never lowers a limit.
        rss_mv_m = _rss_at_50_pct(squares, situation, len(heard), largest, strongest)
        if before != situation:
            rss_mv_m = max(rss_mv_m, limit_mv_m[before, AT_50_PCT])
        limit_mv_m[situation, AT_50_PCT] = rss_mv_m
        # (k)(3): 0% exclusion.
        limit_mv_m[situation, AT_0_PCT] = math.sqrt(total)


@leaf
def _strongest_toward(waves: Groundwaves, j: int, site: Vector, radius_km: float) -> float:
    """No groundwave factor of emitter `j` within a distance of a site is higher."""
    distance_km, sine, cosine = path_to(waves.emitters.frames, j, site)
    spread_deg = math.degrees(math.asin(radius_km / distance_km)) if radius_km < distance_km else 180.0
    nearest_km = max(distance_km - radius_km, 0.0)
    return factor_bound(waves.profiles, waves.site[j], nearest_km, bearing_deg(sine, cosine), spread_deg)


@kernel
def heard_within(
    interference: Interference, others: Array, site: Vector, radius_km: float, level_mv_m: float
) -> Array:
    """Of the other stations, those whose signal can matter within a distance of a site."""
    heard, count = np.empty(len(others), np.int64), 0
    for s in range(3):
        waves = interference.channels[s]
        for k in range(interference.starts[s], interference.starts[s + 1]):
            j, most_kw = interference.rows[k], 0.0
            for situation in range(len(interference.before)):
                most_kw = max(most_kw, interference.power_kw[situation, k])
            if not others[k] or most_kw == 0:
                continue
            if not interference.by_skywave:
                factor = _strongest_toward(waves, j, site, radius_km) * interference.ratio[k]
                if factor * field_bound(waves.emitters, j, most_kw) < _NEGLIGIBLE * level_mv_m:
                    continue
            heard[count], count = k, count + 1
    return heard[:count]


@kernel
def primary_reach(
    waves: Groundwaves, i: int, power_kw: float, level_mv_m: float, interference: Interference, others: Array
) -> Reach:
    site, at_site = point_at(waves.emitters.frames, i), new_point_limits(interference)
    radius_km = reach_bound_km(waves, i, power_kw, level_mv_m)
    heard = heard_within(interference, others, site, radius_km, level_mv_m)
    work_limits(interference, heard, site, at_site)
    return Reach(radius_km, heard, at_site.limit_mv_m)
