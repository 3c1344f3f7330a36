"""How much power keeps one station's groundwave contour off the land inside another's.

The groundwave only falls along a radial, so two contours first touch on the edge of the other's area.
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


class Side(NamedTuple):
    """One side of some pairs: the stations, and their contours' levels by own station and other station."""

    waves: Groundwaves
    rows: Array
    level_mv_m: Array


class Touch(NamedTuple):
    """By own station and other station: the power at which two contours meet, and where."""

    power_w: Array
    point: Array


class Rising(NamedTuple):
    """One station's contour, as its power rises from a start to a top."""

    waves: Groundwaves
    row: int
    level_mv_m: float
    start_kw: float
    top_kw: float


_RISE_TOLERANCE_DB = 0.02
_AT_HOME = variable(True)


@routine
def _tightest(
    waves: Groundwaves, i: int, points: Array, level_mv_m: float, ceiling_kw: float
) -> tuple[float, int]:
    frames = waves.emitters.frames
    closest, closest_cosine = 0, -2.0
    for p in range(len(points)):
        cosine = cosine_to(frames, i, point_at(points, p))
        if cosine > closest_cosine:
            closest, closest_cosine = p, cosine
    # Starting from the closest point, each better one shrinks the circle in which a tighter can lie.
    power_kw, where = ceiling_kw, -1
    nearest = cosine_of(reach_bound_km(waves, i, power_kw, level_mv_m))
    for n in range(len(points)):
        p = closest + n if closest + n < len(points) else closest + n - len(points)
        point = point_at(points, p)
        if cosine_to(frames, i, point) >= nearest:
            distance_km, sine, cosine = path_to(frames, i, point)
            factor = groundwave_factor(waves.profiles, waves.site[i], distance_km, sine, cosine)
            here_kw = power_for(radiation_terms(waves.emitters, i, sine, cosine, 0.0), level_mv_m / factor)
            if here_kw < power_kw:
                power_kw, where = here_kw, p
                if power_kw == 0:
                    break
                nearest = cosine_of(reach_bound_km(waves, i, power_kw, level_mv_m))
    return power_kw, where


@kernel
def touching_powers(own: Side, ceiling_w: Array, other: Side, land: Land, is_home: bool) -> Touch:
    """Raise each station's power until its contour reaches the land inside each other's licensed contour.

    An own level of 0 skips the pair. A pair that stays clear up to the station's ceiling gives infinity, and a
    station inside the area gives 0 W at its own site. `is_home` says that the land is the other stations' own.
    """
    own_waves, other_waves, own_mv_m, other_mv_m = own.waves, other.waves, own.level_mv_m, other.level_mv_m
    own_frames, other_frames = own_waves.emitters.frames, other_waves.emitters.frames
    powers_w = np.full(own_mv_m.shape, np.inf)
    points = np.zeros((len(own.rows), len(other.rows), 3))
    radii_km, edge = np.zeros(1), np.zeros((1, 3))
    for m, j in enumerate(other.rows):
        drawn_mv_m = bounded_mv_m = other_km = -1.0
        other_kw = other_waves.emitters.power_kw[j]
        for n, i in enumerate(own.rows):
            if own_mv_m[n, m] <= 0:
                continue
            # Pass over a pair whose contours cannot meet on any bearing.
            if other_mv_m[n, m] != bounded_mv_m:
                bounded_mv_m = other_mv_m[n, m]
                other_km = reach_bound_km(other_waves, j, other_kw, bounded_mv_m)
            site = point_at(own_frames, i)
            apart_km = path_to(other_frames, j, site)[0]
            if apart_km > other_km + reach_bound_km(own_waves, i, ceiling_w[n] / 1000, own_mv_m[n, m]):
                continue
            # Draw the other's area, unless it is the one last drawn.
            if drawn_mv_m != bounded_mv_m:
                drawn_mv_m = bounded_mv_m
                radii_km = groundwave_radii_km(other_waves, j, other_kw, drawn_mv_m)
                edge = edge_points(other_frames, j, radii_km, land, is_home)
            if land.flag == US_LAND and encloses(other_frames, j, radii_km, site):
                power_kw, point = 0.0, site
            else:
                power_kw, where = _tightest(own_waves, i, edge, own_mv_m[n, m], ceiling_w[n] / 1000)
                if where < 0:
                    continue
                point = point_at(edge, where)
            powers_w[n, m] = 1000 * power_kw
            points[n, m, 0], points[n, m, 1], points[n, m, 2] = point
    return Touch(powers_w, points)


