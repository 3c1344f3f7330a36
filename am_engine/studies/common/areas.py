"""The protected areas of US Class A stations, which are contours clipped to US land."""

from typing import NamedTuple

import numpy as np

from am_engine.physics import skywave
from am_engine.physics.contours import edge_points, groundwave_radii_km
from am_engine.physics.groundwave import RADIALS
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel, memoized

GROUNDWAVE_WITH_SKYWAVE_MV_M = 0.5


class ProtectedArea(NamedTuple):
    """A contour's radius on each radial, and the points on the edge of the US land inside it."""

    radii_km: Array
    edge: Array


@memoized
def contour_radii_km(channel: Channel, row: int, kind: str, level_mv_m: float) -> Array:
    """Return the radii of a station's `groundwave` or `skywave` contour at its licensed power.

    A skywave contour is extended to include the 0.5 mV/m groundwave contour wherever that reaches farther.
    """
    if kind == "groundwave":
        groundwaves = channel.groundwaves(np.array([row]))
        return groundwave_radii_km(groundwaves, row, channel.emitters.power_kw[row], level_mv_m)
    groundwave_km = contour_radii_km(channel, row, "groundwave", GROUNDWAVE_WITH_SKYWAVE_MV_M)
    return np.maximum(
        groundwave_km,
        skywave.contour_radii_km(
            channel.emitters, row, channel.emitters.power_kw[row], level_mv_m, RADIALS, skywave.DOMESTIC_50
        ),
    )


@memoized
def protected_area(channel: Channel, row: int, kind: str, level_mv_m: float) -> ProtectedArea:
    """Return the US land inside a station's `groundwave` or `skywave` contour."""
    radii_km = contour_radii_km(channel, row, kind, level_mv_m)
    return ProtectedArea(
        radii_km, edge_points(channel.emitters.frames, row, radii_km, channel.band.ground.us, True)
    )
