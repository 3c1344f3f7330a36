"""The areas that US Class A stations are protected in, as contours clipped to US land."""

from typing import NamedTuple

import numpy as np

from am_engine.physics import skywave
from am_engine.physics.contours import edge_points, groundwave_radii_km
from am_engine.physics.groundwave import RADIALS
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, shared

GROUNDWAVE_WITH_SKYWAVE_MV_M = 0.5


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
            channel.emitters, row, channel.emitters.power_kw[row], level_mv_m, RADIALS, skywave.DOMESTIC_50
        ),
    )


@shared
def protected_area(channel: Channel, row: int, kind: str, level_mv_m: float) -> Area:
    radii_km = contour_radii_km(channel, row, kind, level_mv_m)
    return Area(radii_km, edge_points(channel.emitters.frames, row, radii_km, channel.band.ground.us, True))
