"""Evaluates many candidate arrays at once: their size under §73.150(b)(1)(i), their permitted power and their audience."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from am_engine.physics.antenna import Q_FLOOR_MV_M, STANDARD_MARGIN, Antenna, Tower
from am_engine.physics.antenna_power import amperes_per_mv_m, coupling_tables
from am_engine.physics.emitters import field_at, power_for
from am_engine.runtime.compiled import Array, inner_leaf, kernel
from am_engine.studies.design.listeners import ListenerSectors
from am_engine.studies.design.rays import Rays
from am_engine.studies.design.stability import CORNERS, RATIO_DRIFT

_TABLE_STEP_RAD = 0.01
_MARGIN_SQUARED = STANDARD_MARGIN**2
_CORNERS = tuple(CORNERS.tolist())


class TowerTables(NamedTuple):
    """Values that depend only on the tower heights. Both tables are indexed by spacing, and `radiated_w` by tower pair."""

    loss_w: Array  # for 1 mV/m
    radiated_w: Array
    mean_square: Array
    fixed_count: int  # the number of towers, at the start of the list, that do not move


class ArrayConstraints(NamedTuple):
    """The limits that an array must meet to be practical to build."""

    min_spacing_rad: float
    max_spacing_rad: float
    max_rss_over_rms: float
    min_rms_mv_m: float
    cap_kw: float
    holds_drift: bool


class Directions(NamedTuple):
    """The protected directions, tightest first. `north` and `east` are the horizontal components of each direction."""

    north: Array
    east: Array
    allowed_mv_m: Array
    vertical: Array  # f(θ), by direction and tower
    g_squared: Array
    peak_g_squared: Array  # the maximum over all the angles of the same ray
    highest_factor: float


class CandidateResults(NamedTuple):
    """The results for each candidate. `excess` measures how far it violates the constraints. If it does, its power is 0."""

    excess: Array
    power_kw: Array
    people: Array


def tower_tables(towers: Sequence[Tower], fixed_count: int, max_spacing_rad: float) -> TowerTables:
    spacings_rad = np.arange(0, max_spacing_rad + 2 * _TABLE_STEP_RAD, _TABLE_STEP_RAD)
    loss_w = np.array([amperes_per_mv_m(tower) ** 2 for tower in towers])
    return TowerTables(loss_w, *coupling_tables(towers, spacings_rad), fixed_count)


def directions_of(rays: Rays, towers: tuple[Tower, ...], step_deg: float) -> Directions:
    """Return the tightest direction in each bin of `step_deg` degrees. The rays must be sorted with the tightest first."""
    ray, elevation_deg = rays.at_each_angle()
    g_squared = Antenna(towers, 1.0).q_factor(elevation_deg) ** 2
    peak_g_squared = np.zeros(len(rays.low_deg))
    np.maximum.at(peak_g_squared, ray, g_squared)
    cells = rays.azimuth_deg[ray] // step_deg * 1e4 + elevation_deg // step_deg
    kept = np.sort(np.unique(cells, return_index=True)[1])
    ray, elevation_deg, g_squared = ray[kept], elevation_deg[kept], g_squared[kept]
    vertical = np.column_stack([tower.vertical_factor(elevation_deg) for tower in towers])
    along = np.cos(np.radians(elevation_deg))
    azimuth = np.radians(rays.azimuth_deg[ray])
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


@inner_leaf
def _size_array(
    towers: TowerTables, constraints: ArrayConstraints, fields: Array, positions: Array
) -> tuple[float, float, float]:
    """Return the excess over the constraints, the square of the factor that scales the fields to 1 kW, and their RSS."""
    excess = watts = mean_square = sum_of_squares = 0.0
    for t in range(len(fields)):
        sum_of_squares += abs(fields[t]) ** 2
        watts += abs(fields[t]) ** 2 * towers.loss_w[t]
        for u in range(t + 1):
            spacing_rad = abs(positions[t] - positions[u])
            if u < t and t >= towers.fixed_count:
                excess += max(
                    constraints.min_spacing_rad - spacing_rad, spacing_rad - constraints.max_spacing_rad, 0.0
                )
            position = min(spacing_rad / _TABLE_STEP_RAD, len(towers.mean_square) - 1.001)
            k = int(position)
            cross_term = (fields[t] * fields[u].conjugate()).real * (2 if u < t else 1)
            share = position - k
            radiated_w = towers.radiated_w[t, u]
            watts += cross_term * (radiated_w[k] + share * (radiated_w[k + 1] - radiated_w[k]))
            mean_square += cross_term * (
                towers.mean_square[k] + share * (towers.mean_square[k + 1] - towers.mean_square[k])
            )
    scale = 1000 / watts
    mean_square = max(mean_square, 1e-12)
    excess += max(math.sqrt(sum_of_squares / mean_square) / constraints.max_rss_over_rms - 1, 0.0)
    excess += max(constraints.min_rms_mv_m / math.sqrt(scale * mean_square) - 1, 0.0)
    return excess, scale, math.sqrt(scale * sum_of_squares)


@inner_leaf
def _theoretical_squared(
    fields: Array, positions: Array, north: float, east: float, vertical: Array
) -> float:
    """Return the square of the theoretical field, by Equation 1 of §73.150. The first tower is at the origin."""
    total = fields[0] * vertical[0]
    for t in range(1, len(fields)):
        phase = positions[t].real * north + positions[t].imag * east
        total += fields[t] * vertical[t] * complex(math.cos(phase), math.sin(phase))
    return total.real**2 + total.imag**2


@inner_leaf
def _drifted_squared(fields: Array, positions: Array, north: float, east: float, vertical: Array) -> float:
    """Return the square of the theoretical field under the worst drift.

    Each tower after the first is moved, in turn, to the drift corner that adds the most. This is exact for two towers.
    """
    total = fields[0] * vertical[0]
    for is_drifting in (False, True):
        for t in range(1, len(fields)):
            phase = positions[t].real * north + positions[t].imag * east
            tower_field = fields[t] * vertical[t] * complex(math.cos(phase), math.sin(phase))
            if not is_drifting:
                total += tower_field
                continue
            rest = total - tower_field
            for k in range(len(_CORNERS)):
                drifted = rest + tower_field * _CORNERS[k]
                if drifted.real**2 + drifted.imag**2 > total.real**2 + total.imag**2:
                    total = drifted
    return total.real**2 + total.imag**2


@inner_leaf
def _people_at(listeners: ListenerSectors, sector: int, radiation_mv_m: float) -> float:
    first, end = listeners.starts[sector], listeners.starts[sector + 1]
    low, high = first, end
    while low < high:
        middle = (low + high) // 2
        if listeners.needed_mv_m[middle] <= radiation_mv_m:
            low = middle + 1
        else:
            high = middle
    return listeners.cumulative_people[low - 1] if low > first else 0.0


@kernel
def evaluate_candidates(
    fields: Array,
    positions: Array,
    towers: TowerTables,
    constraints: ArrayConstraints,
    directions: Directions,
    listeners: ListenerSectors,
    min_counted_kw: float,
) -> CandidateResults:
    """Return each candidate array's permitted power and audience.

    `fields` (complex ratios) and `positions` (north + j·east, in radians) are indexed by candidate and tower.
    People are counted only for a candidate that is permitted at least `min_counted_kw`.
    """
    results = CandidateResults(np.zeros(len(fields)), np.zeros(len(fields)), np.zeros(len(fields)))
    along_ground = np.ones(fields.shape[1])
    floor = _MARGIN_SQUARED * Q_FLOOR_MV_M**2
    for n in range(len(fields)):
        tower_fields, tower_positions = fields[n], positions[n]
        results.excess[n], scale, rss_mv_m = _size_array(towers, constraints, tower_fields, tower_positions)
        if results.excess[n] > 0:
            continue
        # Equation 2 of §73.150, the standard pattern, is expressed in the three terms that the `emitters` module uses.
        q_squared = _MARGIN_SQUARED * max(0.025 * rss_mv_m, Q_FLOOR_MV_M) ** 2
        scale = _MARGIN_SQUARED * scale
        in_phase = 0.0
        for field in tower_fields:
            in_phase += abs(field) * (1 + RATIO_DRIFT * constraints.holds_drift)
        power_kw = constraints.cap_kw
        peak = scale * in_phase**2 + q_squared
        for k in range(len(directions.north)):
            # If this direction allows the field of all the towers in phase, no later direction can limit the power.
            if (directions.allowed_mv_m[k] / directions.highest_factor) ** 2 > peak * power_kw + floor:
                break
            north, east, vertical = directions.north[k], directions.east[k], directions.vertical[k]
            if constraints.holds_drift:
                b = scale * _drifted_squared(tower_fields, tower_positions, north, east, vertical)
            else:
                b = scale * _theoretical_squared(tower_fields, tower_positions, north, east, vertical)
            terms = b + directions.g_squared[k] * q_squared, b, floor * directions.peak_g_squared[k]
            power_kw = min(power_kw, power_for(terms, directions.allowed_mv_m[k]))
        results.power_kw[n] = power_kw
        if power_kw < min_counted_kw:
            continue
        for sector in range(len(listeners.sine)):
            b = scale * _theoretical_squared(
                tower_fields, tower_positions, listeners.cosine[sector], listeners.sine[sector], along_ground
            )
            results.people[n] += _people_at(listeners, sector, field_at((b + q_squared, b, floor), power_kw))
    return results
