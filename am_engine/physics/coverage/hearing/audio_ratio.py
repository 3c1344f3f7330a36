"""The share of hours in which a program is a given number of decibels above the combined noise and interference.

At one place and hour, with every field in mV/m and m the average modulation:

    audio ratio = desired² / (Σ co-channel² + 0.01 Σ first-adjacent² + noise² / m²)

Each skywave path fades independently around its 50% value from 47 CFR §73.190. A groundwave is steady.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from am_engine.physics.coverage.hearing import hours as sample_hours
from am_engine.physics.coverage.hearing.hours import (
    DIMENSIONS,
    FIRST_INTERFERER,
    MEAN_FADES,
    MIN_STEP_DB,
    STEPS_PER_DB,
    WANTED,
    Receiver,
)
from am_engine.physics.coverage.hearing.noise import SETTINGS
from am_engine.physics.coverage.point_limits import Interference
from am_engine.physics.emitters import Emitters, field_at
from am_engine.physics.geodesy import Vector, point_at
from am_engine.physics.rss import sort_signals
from am_engine.physics.skywave import geomagnetic_sine, median_path, ten_percent_step_db
from am_engine.runtime.compiled import Array, inner_leaf, kernel, leaf, routine

# 26 dB is the Commission's own co-channel ratio, §73.182(r).
GRADES_DB = (26, 20, 14)
CLEAR_GRADE_DB, USABLE_GRADE_DB = GRADES_DB[1:]
GRADES = 10 ** (np.array(GRADES_DB) / 10)
# §73.182(r) requires 2:1 on a first-adjacent channel and 20:1 on the same channel, and (2 / 20)² is 0.01.
_ADJACENT_WEIGHT = 0.01
# A signal below this share of a place's interference is counted at its mean, because its fading has little effect.
_FAINT_SHARE = 0.003
# When a share of hours is stored as a byte, FULL means every hour. A share below about 1% is stored as 0, which puts
# a bound on a station's reach.
FULL = 255
_MIN_STORED_SHARE = 3
# The denominator is sorted into bins an eighth of an octave wide, starting at 2⁻¹⁸ (mV/m)². The leading bits of a
# float identify its bin.
BINS_PER_OCTAVE = 8
_BITS_WITHIN_BIN = 20
BINS = 26 * BINS_PER_OCTAVE
_FIRST_BIN = int(np.float32(2.0**-18).view(np.int32)) >> _BITS_WITHIN_BIN
EDGES = ((_FIRST_BIN + np.arange(BINS, dtype=np.int32)) << _BITS_WITHIN_BIN).view(np.float32)


class NightEnvironment(NamedTuple):
    """The nighttime signals on a station's channel and the adjacent channels, with the fading and noise in each hour."""

    interference: Interference
    others: Array  # the interferers that are not the station itself
    situations: Array  # the situations to calculate, each listed after its baseline
    fades: Array
    man_made: Array


class DesiredEmitter(NamedTuple):
    emitters: Emitters
    row: int
    is_skywave: bool


@inner_leaf
def _fade_step(emitters: Emitters, row: int, point: Vector) -> int:
    return round(
        (ten_percent_step_db(geomagnetic_sine(emitters.frames, row, point)) - MIN_STEP_DB) * STEPS_PER_DB
    )


@kernel
def desired_fading(fades: Array, desired: DesiredEmitter, point: Vector) -> Array:
    """Return the power of the desired skywave relative to its 50% value, by hour."""
    return fades[_fade_step(desired.emitters, desired.row, point), WANTED]


