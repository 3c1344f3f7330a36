"""Where a foreign station is protected, and to what level: the Region 2 agreement, Annex 2, 4.6 and 4.10.

Only its own country's land is protected. Where its contour runs past the border or the coast, the level protected
there is its own field, and not the nominal one.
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
from am_engine.physics.region2 import Nominal, noise_zone, nominal_levels
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import contour_radii_km
from am_engine.studies.common.band import Channel, shared
from am_engine.studies.common.pairs import Pairs

# Points on a skywave edge are this share of their distance from US land apart, within these bounds.
_SPACING_SHARE, _LEAST_SPACING_KM, _MOST_SPACING_KM = 1 / 25, 8.0, 200.0
_outlines: weakref.WeakKeyDictionary[Ground, dict[int, Array]] = weakref.WeakKeyDictionary()
# A prepared geometry may not be queried by two threads at once.
_outline_lock = threading.Lock()


class Edge(NamedTuple):
    """The points on the edge of a protected area, and the level protected at each."""

    points: Array
    level_mv_m: Array


class AtEdge(NamedTuple):
    """By pair: the power that the edge allows, its tightest point, and the level protected there."""

    power_w: Array
    point: Array
    level_mv_m: Array


@shared
def nominal_of(channel: Channel, row: int) -> Nominal:
    station = channel.operations[row]
    return nominal_levels(
        station.station_class, noise_zone(station.country, station.latitude, station.longitude)
    )


def _ring_and_border(channel: Channel, row: int, radii_km: Array) -> tuple[Array, Array]:
    """A contour's points on the land of the country that its station stands in, and the border or coast inside it."""
    ground, station, frames = channel.band.ground, channel.operations[row], channel.emitters.frames
    ring, country = ring_points(frames, row, radii_km), ground.country_at(station.latitude, station.longitude)
    if country is None:
        return ring, ring[:0]
    land, (latitude, longitude) = ground.foreign_countries[country], degrees_of(ring)
    with _outline_lock:
        outlines = _outlines.setdefault(ground, {})
        if country not in outlines:
            shapely.prepare(land)
            outlines[country] = outline_points(land)
        on_land = shapely.contains_xy(land, longitude, latitude)
    border = outlines[country][enclosed(frames, row, radii_km, outlines[country])]
    # An island too small for the map is protected to its whole contour.
    return (ring[on_land], border) if on_land.any() or len(border) else (ring, border)


def _own_groundwave_mv_m(channel: Channel, row: int, points: Array) -> Array:
    return groundwave_fields_mv_m(channel.groundwaves(np.array([row])), row, points)


def _edge(ring: Array, border: Array, nominal_mv_m: float, border_mv_m: Array) -> Edge:
    levels_mv_m = np.r_[np.full(len(ring), float(nominal_mv_m)), np.maximum(border_mv_m, nominal_mv_m)]
    return Edge(np.concatenate([ring, border]), levels_mv_m)


@shared
def groundwave_edge(channel: Channel, row: int, nominal_mv_m: float) -> Edge:
    """4.10.2.1: the edge of the land inside a groundwave contour."""
    ring, border = _ring_and_border(channel, row, contour_radii_km(channel, row, "groundwave", nominal_mv_m))
    return _edge(ring, border, nominal_mv_m, _own_groundwave_mv_m(channel, row, border))


def _thinned(edge: Edge, ground: Ground) -> Edge:
    """Of points close together, the one with the lowest level. A skywave changes little over a share of its path."""
    to_us_km = EARTH_RADIUS_KM * np.arccos(min((edge.points[::8] @ ground.us.outline[::64].T).max(), 1.0))
    spacing = np.clip(_SPACING_SHARE * to_us_km, _LEAST_SPACING_KM, _MOST_SPACING_KM) / EARTH_RADIUS_KM
    order = np.argsort(edge.level_mv_m, kind="stable")
    _, first = np.unique(np.floor(edge.points[order] / spacing) @ [1, 1e4, 1e8], return_index=True)
    return Edge(edge.points[order[first]], edge.level_mv_m[order[first]])


@shared
def night_edge(channel: Channel, row: int, nominal_mv_m: float) -> Edge:
    """4.10.2.2: the edge of a Class A's land inside its groundwave or 50% skywave contour, whichever is farther."""
    emitters, curve = channel.emitters, skywave.REGION_2_50
    primary_km = contour_radii_km(channel, row, "groundwave", nominal_mv_m)
    skywave_km = skywave.contour_radii_km(emitters, row, emitters.power_kw[row], nominal_mv_m, RADIALS, curve)
    ring, border = _ring_and_border(channel, row, np.maximum(primary_km, skywave_km))
    # On the border: its groundwave inside its primary area, and its skywave outside.
    border_mv_m = np.where(
        enclosed(emitters.frames, row, primary_km, border),
        _own_groundwave_mv_m(channel, row, border),
        skywave.skywave_fields_mv_m(emitters, np.array([row]), border, curve)[:, 0],
    )
    return _thinned(_edge(ring, border, nominal_mv_m, border_mv_m), channel.band.ground)


def groundwave_abroad(pairs: Pairs, nominal_mv_m: Array, ratio: float, ceiling_w: Array) -> AtEdge:
    """4.10.2.1 and 4.10.3: the most power whose groundwave stays a ratio below the level on each foreign edge.

    `nominal_mv_m` is by protected station. A pair that stays clear up to the studied station's ceiling is infinite.
    """
    channel, other, waves = pairs.channel, pairs.other, pairs.channel.groundwaves(pairs.studied)
    found = AtEdge(np.full(pairs.shape, np.inf), np.zeros((*pairs.shape, 3)), np.full(pairs.shape, np.nan))
    # Most foreign stations are too far away to be worth tracing.
    own_km = reach_bounds_km(waves, pairs.studied, ceiling_w, nominal_mv_m.min() / ratio)
    cosines = channel.sites[pairs.studied] @ other.sites[pairs.protected].T
    gap_km = (EARTH_RADIUS_KM * np.arccos(cosines.clip(-1, 1)) - own_km[:, None]).min(axis=0)
    at_most_km = reach_over_sea_km(
        other.emitters, pairs.protected, curves_for(other.frequency_khz), nominal_mv_m
    )
    near = np.flatnonzero(gap_km <= at_most_km)
    theirs = other.groundwaves(pairs.protected[near])
    for k, row in zip(near, pairs.protected[near].tolist(), strict=True):
        if gap_km[k] <= reach_bounds_km(theirs, np.array([row]), other.power_w[[row]], nominal_mv_m[k])[0]:
            edge = groundwave_edge(other, row, float(nominal_mv_m[k]))
            powers_w, where = groundwave_powers_w(
                waves, pairs.studied, ceiling_w, edge.points, edge.level_mv_m / ratio
            )
            found.power_w[:, k], found.point[:, k] = powers_w, edge.points[where]
            found.level_mv_m[:, k] = edge.level_mv_m[where]
    return found
