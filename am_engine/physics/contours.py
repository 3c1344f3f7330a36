"""Contours, stored as radii on evenly spaced bearings, and the boundary of the land inside a contour."""

import math
from typing import NamedTuple

import numpy as np

from am_engine.physics.emitters import Emitters, field_at, field_bound, radiation_terms
from am_engine.physics.geodesy import (
    EARTH_RADIUS_KM,
    Vector,
    bearing_deg,
    cosine_of,
    cosine_to,
    path_to,
    point_at,
    travel,
)
from am_engine.physics.ground import SEA_ROW, Land, is_on
from am_engine.physics.groundwave import COSINES, ENVELOPE, RADIALS, SINES, reach_km
from am_engine.physics.groundwave_curves import distance_on
from am_engine.runtime.compiled import Array, inner_leaf, kernel, leaf, routine, variable

# Where the radius changes abruptly, as at a coast, points are added at this fraction of the radius apart.
_SIDE_SPACING = 0.02
_MAX_POINTS_PER_SIDE = 16
_OVER_SEA = variable(SEA_ROW)


class Groundwaves(NamedTuple):
    """Emitters and the groundwave profiles of their sites. `site` is each emitter's index into `profiles`."""

    emitters: Emitters
    profiles: Array
    site: Array


@leaf
def reach_bound_km(waves: Groundwaves, i: int, power_kw: float, level_mv_m: float) -> float:
    """Return an upper bound, over all bearings, on the distance to a groundwave contour of emitter `i`."""
    return reach_km(
        waves.profiles, waves.site[i], ENVELOPE, level_mv_m / field_bound(waves.emitters, i, power_kw)
    )


@kernel
def reach_bounds_km(waves: Groundwaves, rows: Array, powers_w: Array, level_mv_m: float) -> Array:
    reaches_km = np.empty(len(rows))
    for n, i in enumerate(rows):
        reaches_km[n] = reach_bound_km(waves, i, powers_w[n] / 1000, level_mv_m)
    return reaches_km


@kernel
def reach_over_sea_km(emitters: Emitters, rows: Array, curves: Array, levels_mv_m: Array) -> Array:
    """Return a looser upper bound on each licensed contour. It assumes seawater, so no radials need to be traced."""
    reaches_km = np.empty(len(rows))
    for n, i in enumerate(rows):
        radiated_mv_m = field_bound(emitters, i, emitters.power_kw[i])
        reaches_km[n] = distance_on(curves, _OVER_SEA, math.log(100 * levels_mv_m[n] / radiated_mv_m))
    return reaches_km


@kernel
def groundwave_radii_km(waves: Groundwaves, i: int, power_kw: float, level_mv_m: float) -> Array:
    radii = np.zeros(RADIALS)
    for k in range(RADIALS):
        radiated_mv_m = field_at(radiation_terms(waves.emitters, i, SINES[k], COSINES[k], 0.0), power_kw)
        if radiated_mv_m > 0:
            radii[k] = reach_km(waves.profiles, waves.site[i], k, level_mv_m / radiated_mv_m)
    return radii


@routine
def encloses(frames: Array, site: int, radii_km: Array, point: Vector) -> bool:
    distance_km, sine, cosine = path_to(frames, site, point)
    count = len(radii_km)
    position = bearing_deg(sine, cosine) * count / 360
    left = min(int(position), count - 1)
    return distance_km <= radii_km[left] + (position - left) * (radii_km[(left + 1) % count] - radii_km[left])


@kernel
def enclosed(frames: Array, site: int, radii_km: Array, points: Array) -> Array:
    inside = np.zeros(len(points), np.bool_)
    min_cosine = cosine_of(_largest(radii_km))
    for p in range(len(points)):
        point = point_at(points, p)
        inside[p] = cosine_to(frames, site, point) >= min_cosine and encloses(frames, site, radii_km, point)
    return inside


@inner_leaf
def _largest(values: Array) -> float:
    largest = 0.0
    for k in range(len(values)):
        largest = max(largest, values[k])
    return largest


@kernel
def ring_points(frames: Array, site: int, radii_km: Array) -> Array:
    """Return closely spaced points along a contour, as unit vectors."""
    count = len(radii_km)
    points = np.empty((count * _MAX_POINTS_PER_SIDE, 3))
    point_count = 0
    for k in range(count):
        start_km, end_km = radii_km[k], radii_km[(k + 1) % count]
        spacing_km = _SIDE_SPACING * max(start_km, end_km, 1e-9)
        parts = min(int(abs(end_km - start_km) / spacing_km) + 1, _MAX_POINTS_PER_SIDE)
        for part in range(parts):
            azimuth = 2 * math.pi * (k + part / parts) / count
            radius_km = start_km + (end_km - start_km) * part / parts
            point = travel(frames, site, math.sin(azimuth), math.cos(azimuth), radius_km)
            points[point_count, 0], points[point_count, 1], points[point_count, 2] = point
            point_count += 1
    return points[:point_count]


@inner_leaf
def _first_north_of(points: Array, z: float) -> int:
    south, north = 0, len(points)
    while south < north:
        middle = (south + north) // 2
        if points[middle, 2] < z:
            south = middle + 1
        else:
            north = middle
    return south


@leaf
def latitude_band(points: Array, frames: Array, site: int, radius_km: float) -> tuple[int, int]:
    """Return the index range of the points, sorted from south to north, that could be within `radius_km` of a site."""
    latitude = math.asin(frames[site, 2])
    arc = radius_km / EARTH_RADIUS_KM
    south, north = max(latitude - arc, -math.pi / 2), min(latitude + arc, math.pi / 2)
    return _first_north_of(points, math.sin(south)), _first_north_of(points, math.sin(north))


@kernel
def edge_points(frames: Array, site: int, radii_km: Array, land: Land, is_home: bool) -> Array:
    """Return the boundary of the land inside a contour: the contour where it is on land, and the shoreline within it.

    `is_home` means that `land` is the station's own country. If the raster shows none of that land inside the
    contour, the transmitter site is returned instead.
    """
    ring = ring_points(frames, site, radii_km)
    widest_km = _largest(radii_km)
    first, end = latitude_band(land.outline, frames, site, widest_km)
    points = np.empty((len(ring) + end - first + 1, 3))
    point_count = 0
    for p in range(len(ring)):
        point = point_at(ring, p)
        if is_on(land, point):
            points[point_count, 0], points[point_count, 1], points[point_count, 2] = point
            point_count += 1
    min_cosine = cosine_of(widest_km)
    for p in range(first, end):
        point = point_at(land.outline, p)
        if cosine_to(frames, site, point) >= min_cosine and encloses(frames, site, radii_km, point):
            points[point_count, 0], points[point_count, 1], points[point_count, 2] = point
            point_count += 1
    if point_count == 0 and is_home:
        points[0, 0], points[0, 1], points[0, 2] = point_at(frames, site)
        point_count = 1
    return points[:point_count].copy()
