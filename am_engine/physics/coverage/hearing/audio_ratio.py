"""The share of hours in which a programme stands a number of decibels above noise and interference together.

At one place and hour, with every field in mV/m and m the average modulation:

    audio ratio = wanted² / (Σ co-channel² + 0.01 Σ first-adjacent² + noise² / m²)

A skywave fades about its 50% value of 47 CFR §73.190, each path on its own. A groundwave is steady.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from am_engine.physics.coverage.hearing import hours as year
from am_engine.physics.coverage.hearing.hours import (
    DIMENSIONS,
    FIRST_INTERFERER,
    LEAST_STEP_DB,
    MEAN_FADES,
    STEPS_A_DB,
    WANTED,
    Receiver,
)
from am_engine.physics.coverage.hearing.noise import SETTINGS
from am_engine.physics.coverage.point_limits import Interference
from am_engine.physics.emitters import Emitters, field_at
from am_engine.physics.geodesy import Vector, point_at
from am_engine.physics.skywave import geomagnetic_sine, median_path, ten_percent_step_db
from am_engine.runtime.compiled import Array, kernel, leaf, routine

# 26 dB is the Commission's own co-channel ratio, §73.182(r).
GRADES_DB = (26, 20, 14)
GRADES = 10 ** (np.array(GRADES_DB) / 10)
# As 2:1 stands to 20:1 in §73.182(r), in power.
_ADJACENT_WEIGHT = 0.01
# A signal that is under this share of a place's interference counts at its mean, since its own fading is lost in the rest.
_FAINT = 0.003
# A share of hours that is kept as a byte has this for every hour. Under about 1% counts as none, which bounds a reach.
FULL, _LEAST_OF_FULL = 255, 3
# The denominator is counted in bins of an eighth of an octave, from 2⁻¹⁸ (mV/m)² up. A float's leading bits are its bin.
BINS_AN_OCTAVE, _BITS_WITHIN_BIN = 8, 20
BINS = 26 * BINS_AN_OCTAVE
_FIRST_BIN = int(np.float32(2.0**-18).view(np.int32)) >> _BITS_WITHIN_BIN
EDGES = ((_FIRST_BIN + np.arange(BINS, dtype=np.int32)) << _BITS_WITHIN_BIN).view(np.float32)


class Night(NamedTuple):
    """The signals on one station's channel and its neighbours, and the hours that they are summed in."""

    interference: Interference
    others: Array  # the interferers that are not the station itself
    situations: Array  # those wanted, each after its `before`
    fades: Array
    man_made: Array


class Wanted(NamedTuple):
    emitters: Emitters
    row: int
    is_skywave: bool


@leaf
def _fade_step(emitters: Emitters, row: int, point: Vector) -> int:
    return round(
        (ten_percent_step_db(geomagnetic_sine(emitters.frames, row, point)) - LEAST_STEP_DB) * STEPS_A_DB
    )


@kernel
def wanted_fade(night: Night, wanted: Wanted, point: Vector) -> Array:
    """The wanted skywave's power over its 50% value, by hour."""
    return night.fades[_fade_step(wanted.emitters, wanted.row, point), WANTED]


@routine
def _fill_powers(
    interference: Interference, others: Array, point: Vector, powers: Array, steps: Array
) -> None:
    for n in range(len(others)):
        k = others[n]
        side = (k >= interference.starts[1]) + (k >= interference.starts[2])
        emitters, row = interference.channels[side].emitters, interference.rows[k]
        factor, terms = median_path(emitters, row, point)
        steps[n], weight = _fade_step(emitters, row, point), _ADJACENT_WEIGHT if side else 1.0
        # Most stations have one power throughout.
        last_kw, power = 0.0, 0.0
        for situation in range(powers.shape[1]):
            if interference.power_kw[k, situation] != last_kw:
                last_kw = interference.power_kw[k, situation]
                power = weight * (factor * field_at(terms, last_kw)) ** 2
            powers[n, situation] = power


@kernel
def median_powers(interference: Interference, others: Array, point: Vector) -> tuple[Array, Array]:
    """Each interferer's term of the denominator at its 50% value, by situation; and the step that it fades by."""
    powers = np.empty((len(others), len(interference.before)), np.float32)
    steps = np.empty(len(others), np.int64)
    _fill_powers(interference, others, point, powers, steps)
    return powers, steps


@kernel
def _dimensions(night: Night, powers: Array) -> Array:
    """Today's signals take the best dimensions, by strength. A newcomer's is fixed, whatever else is studied."""
    strength, before = np.zeros(len(powers), np.float32), night.interference.before
    todays = np.flatnonzero(before == np.arange(len(before)))
    for n in range(len(powers)):
        for today in todays:
            strength[n] = max(strength[n], powers[n, today])
    dimensions, room = np.empty(len(powers), np.int64), DIMENSIONS - FIRST_INTERFERER
    for rank, n in enumerate(np.argsort(-strength, kind="mergesort")):
        place = rank if strength[n] > 0 else room - 1 - night.interference.rows[night.others[n]] % room
        dimensions[n] = FIRST_INTERFERER + place % room
    return dimensions


@leaf
def _add(total: Array, weight: np.float32, by_hour: Array) -> None:
    for hour in range(len(total)):
        total[hour] += weight * by_hour[hour]


