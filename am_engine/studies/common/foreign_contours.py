"""The protected contours of foreign stations, under the Region 2 agreement, Annex 2, 4.6 and 4.10.

A foreign station is protected only on land in its own country. Where its contour extends past the border or the
coast, the protected level there is the station's actual field strength instead of the nominal level.
"""

import threading
import weakref
from typing import NamedTuple

import numpy as np
import shapely

from am_engine.physics import skywave
from am_engine.physics.contours import enclosed, reach_bounds_km, reach_over_sea_km, ring_points
from am_engine.physics.geodesy import EARTH_RADIUS_KM, degrees_of
from am_engine.physics.ground import Ground, outline_points
from am_engine.physics.groundwave import RADIALS
from am_engine.physics.groundwave_curves import curves_for
from am_engine.physics.overlap import groundwave_fields_mv_m, groundwave_powers_w
from am_engine.physics.region2 import NominalLevels, noise_zone, nominal_levels
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.pairs import Pairs

# The spacing of points on a skywave contour is this fraction of their distance from US land, within these bounds.
_SPACING_FRACTION = 1 / 25
_MIN_SPACING_KM = 8.0
_MAX_SPACING_KM = 200.0
_outline_cache: weakref.WeakKeyDictionary[Ground, dict[int, Array]] = weakref.WeakKeyDictionary()
# A prepared geometry may not be queried by two threads at once.
_outline_lock = threading.Lock()


class ProtectedEdge(NamedTuple):
    """The points on the edge of a protected area, and the level protected at each."""

    points: Array
    level_mv_m: Array


class ForeignEdgeLimits(NamedTuple):
    """For each pair of stations: the maximum power, the point on the edge that limits it, and the protected level there."""

    power_w: Array
    point: Array
    level_mv_m: Array


@memoized
def station_nominal_levels(channel: Channel, row: int) -> NominalLevels:
    """Return the nominal protected levels for a foreign station's class and noise zone."""
    station = channel.operations[row]
    return nominal_levels(
        station.station_class, noise_zone(station.country, station.latitude, station.longitude)
    )


def _ring_and_border(channel: Channel, row: int, radii_km: Array) -> tuple[Array, Array]:
    """Return the contour's points on land in the station's country, and the border or coast points inside the contour."""
    ground = channel.band.ground
    station = channel.operations[row]
    frames = channel.emitters.frames
    ring = ring_points(frames, row, radii_km)
    country = ground.country_at(station.latitude, station.longitude)
    if country is None:
        return ring, np.empty((0, 3))
    land = ground.foreign_countries[country]
    (latitude, longitude) = degrees_of(ring)
    with _outline_lock:
        outlines = _outline_cache.setdefault(ground, {})
        if country not in outlines:
            shapely.prepare(land)
            outlines[country] = outline_points(land)
        on_land = shapely.contains_xy(land, longitude, latitude)
    border = outlines[country][enclosed(frames, row, radii_km, outlines[country])]
    if not on_land.any() and not len(border):
        # A station on an island too small for the map is protected out to its entire contour.
        return ring, border
    return ring[on_land], border


def _own_groundwave_mv_m(channel: Channel, row: int, points: Array) -> Array:
    return groundwave_fields_mv_m(channel.groundwaves(np.array([row])), row, points)


def _join_edge(ring: Array, border: Array, nominal_mv_m: float, border_mv_m: Array) -> ProtectedEdge:
    """Combine contour points, protected at the nominal level, with border points, protected at their actual field."""
    levels_mv_m = np.r_[np.full(len(ring), float(nominal_mv_m)), np.maximum(border_mv_m, nominal_mv_m)]
    return ProtectedEdge(np.concatenate([ring, border]), levels_mv_m)


@memoized
def groundwave_edge(channel: Channel, row: int, nominal_mv_m: float) -> ProtectedEdge:
    """Return the edge of the protected land inside a foreign station's groundwave contour (4.10.2.1)."""
    ring, border = _ring_and_border(channel, row, contour_radii_km(channel, row, "groundwave", nominal_mv_m))
    return _join_edge(ring, border, nominal_mv_m, _own_groundwave_mv_m(channel, row, border))


