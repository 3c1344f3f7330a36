"""The highest power that keeps one station's groundwave contour off the land inside another's (47 CFR §73.37).

The groundwave only decreases along a radial, so two contours first touch on the boundary of the other station's
area.
"""

import math
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves, edge_points, encloses, groundwave_radii_km, reach_bound_km
from am_engine.physics.emitters import field_at, power_for, radiation_terms
from am_engine.physics.geodesy import cosine_of, cosine_to, path_to, point_at
from am_engine.physics.ground import US_LAND, Land
from am_engine.physics.groundwave import groundwave_factor
from am_engine.runtime.compiled import Array, kernel, routine, variable


class OverlapSide(NamedTuple):
    """The stations on one side of a set of pairs. `level_mv_m` is indexed by studied station and other station."""

    waves: Groundwaves
    rows: Array
    level_mv_m: Array


class ContourContact(NamedTuple):
    """The power and the point at which two contours meet, indexed by studied station and other station."""

    power_w: Array
    point: Array


class PowerRamp(NamedTuple):
    """One station's contour as its power increases from `start_kw` to `top_kw`."""

    waves: Groundwaves
    row: int
    level_mv_m: float
    start_kw: float
    top_kw: float


_RISE_TOLERANCE_DB = 0.02
_AT_HOME = variable(True)


@routine
def _find_limiting_point(
    waves: Groundwaves, i: int, points: Array, level_mv_m: float, ceiling_kw: float
) -> tuple[float, int]:
    """Return the highest kW that keeps the field to a level at every point, and the limiting point's index or -1."""
    frames = waves.emitters.frames
    closest = 0
    closest_cosine = -2.0
    for p in range(len(points)):
        cosine = cosine_to(frames, i, point_at(points, p))
        if cosine > closest_cosine:
            closest = p
            closest_cosine = cosine
    # Start at the closest point. Each lower limit shrinks the circle in which a still lower one can be found.
    power_kw = ceiling_kw
    limiting_point = -1
    min_cosine = cosine_of(reach_bound_km(waves, i, power_kw, level_mv_m))
    for n in range(len(points)):
        p = closest + n if closest + n < len(points) else closest + n - len(points)
        point = point_at(points, p)
        if cosine_to(frames, i, point) >= min_cosine:
            distance_km, sine, cosine = path_to(frames, i, point)
            factor = groundwave_factor(waves.profiles, waves.site[i], distance_km, sine, cosine)
            point_limit_kw = power_for(
                radiation_terms(waves.emitters, i, sine, cosine, 0.0), level_mv_m / factor
            )
            if point_limit_kw < power_kw:
                power_kw = point_limit_kw
                limiting_point = p
                if power_kw == 0:
                    break
                min_cosine = cosine_of(reach_bound_km(waves, i, power_kw, level_mv_m))
    return power_kw, limiting_point


@kernel
def touching_powers(
    studied: OverlapSide, ceiling_w: Array, other: OverlapSide, land: Land, is_home: bool
) -> ContourContact:
    """Find the power at which each studied station's contour reaches the land inside each other station's contour.

    The other stations are at their licensed power. A pair is skipped if the studied station's level is 0. The
    result is infinite if the contours stay clear up to the station's ceiling. A station that is inside the other's
    area gets 0 W, at its own site. `is_home` means that `land` is the other stations' own country.
    """
    studied_waves = studied.waves
    other_waves = other.waves
    studied_mv_m = studied.level_mv_m
    other_mv_m = other.level_mv_m
    studied_frames = studied_waves.emitters.frames
    other_frames = other_waves.emitters.frames
    powers_w = np.full(studied_mv_m.shape, np.inf)
    points = np.zeros((len(studied.rows), len(other.rows), 3))
    radii_km = np.zeros(1)
    edge = np.zeros((1, 3))
    for m, j in enumerate(other.rows):
        traced_level_mv_m = bound_level_mv_m = other_km = -1.0
        other_kw = other_waves.emitters.power_kw[j]
        for n, i in enumerate(studied.rows):
            if studied_mv_m[n, m] <= 0:
                continue
            # Skip a pair whose contours cannot meet on any bearing.
            if other_mv_m[n, m] != bound_level_mv_m:
                bound_level_mv_m = other_mv_m[n, m]
                other_km = reach_bound_km(other_waves, j, other_kw, bound_level_mv_m)
            site = point_at(studied_frames, i)
            separation_km = path_to(other_frames, j, site)[0]
            if separation_km > other_km + reach_bound_km(
                studied_waves, i, ceiling_w[n] / 1000, studied_mv_m[n, m]
            ):
                continue
            # Trace the other station's area, unless it was just traced at this level.
            if traced_level_mv_m != bound_level_mv_m:
                traced_level_mv_m = bound_level_mv_m
                radii_km = groundwave_radii_km(other_waves, j, other_kw, traced_level_mv_m)
                edge = edge_points(other_frames, j, radii_km, land, is_home)
            if land.flag == US_LAND and encloses(other_frames, j, radii_km, site):
                power_kw = 0.0
                point = site
            else:
                power_kw, limiting_point = _find_limiting_point(
                    studied_waves, i, edge, studied_mv_m[n, m], ceiling_w[n] / 1000
                )
                if limiting_point < 0:
                    continue
                point = point_at(edge, limiting_point)
            powers_w[n, m] = 1000 * power_kw
            points[n, m, 0], points[n, m, 1], points[n, m, 2] = point
    return ContourContact(powers_w, points)