@routine
def _fill_powers(
    interference: Interference, others: Array, point: Vector, powers: Array, steps: Array
) -> None:
    for n in range(len(others)):
        k = others[n]
        side = (k >= interference.starts[1]) + (k >= interference.starts[2])
        emitters = interference.channels[side].emitters
        row = interference.rows[k]
        factor, terms = median_path(emitters, row, point)
        steps[n] = _fade_step(emitters, row, point)
        weight = _ADJACENT_WEIGHT if side else 1.0
        # Most stations have the same power in every situation.
        last_kw = 0.0
        power = 0.0
        for situation in range(powers.shape[1]):
            if interference.power_kw[k, situation] != last_kw:
                last_kw = interference.power_kw[k, situation]
                power = weight * (factor * field_at(terms, last_kw)) ** 2
            powers[n, situation] = power


@kernel
def median_powers(interference: Interference, others: Array, point: Vector) -> tuple[Array, Array]:
    """Return each interferer's 50% term in the denominator, by situation, and its fading step (see `hours.fades`)."""
    powers = np.empty((len(others), len(interference.before)), np.float32)
    steps = np.empty(len(others), np.int64)
    _fill_powers(interference, others, point, powers, steps)
    return powers, steps


@kernel
def _assign_dimensions(powers: Array, before: Array, rows: Array, others: Array) -> Array:
    """Assign a dimension of the Sobol sequence to each interferer.

    Signals that are on the air today get the best dimensions, strongest first. A new signal's dimension is fixed,
    so it does not depend on what else is studied.
    """
    count = len(powers)
    available = DIMENSIONS - FIRST_INTERFERER
    strength = np.zeros(count)
    dimensions = np.empty(count, np.int64)
    for n in range(count):
        for situation in range(len(before)):
            if before[situation] == situation:
                strength[n] = max(strength[n], powers[n, situation])
        dimensions[n] = FIRST_INTERFERER + available - 1 - rows[others[n]] % available
    order = np.empty(count, np.int64)
    for rank in range(sort_signals(strength, 0.0, np.empty(count), order)):
        dimensions[order[rank]] = FIRST_INTERFERER + rank % available
    return dimensions


@inner_leaf
def _add(total: Array, weight: np.float32, by_hour: Array) -> None:
    for hour in range(len(total)):
        total[hour] += weight * by_hour[hour]


@routine
def _sum_by_hour(
    before: Array,
    situations: Array,
    fades: Array,
    powers: Array,
    steps: Array,
    dimensions: Array,
    sums: Array,
) -> None:
    """Sum the interference in each hour. Few stations gain power, so each scenario adds its increases to today's sum."""
    for s in situations:
        is_today = before[s] == s
        faint_threshold = np.float32(0)
        steady = np.float32(0)
        if is_today:
            for n in range(len(powers)):
                faint_threshold += np.float32(_FAINT_SHARE) * powers[n, s]
        for n in range(len(powers)):
            added = powers[n, s] if is_today else powers[n, s] - powers[n, before[s]]
            if is_today and added < faint_threshold:
                steady += added * MEAN_FADES[steps[n]]
            elif added != 0:
                _add(sums[s], added, fades[steps[n], dimensions[n]])
        for hour in range(sums.shape[1]):
            sums[s, hour] += steady
    for s in situations:
        if before[s] != s:
            _add(sums[s], np.float32(1), sums[before[s]])


@kernel
def interference_by_hour(night: NightEnvironment, point: Vector) -> Array:
    """Return the co-channel plus adjacent-channel interference, by situation and hour.

    Only the rows for `night.situations` are filled.
    """
    before = night.interference.before
    count = len(night.others)
    powers = np.empty((count, len(before)), np.float32)
    steps = np.empty(count, np.int64)
    _fill_powers(night.interference, night.others, point, powers, steps)
    dimensions = _assign_dimensions(powers, before, night.interference.rows, night.others)
    sums = np.zeros((len(before), night.fades.shape[2]), np.float32)
    _sum_by_hour(before, night.situations, night.fades, powers, steps, dimensions, sums)
    return sums


@leaf
def share_above(power: np.float32, fade: Array, signals: Array, noise: Array) -> float:
    """Return the share of hours in which a fading squared field is at least the interference plus the noise."""
    hours = np.int32(0)
    for hour in range(len(fade)):
        hours = np.int32(hours + (power * fade[hour] >= signals[hour] + noise[hour]))
    return float(hours / len(fade))