def _thin_edge(edge: ProtectedEdge, ground: Ground) -> ProtectedEdge:
    """Keep only the point with the lowest protected level in each cluster of nearby points.

    Little accuracy is lost, because a skywave field changes slowly over a small fraction of its path.
    """
    to_us_km = EARTH_RADIUS_KM * np.arccos(min((edge.points[::8] @ ground.us.outline[::64].T).max(), 1.0))
    spacing = np.clip(_SPACING_FRACTION * to_us_km, _MIN_SPACING_KM, _MAX_SPACING_KM) / EARTH_RADIUS_KM
    order = np.argsort(edge.level_mv_m, kind="stable")
    _, first = np.unique(np.floor(edge.points[order] / spacing) @ [1, 1e4, 1e8], return_index=True)
    return ProtectedEdge(edge.points[order[first]], edge.level_mv_m[order[first]])


@memoized
def night_edge(channel: Channel, row: int, nominal_mv_m: float) -> ProtectedEdge:
    """Return the edge of a foreign Class A station's protected land at night (4.10.2.2).

    The area extends to its groundwave contour or its 50% skywave contour, whichever is farther.
    """
    emitters = channel.emitters
    curve = skywave.REGION_2_50
    primary_km = contour_radii_km(channel, row, "groundwave", nominal_mv_m)
    skywave_km = skywave.contour_radii_km(emitters, row, emitters.power_kw[row], nominal_mv_m, RADIALS, curve)
    ring, border = _ring_and_border(channel, row, np.maximum(primary_km, skywave_km))
    # At the border, the protected signal is the groundwave inside the primary service area, and the skywave outside
    # it.
    border_mv_m = np.where(
        enclosed(emitters.frames, row, primary_km, border),
        _own_groundwave_mv_m(channel, row, border),
        skywave.skywave_fields_mv_m(emitters, np.array([row]), border, curve)[:, 0],
    )
    return _thin_edge(_join_edge(ring, border, nominal_mv_m, border_mv_m), channel.band.ground)


def foreign_groundwave_limits(
    pairs: Pairs, nominal_mv_m: Array, ratio: float, ceiling_w: Array
) -> ForeignEdgeLimits:
    """Return the maximum power whose groundwave protects each foreign station (4.10.2.1 and 4.10.3).

    The groundwave may not exceed the protected level divided by `ratio` anywhere on the edge of the protected area.
    `nominal_mv_m` has one value per protected station. The power is infinite for a pair that causes no interference
    up to the studied station's `ceiling_w`.
    """
    channel = pairs.channel
    other = pairs.other
    studied_waves = pairs.channel.groundwaves(pairs.studied)
    limits = ForeignEdgeLimits(
        np.full(pairs.shape, np.inf), np.zeros((*pairs.shape, 3)), np.full(pairs.shape, np.nan)
    )
    # Most foreign stations are too far away to be worth tracing.
    studied_reach_km = reach_bounds_km(studied_waves, pairs.studied, ceiling_w, nominal_mv_m.min() / ratio)
    cosines = channel.sites[pairs.studied] @ other.sites[pairs.protected].T
    gap_km = (EARTH_RADIUS_KM * np.arccos(cosines.clip(-1, 1)) - studied_reach_km[:, None]).min(axis=0)
    max_protected_reach_km = reach_over_sea_km(
        other.emitters, pairs.protected, curves_for(other.frequency_khz), nominal_mv_m
    )
    in_range = np.flatnonzero(gap_km <= max_protected_reach_km)
    protected_waves = other.groundwaves(pairs.protected[in_range])
    for k, row in zip(in_range, pairs.protected[in_range].tolist(), strict=True):
        if (
            gap_km[k]
            <= reach_bounds_km(protected_waves, np.array([row]), other.power_w[[row]], nominal_mv_m[k])[0]
        ):
            edge = groundwave_edge(other, row, float(nominal_mv_m[k]))
            powers_w, point_index = groundwave_powers_w(
                studied_waves, pairs.studied, ceiling_w, edge.points, edge.level_mv_m / ratio
            )
            limits.power_w[:, k] = powers_w
            limits.point[:, k] = edge.points[point_index]
            limits.level_mv_m[:, k] = edge.level_mv_m[point_index]
    return limits
