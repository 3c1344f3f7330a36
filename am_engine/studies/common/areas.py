"""The areas that Class A stations are protected in, as contours clipped to their own country's land."""

import threading
import weakref
from typing import NamedTuple

import numpy as np
import shapely

from am_engine import skywave
from am_engine.compiled import Array
from am_engine.contours import edge_points, enclosed, groundwave_radii_km, ring_points
from am_engine.geodesy import degrees_of
from am_engine.ground import Ground, outline_points
from am_engine.groundwave import RADIALS
from am_engine.studies.common.band import Channel, shared

GROUNDWAVE_WITH_SKYWAVE_MV_M = 0.5
_FOREIGN_OUTLINE_SPACING_KM = 15.0
_foreign_outlines: weakref.WeakKeyDictionary[Ground, dict[int, Array]] = weakref.WeakKeyDictionary()
# A prepared geometry may not be queried by two threads at once.
_foreign_lock = threading.Lock()


class Area(NamedTuple):
    radii_km: Array
    edge: Array


@shared
def contour_radii_km(channel: Channel, row: int, kind: str, level_mv_m: float) -> Array:
    """A licensed contour. A `skywave` one takes in the 0.5 mV/m groundwave contour, which can reach past it."""
    if kind == "groundwave":
        groundwaves = channel.groundwaves(np.array([row]))
        return groundwave_radii_km(groundwaves, row, channel.emitters.power_kw[row], level_mv_m)
    ground_km = contour_radii_km(channel, row, "groundwave", GROUNDWAVE_WITH_SKYWAVE_MV_M)
    return np.maximum(
        ground_km,
        skywave.contour_radii_km(
            channel.emitters, row, channel.emitters.power_kw[row], level_mv_m, RADIALS, False
        ),
    )


@shared
def protected_area(channel: Channel, row: int, kind: str, level_mv_m: float) -> Area:
    radii_km = contour_radii_km(channel, row, kind, level_mv_m)
    if channel.is_us[row]:
        return Area(
            radii_km, edge_points(channel.emitters.frames, row, radii_km, channel.band.ground.us, True)
        )
    return Area(radii_km, _foreign_edge(channel, row, radii_km))


def _foreign_edge(channel: Channel, row: int, radii_km: Array) -> Array:
    ground, operation, frames = channel.band.ground, channel.operations[row], channel.emitters.frames
    ring = ring_points(frames, row, radii_km)
    country = ground.country_at(operation.latitude, operation.longitude)
    if country is None:
        return ring
    land = ground.foreign_countries[country]
    latitude, longitude = degrees_of(ring)
    with _foreign_lock:
        outlines = _foreign_outlines.setdefault(ground, {})
        if country not in outlines:
            shapely.prepare(land)
            outlines[country] = outline_points(land, _FOREIGN_OUTLINE_SPACING_KM)
        on_land = shapely.contains_xy(land, longitude, latitude)
    shore = outlines[country][enclosed(frames, row, radii_km, outlines[country])]
    return np.concatenate([ring[on_land], shore, channel.sites[row, None]])
