"""A station's own nighttime interference-free contour, with the figures to recheck it."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from am_engine.physics.contours import groundwave_radii_km
from am_engine.physics.coverage.places import RURAL_MV_M
from am_engine.physics.polygons import contour_polygons
from am_engine.studies.application.allocation import RssSignal, listed_signals
from am_engine.studies.common.band import Channel
from am_engine.studies.common.interference import RssMethod, nif_mv_m, signals_at

_PROPOSED_ROW = np.array([0])
_BEARING_STEP_DEG = 10


@dataclass(frozen=True)
class Radial:
    """The radiation at 1 km on one bearing, and the distance to the contour."""

    azimuth_deg: int
    radiation_mv_m: float
    distance_km: float


@dataclass(frozen=True)
class NightService:
    """The RSS at a station's site, and its contour at one power. `level_mv_m` is the RSS, but at least 0.5 mV/m."""

    power_w: float
    method: RssMethod
    signals: tuple[RssSignal, ...]
    rss_mv_m: float
    co_channel_rss_mv_m: float
    level_mv_m: float
    radials: tuple[Radial, ...]
    geometry: shapely.Geometry


def night_service(trial: Channel, method: RssMethod, power_w: float) -> NightService:
    """Calculate the contour of a trial channel's one operation, with every other station as licensed."""
    rss_mv_m = float(nif_mv_m(trial, (0,), method)[0])
    level_mv_m = max(RURAL_MV_M, rss_mv_m)
    radii_km = groundwave_radii_km(trial.groundwaves(_PROPOSED_ROW), 0, power_w / 1000, level_mv_m)
    antenna = trial.operations[0].modelled_antenna.at_power(power_w)
    radials = (
        Radial(
            azimuth_deg,
            float(antenna.field_mv_m(azimuth_deg, 0)),
            float(radii_km[azimuth_deg * len(radii_km) // 360]),
        )
        for azimuth_deg in range(0, 360, _BEARING_STEP_DEG)
    )
    return NightService(
        power_w=power_w,
        method=method,
        signals=tuple(listed_signals(trial, signals_at(trial, _PROPOSED_ROW, None, method), method)),
        rss_mv_m=rss_mv_m,
        co_channel_rss_mv_m=float(nif_mv_m(trial, (0,), replace(method, first_adjacent_ratio=0.0))[0]),
        level_mv_m=level_mv_m,
        radials=tuple(radials),
        geometry=contour_polygons(trial.emitters.frames, radii_km[None])[0],
    )