@kernel
def _headroom_db(station: PowerRamp, other: PowerRamp, land: Land, rise_db: float) -> float:
    """Return how much more power the first station could use, from -20 to 20 dB, after both increase by `rise_db`."""
    frames = other.waves.emitters.frames
    power_ratio = 10 ** (rise_db / 10)
    station_kw = min(station.start_kw * power_ratio, station.top_kw)
    other_kw = min(other.start_kw * power_ratio, other.top_kw)
    radii_km = groundwave_radii_km(other.waves, other.row, other_kw, other.level_mv_m)
    if encloses(frames, other.row, radii_km, point_at(station.waves.emitters.frames, station.row)):
        return -20.0
    edge = edge_points(frames, other.row, radii_km, land, _AT_HOME)
    touching_kw, _ = _find_limiting_point(
        station.waves, station.row, edge, station.level_mv_m, 100 * station_kw
    )
    return 10 * math.log10(max(touching_kw / station_kw, 0.01))


@kernel
def rise_to_touch(station: PowerRamp, other: PowerRamp, land: Land) -> float:
    """Return the decibels by which two stations can both increase power before their contours touch on land.

    Neither station goes above its `top_kw`. The result is infinite if the contours never touch. Otherwise it is at
    most 0.02 dB below the exact value.
    """
    low_db, high_db = (
        0.0,
        10 * math.log10(max(station.top_kw / station.start_kw, other.top_kw / other.start_kw)),
    )
    high_headroom_db = _headroom_db(station, other, land, high_db)
    if high_headroom_db >= 0:
        return np.inf
    low_headroom_db = _headroom_db(station, other, land, low_db)
    if low_headroom_db <= 0:
        return 0.0
    # Use the Illinois variant of false position, which halves the value at an endpoint that has not moved.
    last_side = 0
    while high_db - low_db > _RISE_TOLERANCE_DB:
        rise_db = low_db + (high_db - low_db) * low_headroom_db / (low_headroom_db - high_headroom_db)
        rise_db = min(max(rise_db, low_db + _RISE_TOLERANCE_DB / 2), high_db - _RISE_TOLERANCE_DB / 2)
        headroom_db = _headroom_db(station, other, land, rise_db)
        if headroom_db >= 0:
            if last_side > 0:
                high_headroom_db /= 2
            low_db = rise_db
            low_headroom_db = headroom_db
            last_side = 1
        else:
            if last_side < 0:
                low_headroom_db /= 2
            high_db = rise_db
            high_headroom_db = headroom_db
            last_side = -1
    return low_db


@kernel
def groundwave_fields_mv_m(waves: Groundwaves, i: int, points: Array) -> Array:
    """Return the groundwave field of emitter `i` at each point, at its licensed power."""
    emitters = waves.emitters
    fields_mv_m = np.empty(len(points))
    for p in range(len(points)):
        distance_km, sine, cosine = path_to(emitters.frames, i, point_at(points, p))
        factor = groundwave_factor(waves.profiles, waves.site[i], distance_km, sine, cosine)
        fields_mv_m[p] = factor * field_at(
            radiation_terms(emitters, i, sine, cosine, 0.0), emitters.power_kw[i]
        )
    return fields_mv_m


@kernel
def groundwave_powers_w(
    waves: Groundwaves, rows: Array, ceiling_w: Array, points: Array, allowed_mv_m: Array
) -> tuple[Array, Array]:
    """For each row, return the highest watts that keep its groundwave within `allowed_mv_m`, and the limiting point.

    The power is infinite for a station that is not limited below its ceiling.
    """
    emitters = waves.emitters
    powers_w = np.full(len(rows), np.inf)
    limiting_points = np.zeros(len(rows), np.int64)
    lowest_allowed_mv_m = np.inf
    for p in range(len(points)):
        lowest_allowed_mv_m = min(lowest_allowed_mv_m, allowed_mv_m[p])
    for n, i in enumerate(rows):
        min_cosine = cosine_of(reach_bound_km(waves, i, ceiling_w[n] / 1000, lowest_allowed_mv_m))
        for p in range(len(points)):
            point = point_at(points, p)
            if cosine_to(emitters.frames, i, point) >= min_cosine:
                distance_km, sine, cosine = path_to(emitters.frames, i, point)
                factor = groundwave_factor(waves.profiles, waves.site[i], distance_km, sine, cosine)
                power_w = 1000 * power_for(
                    radiation_terms(emitters, i, sine, cosine, 0.0), allowed_mv_m[p] / factor
                )
                if power_w < min(powers_w[n], ceiling_w[n]):
                    powers_w[n] = power_w
                    limiting_points[n] = p
    return powers_w, limiting_points