@kernel
def _headroom_db(own: Rising, other: Rising, land: Land, rise_db: float) -> float:
    """With both risen this far, how much higher the first could go before they touch, within 20 dB either way."""
    frames, rise = other.waves.emitters.frames, 10 ** (rise_db / 10)
    own_kw, other_kw = min(own.start_kw * rise, own.top_kw), min(other.start_kw * rise, other.top_kw)
    radii_km = groundwave_radii_km(other.waves, other.row, other_kw, other.level_mv_m)
    if encloses(frames, other.row, radii_km, point_at(own.waves.emitters.frames, own.row)):
        return -20.0
    edge = edge_points(frames, other.row, radii_km, land, _AT_HOME)
    touching_kw, _ = _tightest(own.waves, own.row, edge, own.level_mv_m, 100 * own_kw)
    return 10 * math.log10(max(touching_kw / own_kw, 0.01))


@kernel
def rise_to_touch(own: Rising, other: Rising, land: Land) -> float:
    """The decibels by which two stations can both rise, each no farther than its top, before they touch on land.

    It is infinite if they never do, and otherwise on the clear side by at most a fiftieth of a decibel.
    """
    low_db, high_db = 0.0, 10 * math.log10(max(own.top_kw / own.start_kw, other.top_kw / other.start_kw))
    at_high = _headroom_db(own, other, land, high_db)
    if at_high >= 0:
        return np.inf
    at_low = _headroom_db(own, other, land, low_db)
    if at_low <= 0:
        return 0.0
    # False position, with the Illinois halving of an end that has not moved.
    last_was_clear = 0
    while high_db - low_db > _RISE_TOLERANCE_DB:
        rise_db = low_db + (high_db - low_db) * at_low / (at_low - at_high)
        rise_db = min(max(rise_db, low_db + _RISE_TOLERANCE_DB / 2), high_db - _RISE_TOLERANCE_DB / 2)
        headroom_db = _headroom_db(own, other, land, rise_db)
        if headroom_db >= 0:
            at_high /= 2 if last_was_clear > 0 else 1
            low_db, at_low, last_was_clear = rise_db, headroom_db, 1
        else:
            at_low /= 2 if last_was_clear < 0 else 1
            high_db, at_high, last_was_clear = rise_db, headroom_db, -1
    return low_db


@kernel
def groundwave_fields_mv_m(waves: Groundwaves, i: int, points: Array) -> Array:
    """One station's groundwave at its licensed power."""
    emitters, fields_mv_m = waves.emitters, np.empty(len(points))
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
    """For each row, the watts that keep its groundwave to the field allowed at every point, and the tightest point.

    A row that stays clear up to its ceiling gives infinity.
    """
    emitters, powers_w, where = waves.emitters, np.full(len(rows), np.inf), np.zeros(len(rows), np.int64)
    least_mv_m = np.inf
    for p in range(len(points)):
        least_mv_m = min(least_mv_m, allowed_mv_m[p])
    for n, i in enumerate(rows):
        nearest = cosine_of(reach_bound_km(waves, i, ceiling_w[n] / 1000, least_mv_m))
        for p in range(len(points)):
            point = point_at(points, p)
            if cosine_to(emitters.frames, i, point) >= nearest:
                distance_km, sine, cosine = path_to(emitters.frames, i, point)
                factor = groundwave_factor(waves.profiles, waves.site[i], distance_km, sine, cosine)
                power_w = 1000 * power_for(
                    radiation_terms(emitters, i, sine, cosine, 0.0), allowed_mv_m[p] / factor
                )
                if power_w < min(powers_w[n], ceiling_w[n]):
                    powers_w[n], where[n] = power_w, p
    return powers_w, where
