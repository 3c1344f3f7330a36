"""The interference limit at a point, by 47 CFR §73.182(k), in each of several situations at once.

A "situation" is one set of powers for the interferers: today's, or those after a scenario. All share the paths.
"""

import math
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.emitters import radiation_terms
from am_engine.physics.geodesy import Vector, path_to
from am_engine.physics.groundwave import groundwave_factor
from am_engine.physics.rss import NO_SKIP, excluding_sum
from am_engine.physics.skywave import interfering_path
from am_engine.runtime.compiled import Array, leaf, routine

AT_50_PCT, AT_0_PCT = 0, 1
_TOTAL, _LARGEST = 0, 1


class Interference(NamedTuple):
    """The interferers on a channel and its two neighbours; those of `channels[s]` are `starts[s]` to `starts[s + 1]`."""

    channels: tuple[Groundwaves, Groundwaves, Groundwaves]
    starts: Array
    rows: Array
    ratio: Array
    power_kw: Array  # by interferer and situation
    before: Array  # for each situation, the one that it adds interference to
    by_skywave: bool  # at night, when groundwaves do not count
    daytime_skywave: float  # otherwise the diurnal factor of the co-channel skywaves, §73.185(f)
    has_groundwave: Array  # by interferer: whether it is near enough to have been traced


class PointLimits(NamedTuple):
    """What `work_limits` finds, and its room to work in."""

    is_wanted: Array  # by situation; one that is needs its `before` too
    limit_mv_m: Array  # by situation and exclusion
    smallest_mv_m: Array  # by situation: the smallest contribution that 50% exclusion includes
    squares: Array  # of the contributions, by interferer heard and situation
    terms: Array
    sums: Array
    leaders: Array
    strongest: Array


def new_point_limits(interference: Interference) -> PointLimits:
    count, situations = interference.power_kw.shape
    return PointLimits(
        is_wanted=np.ones(situations, np.bool_),
        limit_mv_m=np.empty((situations, 2)),
        smallest_mv_m=np.empty(situations),
        squares=np.empty((count, situations)),
        terms=np.empty((count, 3)),
        sums=np.empty((2, situations)),
        leaders=np.empty(count, np.int64),
        strongest=np.empty(count),
    )


@leaf
def _scaled(terms: Vector, factor: float) -> Vector:
    return terms[0] * factor**2, terms[1] * factor**2, terms[2] * factor**2


@leaf
def _contribution_terms(interference: Interference, in_reach: Array, point: Vector, terms: Array) -> None:
    """The terms of `emitters` for each contribution: its 10% skywave and groundwave, as powers, times its ratio."""
    n = 0
    for s in range(3):
        waves = interference.channels[s]
        skywave = 1.0 if interference.by_skywave else interference.daytime_skywave * (s == 0)
        while n < len(in_reach) and in_reach[n] < interference.starts[s + 1]:
            j, ratio = interference.rows[in_reach[n]], interference.ratio[in_reach[n]]
            sky = ground = 0.0, 0.0, 0.0
            if skywave > 0:
                factor, radiated = interfering_path(waves.emitters, j, point)
                sky = _scaled(radiated, factor * skywave * ratio)
            if interference.has_groundwave[in_reach[n]]:
                distance_km, sine, cosine = path_to(waves.emitters.frames, j, point)
                factor = groundwave_factor(waves.profiles, waves.site[j], distance_km, sine, cosine)
                ground = _scaled(radiation_terms(waves.emitters, j, sine, cosine, 0.0), factor * ratio)
            terms[n, 0], terms[n, 1], terms[n, 2] = sky[0] + ground[0], sky[1] + ground[1], sky[2] + ground[2]
            n += 1


@leaf
def _square_contributions(power_kw: Array, in_reach: Array, out: PointLimits) -> None:
    """The square of each contribution at each situation's powers, with their total and the largest."""
    terms, squares, sums = out.terms, out.squares, out.sums
    for situation in range(squares.shape[1]):
        sums[_TOTAL, situation] = sums[_LARGEST, situation] = 0.0
    for k in range(len(in_reach)):
        interferer, a, b, c = in_reach[k], terms[k, 0], terms[k, 1], terms[k, 2]
        for situation in range(squares.shape[1]):
            kw = power_kw[interferer, situation]
            square = squares[k, situation] = max(a * kw, b * kw + c) if kw > 0 else 0.0
            sums[_TOTAL, situation] += square
            sums[_LARGEST, situation] = max(sums[_LARGEST, situation], square)


@leaf
def _list_leaders(in_reach_count: int, out: PointLimits) -> int:
    """A signal under half the largest is excluded whatever the others are. List those that are not always so."""
    squares, sums, count = out.squares, out.sums, 0
    for k in range(in_reach_count):
        leads = 0
        for situation in range(squares.shape[1]):
            leads += 4 * squares[k, situation] >= sums[_LARGEST, situation]
        out.leaders[count], count = k, count + (leads > 0)
    return count


@leaf
def _rss_at_50_pct(situation: int, leader_count: int, out: PointLimits) -> float:
    strongest, kept = out.strongest, 0
    for n in range(leader_count):
        square = out.squares[out.leaders[n], situation]
        if square > 0 and 4 * square >= out.sums[_LARGEST, situation]:
            slot, signal = kept, math.sqrt(square)
            while slot > 0 and strongest[slot - 1] < signal:
                strongest[slot] = strongest[slot - 1]
                slot -= 1
            strongest[slot], kept = signal, kept + 1
    rss_mv_m, out.smallest_mv_m[situation], _ = excluding_sum(strongest, kept, 0.5, NO_SKIP)
    return rss_mv_m


@routine
def work_limits(interference: Interference, in_reach: Array, point: Vector, out: PointLimits) -> None:
    """Fill in the limit at a point in each situation, in mV/m. `in_reach` lists the interferers."""
    _contribution_terms(interference, in_reach, point, out.terms)
    _square_contributions(interference.power_kw, in_reach, out)
    leader_count, limit_mv_m = _list_leaders(len(in_reach), out), out.limit_mv_m
    for situation in range(len(interference.before)):
        if out.is_wanted[situation]:
            # (k)(1): 50% exclusion. (k)(5): more interference may push a signal out, but never lowers a limit.
            before, rss_mv_m = interference.before[situation], _rss_at_50_pct(situation, leader_count, out)
            if before != situation:
                rss_mv_m = max(rss_mv_m, limit_mv_m[before, AT_50_PCT])
            limit_mv_m[situation, AT_50_PCT] = rss_mv_m
            # (k)(3): 0% exclusion.
            limit_mv_m[situation, AT_0_PCT] = math.sqrt(out.sums[_TOTAL, situation])
