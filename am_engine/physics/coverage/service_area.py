"""The land that a station's primary service covers."""

import math

import numpy as np

from am_engine.physics.coverage.interferers_in_reach import Reach
from am_engine.physics.coverage.places import RURAL_MV_M
from am_engine.physics.coverage.point_limits import (
    AT_50_PCT,
    Interference,
    PointLimits,
    new_point_limits,
    work_limits,
)
from am_engine.physics.coverage.reception import Desired, Trials
from am_engine.physics.emitters import field_at, radiation_terms
from am_engine.physics.geodesy import travel
from am_engine.physics.ground import Land, is_on
from am_engine.physics.groundwave import COSINES, RADIALS, SINES, groundwave_factor, reach_km
from am_engine.runtime.compiled import Array, kernel, routine

_AREA_STRIDE = 5


@routine
def _trace_service(
    desired: Desired,
    trials: Trials,
    interference: Interference,
    reach: Reach,
    limits: PointLimits,
    out_km: Array,
) -> None:
    (emitters, profiles, sites), row, at_night = desired.waves, desired.row, interference.by_skywave
    for t in range(len(out_km)):
        own_kw, situation = trials.own_kw[t], trials.situation[t]
        for other in range(len(limits.is_wanted)):
            limits.is_wanted[other] = other in (situation, interference.before[situation])
        level_mv_m = max(RURAL_MV_M, reach.site_limit_mv_m[situation, AT_50_PCT]) if at_night else RURAL_MV_M
        for n in range(out_km.shape[1] if own_kw > 0 else 0):
            k = n * _AREA_STRIDE
            radiated_mv_m = field_at(radiation_terms(emitters, row, SINES[k], COSINES[k], 0.0), own_kw) + 1e-9
            near_km, far_km = 0.0, reach_km(profiles, sites[row], k, level_mv_m / radiated_mv_m)
            trying_km = far_km
            while not at_night and far_km - near_km > 0.02 * far_km + 0.01:
                point = travel(emitters.frames, row, SINES[k], COSINES[k], trying_km)
                work_limits(interference, reach.in_reach, point, limits)
                factor = groundwave_factor(profiles, sites[row], trying_km, SINES[k], COSINES[k])
                if radiated_mv_m * factor >= limits.limit_mv_m[situation, AT_50_PCT]:
                    near_km = trying_km
                else:
                    far_km = trying_km
                trying_km = (near_km + far_km) / 2
            out_km[t, n] = trying_km


def service_radii_km(desired: Desired, trials: Trials, interference: Interference, reach: Reach) -> Array:
    """How far rural primary service reaches in each trial, every ten degrees.

    At night the limit is the site's, as for a NIF contour; by day it is found along each radial.
    """
    radii_km = np.zeros((len(trials.own_kw), RADIALS // _AREA_STRIDE))
    _trace_service(desired, trials, interference, reach, new_point_limits(interference), radii_km)
    return radii_km


@kernel
def new_land_km2(frames: Array, i: int, before_km: Array, after_km: Array, land: Land) -> Array:
    """For each row of `after_km`, the land that it takes in beyond `before_km`."""
    areas, rings = np.zeros(len(after_km)), 6
    for t in range(len(after_km)):
        for n in range(len(before_km)):
            k, width_km = n * _AREA_STRIDE, (after_km[t, n] - before_km[n]) / rings
            for ring in range(rings if width_km > 0 else 0):
                middle_km = before_km[n] + (ring + 0.5) * width_km
                if is_on(land, travel(frames, i, SINES[k], COSINES[k], middle_km)):
                    areas[t] += 2 * math.pi / len(before_km) * middle_km * width_km
    return areas
