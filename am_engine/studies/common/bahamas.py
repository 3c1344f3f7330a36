"""The protection that a station on 1540 kHz must give to land in the Bahamas: the note to 47 CFR §73.25(b)."""

import weakref

import numpy as np
import shapely

from am_engine.physics.geodesy import EARTH_RADIUS_KM, unit_vectors
from am_engine.physics.ground import Ground, outline_points
from am_engine.physics.overlap import groundwave_powers_w
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel

FREQUENCY_KHZ = 1540
GROUNDWAVE_MV_M = 0.005
SKYWAVE_MV_M = 0.025
NIGHT_DISTANCE_KM = 650 * 1.609344

_NASSAU = (25.05, -77.35)
# These islands are nearest to the United States, and most are too small to appear in the map's outline.
_OUTER_ISLANDS = {
    "Walker's Cay": (27.26, -78.40),
    "West End, Grand Bahama": (26.69, -78.98),
    "Great Isaac Cay": (26.03, -79.09),
    "North Bimini": (25.73, -79.30),
    "Cay Sal": (23.70, -80.39),
}
_SPACING_KM = 20.0
_land_cache: weakref.WeakKeyDictionary[Ground, Array] = weakref.WeakKeyDictionary()


def bahamian_land(ground: Ground) -> Array:
    """Return points on the shores of the Bahamas, as unit vectors."""
    if ground not in _land_cache:
        parts = [unit_vectors(*np.transpose([_NASSAU, *_OUTER_ISLANDS.values()]))]
        nassau = shapely.Point(_NASSAU[1], _NASSAU[0])
        for country in ground.foreign_countries:
            if shapely.distance(country, nassau) == 0:
                parts.append(outline_points(country, _SPACING_KM))
        _land_cache[ground] = np.concatenate(parts)
    return _land_cache[ground]


def nearest_land(channel: Channel, rows: Array) -> tuple[Array, Array]:
    """Return each row's distance in km to the nearest Bahamian land, and that point."""
    land = bahamian_land(channel.band.ground)
    cosines = channel.sites[rows] @ land.T
    return EARTH_RADIUS_KM * np.arccos(cosines.max(axis=1).clip(-1, 1)), land[cosines.argmax(axis=1)]


def bahamas_day_limit_w(channel: Channel, rows: Array, ceiling_w: Array) -> Array:
    """Return the power at which each row's groundwave reaches 5 µV/m on Bahamian land.

    The limit is infinite if it is above `ceiling_w`, or if the channel is not 1540 kHz.
    """
    if channel.frequency_khz != FREQUENCY_KHZ:
        return np.full(len(rows), np.inf)
    land = bahamian_land(channel.band.ground)
    allowed_mv_m = np.full(len(land), GROUNDWAVE_MV_M)
    return groundwave_powers_w(channel.groundwaves(rows), rows, ceiling_w, land, allowed_mv_m)[0]