@routine
def _fill_shares(signals: Array, noise: Array, bins: Array, counts: Array, shares: Array) -> None:
    """Fill one row of `quiet_shares`. `bins` and `counts` are scratch arrays."""
    for hour in range(len(bins)):
        bits = np.float32(signals[hour] + noise[hour]).view(np.int32)
        bins[hour] = min(max((bits >> _BITS_WITHIN_BIN) - _FIRST_BIN, 0), BINS - 1)
    for edge in range(BINS):
        counts[edge] = 0
    for hour in range(len(bins)):
        counts[bins[hour]] += 1
    hours_below = 0
    share_per_hour = np.float32(FULL / len(bins))
    for edge in range(1, BINS):
        hours_below += counts[edge - 1]
        share = np.int32(np.float32(hours_below) * share_per_hour + np.float32(0.5))
        shares[edge] = share if share >= _MIN_STORED_SHARE else 0


@kernel
def quiet_shares(night: NightEnvironment, points: Array, atmospheric: Array, has_setting: Array) -> Array:
    """Tabulate the share of hours, out of `FULL`, in which the denominator is below the lower edge of each bin.

    The result is indexed by point, setting, situation and bin. Any number of steady fields can then be compared
    with it.
    """
    hours = night.fades.shape[2]
    shares = np.zeros((len(points), len(night.man_made), len(night.situations), BINS), np.uint8)
    bins = np.empty(hours, np.uint32)
    counts = np.empty(BINS, np.int32)
    for p in range(len(points)):
        sums = interference_by_hour(night, point_at(points, p))
        for setting in range(has_setting.shape[1]):
            if not has_setting[p, setting]:
                continue
            noise = atmospheric[p] + night.man_made[setting]
            for k, situation in enumerate(night.situations):
                _fill_shares(sums[situation], noise, bins, counts, shares[p, setting, k])
    return shares


@leaf
def share_under(shares: Array, allowed: float) -> float:
    """Interpolate in a row of `quiet_shares` to find the share of hours in which the denominator is below `allowed`."""
    bits = np.float32(allowed).view(np.int32)
    edge = (bits >> _BITS_WITHIN_BIN) - _FIRST_BIN
    if edge < 0 or edge >= BINS - 1:
        return 0.0 if edge < 0 else np.float64(shares[BINS - 1])
    fraction = (bits & (1 << _BITS_WITHIN_BIN) - 1) / (1 << _BITS_WITHIN_BIN)
    return shares[edge] * (1 - fraction) + shares[edge + 1] * fraction


def noise_by_hour(
    frequency_khz: float, place: tuple[float, float], setting: str, period: str, receiver: Receiver
) -> Array:
    """Return the noise term of the denominator at one place, in (mV/m)². Man-made and atmospheric noise add as powers."""
    man_made = sample_hours.man_made_by_hour(frequency_khz, receiver, sample_hours.FOR_ONE_PLACE)[
        SETTINGS.index(setting)
    ]
    return man_made + sample_hours.atmospheric_by_hour(
        frequency_khz, place, period, receiver, sample_hours.FOR_ONE_PLACE
    )


def share_in_noise(field_mv_m: ArrayLike, grade_db: float, noise: Array) -> Array:
    """Return the share of hours in which a steady field reaches a grade, against only the noise from `noise_by_hour`."""
    return np.searchsorted(np.sort(noise), np.square(field_mv_m) / 10 ** (grade_db / 10)) / len(noise)


def listenable_mv_m(grade_db: ArrayLike, noise: Array) -> Array:
    """Return the steady field that reaches a grade in half of the hours, against only the noise from `noise_by_hour`."""
    return np.sqrt(float(np.median(noise)) * 10 ** (np.asarray(grade_db) / 10))