@routine
def _sum_by_hour(night: Night, powers: Array, steps: Array, dimensions: Array, sums: Array) -> None:
    """Few stations gain, so a scenario's sum is today's and what the gainers add."""
    before = night.interference.before
    for s in night.situations:
        is_today, faint, steady = before[s] == s, np.float32(0), np.float32(0)
        for n in range(len(powers) if is_today else 0):
            faint += np.float32(_FAINT) * powers[n, s]
        for n in range(len(powers)):
            added = powers[n, s] if is_today else powers[n, s] - powers[n, before[s]]
            if is_today and added < faint:
                steady += added * MEAN_FADES[steps[n]]
            elif added != 0:
                _add(sums[s], added, night.fades[steps[n], dimensions[n]])
        for hour in range(sums.shape[1]):
            sums[s, hour] += steady
    for s in night.situations:
        if before[s] != s:
            _add(sums[s], np.float32(1), sums[before[s]])


@kernel
def interference_by_hour(night: Night, point: Vector) -> Array:
    """The two sums of the denominator, by situation and hour. Only the wanted situations are filled."""
    powers, steps = median_powers(night.interference, night.others, point)
    sums = np.zeros((len(night.interference.before), night.fades.shape[2]), np.float32)
    _sum_by_hour(night, powers, steps, _dimensions(night, powers), sums)
    return sums


@leaf
def share_above(power: np.float32, fade: Array, signals: Array, noise: Array) -> float:
    """The share of hours in which a squared field, as it fades, is no less than the denominator."""
    hours = np.int32(0)
    for hour in range(len(fade)):
        hours = np.int32(hours + (power * fade[hour] >= signals[hour] + noise[hour]))
    return float(hours / len(fade))


@routine
def _fill_shares(signals: Array, noise: Array, bins: Array, counts: Array, shares: Array) -> None:
    """One row of `quiet_shares`. `bins` and `counts` are scratch."""
    for hour in range(len(bins)):
        bits = np.float32(signals[hour] + noise[hour]).view(np.int32)
        bins[hour] = min(max((bits >> _BITS_WITHIN_BIN) - _FIRST_BIN, 0), BINS - 1)
    for edge in range(BINS):
        counts[edge] = 0
    for hour in range(len(bins)):
        counts[bins[hour]] += 1
    below, an_hour = 0, np.float32(FULL / len(bins))
    for edge in range(1, BINS):
        below += counts[edge - 1]
        share = np.int32(np.float32(below) * an_hour + np.float32(0.5))
        shares[edge] = share if share >= _LEAST_OF_FULL else 0


@kernel
def quiet_shares(night: Night, points: Array, atmospheric: Array, has_setting: Array) -> Array:
    """By point, setting, wanted situation and bin: the hours, of `FULL`, in which the denominator is under its edge.

    Any number of steady fields can then be held against it.
    """
    hours = night.fades.shape[2]
    shares = np.zeros((len(points), len(night.man_made), len(night.situations), BINS), np.uint8)
    bins, counts = np.empty(hours, np.uint32), np.empty(BINS, np.int32)
    for p in range(len(points)):
        sums = interference_by_hour(night, point_at(points, p))
        for setting in np.flatnonzero(has_setting[p]):
            noise = atmospheric[p] + night.man_made[setting]
            for k, situation in enumerate(night.situations):
                _fill_shares(sums[situation], noise, bins, counts, shares[p, setting, k])
    return shares


@leaf
def share_under(shares: Array, allowed: float) -> float:
    """From one row of `quiet_shares`: the hours in which the denominator is under what a grade allows."""
    bits = np.float32(allowed).view(np.int32)
    edge = (bits >> _BITS_WITHIN_BIN) - _FIRST_BIN
    if edge < 0 or edge >= BINS - 1:
        return 0.0 if edge < 0 else np.float64(shares[BINS - 1])
    part = (bits & (1 << _BITS_WITHIN_BIN) - 1) / (1 << _BITS_WITHIN_BIN)
    return shares[edge] * (1 - part) + shares[edge + 1] * part


def noise_by_hour(
    frequency_khz: float, place: tuple[float, float], setting: str, period: str, receiver: Receiver
) -> Array:
    """The noise's term of the denominator at one place, in (mV/m)²: man-made and atmospheric, added as powers."""
    man_made = year.man_made_by_hour(frequency_khz, receiver, year.FOR_ONE_PLACE)[SETTINGS.index(setting)]
    return man_made + year.atmospheric_by_hour(frequency_khz, place, period, receiver, year.FOR_ONE_PLACE)


def share_in_noise(field_mv_m: ArrayLike, grade_db: float, noise: Array) -> Array:
    """The share of hours in which a steady field reaches a grade against `noise_by_hour` alone."""
    return np.searchsorted(np.sort(noise), np.square(field_mv_m) / 10 ** (grade_db / 10)) / len(noise)


def listenable_mv_m(grade_db: ArrayLike, noise: Array) -> Array:
    """The steady field that reaches a grade in half the hours, against `noise_by_hour` alone."""
    return np.sqrt(float(np.median(noise)) * 10 ** (np.asarray(grade_db) / 10))
