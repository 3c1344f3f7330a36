"""The interference limit at a point under 47 CFR §73.182(k), calculated for several situations at once.

A "situation" is one set of powers for the interferers: today's powers, or those under a scenario. The propagation
paths are calculated once and shared by all situations.
"""

import math
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.emitters import radiation_terms
from am_engine.physics.geodesy import Vector, path_to
from am_engine.physics.groundwave import groundwave_factor
from am_engine.physics.rss import NO_SKIP, rss_with_exclusion
from am_engine.physics.skywave import interfering_path
from am_engine.runtime.compiled import Array, inner_leaf, routine

AT_50_PCT, AT_0_PCT = 0, 1
_TOTAL, _LARGEST = 0, 1


class Interference(NamedTuple):
    """The interferers on a channel and its two first-adjacent channels.

    The interferers on `channels[s]` are those from `starts[s]` up to `starts[s + 1]`. Index 0 is the co-channel.
    """

    channels: tuple[Groundwaves, Groundwaves, Groundwaves]
    starts: Array
    rows: Array  # each interferer's row in its channel
    ratio: Array  # each interferer's protection ratio
    power_kw: Array  # by interferer and situation
    before: Array  # for each situation, the index of its baseline situation
    by_skywave: bool  # True at night, when groundwaves do not count
    daytime_skywave: float  # in the daytime, the diurnal factor for co-channel skywaves, §73.185(f)
    has_groundwave: Array  # by interferer: whether it is near enough that its groundwave was calculated


class PointLimits(NamedTuple):
    """The results of `calculate_point_limits`, followed by its scratch arrays."""

    is_needed: Array  # by situation; if a situation is needed, so is its baseline
    limit_mv_m: Array  # by situation, with a column for 50% exclusion and one for 0%
    smallest_mv_m: Array  # by situation: the smallest contribution that 50% exclusion includes
    squares: Array  # the squared contributions, by interferer in reach and situation
    terms: Array
    sums: Array
    candidates: Array
    strongest: Array


def new_point_limits(interference: Interference) -> PointLimits:
    count, situations = interference.power_kw.shape
    return PointLimits(
        is_needed=np.ones(situations, np.bool_),
        limit_mv_m=np.empty((situations, 2)),
        smallest_mv_m=np.empty(situations),
        squares=np.empty((count, situations)),
        terms=np.empty((count, 3)),
        sums=np.empty((2, situations)),
        candidates=np.empty(count, np.int64),
        strongest=np.empty(count),
    )


@inner_leaf
def _scaled(terms: Vector, factor: float) -> Vector:
    return terms[0] * factor**2, terms[1] * factor**2, terms[2] * factor**2


@inner_leaf
def _contribution_terms(interference: Interference, in_reach: Array, point: Vector, terms: Array) -> None:
    """Calculate each interferer's radiation terms, scaled to its contribution at a point.

    A contribution is the 10% skywave and the groundwave, added as powers and multiplied by the protection ratio.
    """
    n = 0
    for s in range(3):
        waves = interference.channels[s]
        daytime_skywave = interference.daytime_skywave if s == 0 else 0.0
        skywave = 1.0 if interference.by_skywave else daytime_skywave
        while n < len(in_reach) and in_reach[n] < interference.starts[s + 1]:
            j = interference.rows[in_reach[n]]
            ratio = interference.ratio[in_reach[n]]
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


@inner_leaf
def _square_contributions(power_kw: Array, in_reach: Array, out: PointLimits) -> None:
    """Calculate the square of each contribution in each situation, along with their sum and their maximum."""
    terms = out.terms
    squares = out.squares
    sums = out.sums
    for situation in range(squares.shape[1]):
        sums[_TOTAL, situation] = sums[_LARGEST, situation] = 0.0
    for k in range(len(in_reach)):
        interferer = in_reach[k]
        a = terms[k, 0]
        b = terms[k, 1]
        c = terms[k, 2]
        for situation in range(squares.shape[1]):
            kw = power_kw[interferer, situation]
            square = squares[k, situation] = max(a * kw, b * kw + c) if kw > 0 else 0.0
            sums[_TOTAL, situation] += square
            sums[_LARGEST, situation] = max(sums[_LARGEST, situation], square)


@inner_leaf
def _list_candidates(in_reach_count: int, out: PointLimits) -> int:
    """List the signals that are at least half of the largest in some situation, and return their count.

    50% exclusion always omits a signal that is less than half of the largest.
    """
    squares = out.squares
    sums = out.sums
    count = 0
    for k in range(in_reach_count):
        situation_count = 0
        for situation in range(squares.shape[1]):
            situation_count += 4 * squares[k, situation] >= sums[_LARGEST, situation]
        out.candidates[count] = k
        count = count + (situation_count > 0)
    return count


@inner_leaf
def _rss_at_50_pct(situation: int, candidate_count: int, out: PointLimits) -> float:
    strongest = out.strongest
    count = 0
    for n in range(candidate_count):
        square = out.squares[out.candidates[n], situation]
        if square > 0 and 4 * square >= out.sums[_LARGEST, situation]:
            slot = count
            signal = math.sqrt(square)
            while slot > 0 and strongest[slot - 1] < signal:
                strongest[slot] = strongest[slot - 1]
                slot -= 1
            strongest[slot] = signal
            count = count + 1
    rss_mv_m, out.smallest_mv_m[situation], _ = rss_with_exclusion(strongest, count, 0.5, NO_SKIP)
    return rss_mv_m


@routine
def calculate_point_limits(
    interference: Interference, in_reach: Array, point: Vector, out: PointLimits
) -> None:
    """Calculate the limit at a point in each situation, in mV/m, into `out`. `in_reach` lists the interferers."""
    _contribution_terms(interference, in_reach, point, out.terms)
    _square_contributions(interference.power_kw, in_reach, out)
    candidate_count = _list_candidates(len(in_reach), out)
    limit_mv_m = out.limit_mv_m
    for situation in range(len(interference.before)):
        if out.is_needed[situation]:
            # §73.182(k)(1): 50% exclusion. Under (k)(5), new interference may exclude a signal but never lowers a
            # limit.
            before = interference.before[situation]
            rss_mv_m = _rss_at_50_pct(situation, candidate_count, out)
            if before != situation:
                rss_mv_m = max(rss_mv_m, limit_mv_m[before, AT_50_PCT])
            limit_mv_m[situation, AT_50_PCT] = rss_mv_m
            # §73.182(k)(3): 0% exclusion.
            limit_mv_m[situation, AT_0_PCT] = math.sqrt(out.sums[_TOTAL, situation])
