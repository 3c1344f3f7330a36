"""Judges many candidate arrays at once: their size by §73.150(b)(1)(i), the power that they allow, and whom they serve."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from am_engine.physics.antenna import Q_FLOOR_MV_M, STANDARD_MARGIN, Antenna, Tower
from am_engine.physics.antenna_power import amperes_per_mv_m, coupling_tables
from am_engine.physics.emitters import field_at, power_for
from am_engine.runtime.compiled import Array, kernel, leaf
from am_engine.studies.design.listeners import Listeners
from am_engine.studies.design.rays import Rays
from am_engine.studies.design.stability import CORNERS, RATIO_DRIFT

_TABLE_STEP_RAD = 0.01
_MARGIN_SQUARED = STANDARD_MARGIN**2
_CORNERS = tuple(CORNERS.tolist())


class Towers(NamedTuple):
    """What the towers' heights fix. The tables are by spacing, and `radiated_w` by two towers as well."""

    loss_w: Array  # for 1 mV/m
    radiated_w: Array
    mean_square: Array
    standing: int  # the first so many are not moved


class Bounds(NamedTuple):
    """What a buildable array keeps to."""

    least_spacing_rad: float
    widest_rad: float
    most_rss_over_rms: float
    least_rms_mv_m: float
    cap_kw: float
    holds_drift: bool


class Directions(NamedTuple):
    """Rays at each of their angles, tightest first. `north` and `east` are along the ground."""

    north: Array
    east: Array
    allowed_mv_m: Array
    vertical: Array  # f(θ), by direction and tower
    g_squared: Array
    peak_g_squared: Array  # over its ray's angles
    highest_factor: float


class Verdicts(NamedTuple):
    """By candidate. One with an `excess` over its bounds is given no power."""

    excess: Array
    power_kw: Array
    people: Array


def towers_of(towers: Sequence[Tower], standing: int, widest_rad: float) -> Towers:
    spacings_rad = np.arange(0, widest_rad + 2 * _TABLE_STEP_RAD, _TABLE_STEP_RAD)
    loss_w = np.array([amperes_per_mv_m(tower) ** 2 for tower in towers])
    return Towers(loss_w, *coupling_tables(towers, spacings_rad), standing)


def directions_of(rays: Rays, towers: tuple[Tower, ...], step_deg: float) -> Directions:
    """Of directions within a step of one another, the tightest. The rays must be tightest first."""
    ray, elevation_deg = rays.at_each_angle()
    g_squared, peak_g_squared = Antenna(towers, 1.0).q_factor(elevation_deg) ** 2, np.zeros(len(rays.low_deg))
    np.maximum.at(peak_g_squared, ray, g_squared)
    cells = rays.azimuth_deg[ray] // step_deg * 1e4 + elevation_deg // step_deg
    kept = np.sort(np.unique(cells, return_index=True)[1])
    ray, elevation_deg, g_squared = ray[kept], elevation_deg[kept], g_squared[kept]
    vertical = np.column_stack([tower.vertical_factor(elevation_deg) for tower in towers])
    along, azimuth = np.cos(np.radians(elevation_deg)), np.radians(rays.azimuth_deg[ray])
    highest = max(np.abs(vertical).max(initial=1.0), math.sqrt(g_squared.max(initial=1.0)))
    return Directions(
        along * np.cos(azimuth),
        along * np.sin(azimuth),
        rays.allowed_mv_m[ray],
        vertical,
        g_squared,
        peak_g_squared[ray],
        float(highest),
    )


@leaf
def _size(towers: Towers, bounds: Bounds, fields: Array, places: Array) -> tuple[float, float, float]:
    """The excess over the bounds; the square of the factor that sizes the fields for 1 kW; and then their RSS."""
    excess = watts = mean_square = sum_of_squares = 0.0
    for t in range(len(fields)):
        sum_of_squares += abs(fields[t]) ** 2
        watts += abs(fields[t]) ** 2 * towers.loss_w[t]
        for u in range(t + 1):
            apart_rad = abs(places[t] - places[u])
            if u < t and t >= towers.standing:
                excess += max(bounds.least_spacing_rad - apart_rad, apart_rad - bounds.widest_rad, 0.0)
            position = min(apart_rad / _TABLE_STEP_RAD, len(towers.mean_square) - 1.001)
            k, both = int(position), (fields[t] * fields[u].conjugate()).real * (2 if u < t else 1)
            share, radiated_w = position - k, towers.radiated_w[t, u]
            watts += both * (radiated_w[k] + share * (radiated_w[k + 1] - radiated_w[k]))
            mean_square += both * (
                towers.mean_square[k] + share * (towers.mean_square[k + 1] - towers.mean_square[k])
            )
    scale, mean_square = 1000 / watts, max(mean_square, 1e-12)
    excess += max(math.sqrt(sum_of_squares / mean_square) / bounds.most_rss_over_rms - 1, 0.0)
    excess += max(bounds.least_rms_mv_m / math.sqrt(scale * mean_square) - 1, 0.0)
    return excess, scale, math.sqrt(scale * sum_of_squares)


@leaf
def _theoretical_squared(fields: Array, places: Array, north: float, east: float, vertical: Array) -> float:
    """Equation 1 of §73.150. The first tower is the origin."""
    total = fields[0] * vertical[0]
    for t in range(1, len(fields)):
        phase = places[t].real * north + places[t].imag * east
        total += fields[t] * vertical[t] * complex(math.cos(phase), math.sin(phase))
    return total.real**2 + total.imag**2


@leaf
def _drifted_squared(fields: Array, places: Array, north: float, east: float, vertical: Array) -> float:
    """The same with each further tower, in turn, at the corner that adds most. It is exact for two towers."""
    total = fields[0] * vertical[0]
    for is_drifting in (False, True):
        for t in range(1, len(fields)):
            phase = places[t].real * north + places[t].imag * east
            own = fields[t] * vertical[t] * complex(math.cos(phase), math.sin(phase))
            rest = total - own
            total = total if is_drifting else total + own
            for k in range(len(_CORNERS) if is_drifting else 0):
                tried = rest + own * _CORNERS[k]
                if tried.real**2 + tried.imag**2 > total.real**2 + total.imag**2:
                    total = tried
    return total.real**2 + total.imag**2


@leaf
def _people_at(listeners: Listeners, sector: int, radiation_mv_m: float) -> float:
    first, end = listeners.starts[sector], listeners.starts[sector + 1]
    low, high = first, end
    while low < high:
        middle = (low + high) // 2
        if listeners.needed_mv_m[middle] <= radiation_mv_m:
            low = middle + 1
        else:
            high = middle
    return listeners.people_up_to[low - 1] if low > first else 0.0


@kernel
def judge(
    fields: Array,
    places: Array,
    towers: Towers,
    bounds: Bounds,
    directions: Directions,
    listeners: Listeners,
    counts_from_kw: float,
) -> Verdicts:
    """Fields and places are by candidate and tower: complex ratios, and north + j·east in radians.

    People are counted only for a candidate that allows `counts_from_kw`.
    """
    verdicts = Verdicts(np.zeros(len(fields)), np.zeros(len(fields)), np.zeros(len(fields)))
    along_ground, floor = np.ones(fields.shape[1]), _MARGIN_SQUARED * Q_FLOOR_MV_M**2
    for n in range(len(fields)):
        own, at = fields[n], places[n]
        verdicts.excess[n], scale, rss_mv_m = _size(towers, bounds, own, at)
        if verdicts.excess[n] > 0:
            continue
        # Equation 2: the standard pattern, in the three terms of `emitters`.
        q_squared, scale = _MARGIN_SQUARED * max(0.025 * rss_mv_m, Q_FLOOR_MV_M) ** 2, _MARGIN_SQUARED * scale
        in_phase = 0.0
        for field in own:
            in_phase += abs(field) * (1 + RATIO_DRIFT * bounds.holds_drift)
        power_kw, peak = bounds.cap_kw, scale * in_phase**2 + q_squared
        for k in range(len(directions.north)):
            # No later direction can bind, once this one allows all the towers in phase.
            if (directions.allowed_mv_m[k] / directions.highest_factor) ** 2 > peak * power_kw + floor:
                break
            north, east, vertical = directions.north[k], directions.east[k], directions.vertical[k]
            if bounds.holds_drift:
                b = scale * _drifted_squared(own, at, north, east, vertical)
            else:
                b = scale * _theoretical_squared(own, at, north, east, vertical)
            terms = b + directions.g_squared[k] * q_squared, b, floor * directions.peak_g_squared[k]
            power_kw = min(power_kw, power_for(terms, directions.allowed_mv_m[k]))
        verdicts.power_kw[n] = power_kw
        for sector in range(len(listeners.sine) if power_kw >= counts_from_kw else 0):
            b = scale * _theoretical_squared(
                own, at, listeners.cosine[sector], listeners.sine[sector], along_ground
            )
            verdicts.people[n] += _people_at(listeners, sector, field_at((b + q_squared, b, floor), power_kw))
    return verdicts
