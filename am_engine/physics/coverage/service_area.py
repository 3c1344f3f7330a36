"""The land area of a station's primary service, at the same two levels that apply to people (§73.182(d))."""

import math

import numpy as np

from am_engine.physics.coverage.interferers_in_reach import InterferersInReach
from am_engine.physics.coverage.places import COMMUNITY_MV_M, RURAL_MV_M, Places
from am_engine.physics.coverage.point_limits import (
    AT_50_PCT,
    Interference,
    PointLimits,
    calculate_point_limits,
    new_point_limits,
)
from am_engine.physics.coverage.reception import DesiredSignal, ReceptionTrials
from am_engine.physics.emitters import field_at, radiation_terms
from am_engine.physics.geodesy import destinations, travel
from am_engine.physics.ground import Ground
from am_engine.physics.groundwave import COSINES, RADIALS, SINES, groundwave_factor, reach_km
from am_engine.runtime.compiled import Array, routine

_AREA_STRIDE = 5
_SECTORS = RADIALS // _AREA_STRIDE
_LEVELS_MV_M = (RURAL_MV_M, COMMUNITY_MV_M)
# The new part of each sector is sampled on this many rings, at these bearings from its center line.
_RINGS = 8
_OFFSETS_DEG = np.array([-0.25, 0.25]) * 360 / _SECTORS


@routine
def _trace_service(
    desired: DesiredSignal,
    trials: ReceptionTrials,
    interference: Interference,
    reach: InterferersInReach,
    limits: PointLimits,
    out_km: Array,
) -> None:
    (emitters, profiles, sites) = desired.waves
    row = desired.row
    at_night = interference.by_skywave
    for t in range(len(trials.own_kw)):
        station_kw = trials.own_kw[t]
        situation = trials.situation[t]
        for other in range(len(limits.is_needed)):
            limits.is_needed[other] = other in (situation, interference.before[situation])
        level_mv_m = max(RURAL_MV_M, reach.site_limit_mv_m[situation, AT_50_PCT]) if at_night else RURAL_MV_M
        if station_kw <= 0:
            continue
        for n in range(_SECTORS):
            k = n * _AREA_STRIDE
            radiated_mv_m = (
                field_at(radiation_terms(emitters, row, SINES[k], COSINES[k], 0.0), station_kw) + 1e-9
            )
            near_km, far_km = 0.0, reach_km(profiles, sites[row], k, level_mv_m / radiated_mv_m)

            # At night the limit changes slowly with distance, so one correction from the site's value is enough.
            if at_night:
                point = travel(emitters.frames, row, SINES[k], COSINES[k], far_km)
                calculate_point_limits(interference, reach.in_reach, point, limits)
                edge_mv_m = max(RURAL_MV_M, limits.limit_mv_m[situation, AT_50_PCT])
                far_km = reach_km(profiles, sites[row], k, edge_mv_m / radiated_mv_m)

            # In the daytime, bisect to find where interference begins. The margin is field / limit - 1.
            trial_km = far_km
            near_margin = np.inf
            far_margin = 0.0
            while not at_night and far_km - near_km > 0.02 * far_km + 0.01:
                point = travel(emitters.frames, row, SINES[k], COSINES[k], trial_km)
                calculate_point_limits(interference, reach.in_reach, point, limits)
                factor = groundwave_factor(profiles, sites[row], trial_km, SINES[k], COSINES[k])
                margin = radiated_mv_m * factor / limits.limit_mv_m[situation, AT_50_PCT] - 1
                if margin >= 0:
                    near_km = trial_km
                    near_margin = margin
                else:
                    far_km = trial_km
                    far_margin = margin
                trial_km = (near_km + far_km) / 2

            # A small gain moves the edge by less than the last step, so interpolate within that step.
            edge_km = far_km
            if far_margin < 0:
                edge_km -= (far_km - near_km) * far_margin / (far_margin - near_margin)
            out_km[0, t, n] = edge_km
            out_km[1, t, n] = min(edge_km, reach_km(profiles, sites[row], k, COMMUNITY_MV_M / radiated_mv_m))


def service_radii_km(
    desired: DesiredSignal, trials: ReceptionTrials, interference: Interference, reach: InterferersInReach
) -> Array:
    """Return the radius of primary service, by level (rural, then community), trial, and bearing in steps of 10°."""
    radii_km = np.zeros((len(_LEVELS_MV_M), len(trials.own_kw), _SECTORS))
    _trace_service(desired, trials, interference, reach, new_point_limits(interference), radii_km)
    return radii_km


def new_land_km2(frame: Array, radii_km: Array, ground: Ground, places: Places) -> Array:
    """For each trial of `service_radii_km`, return the area of US land that it serves and the first trial does not.

    Each point of land requires the service level of its nearest center of population. A station whose rural
    boundary does not move can therefore still gain land in a community.
    """
    areas_km2 = np.zeros(radii_km.shape[1])
    for level_mv_m, by_trial_km in zip(_LEVELS_MV_M, radii_km, strict=True):
        # Every trial shares one set of samples, so a longer radius never gives a smaller area.
        before_km = by_trial_km[0]
        farthest_km = by_trial_km.max(axis=0)
        sectors = np.flatnonzero(farthest_km > before_km)
        if not len(sectors):
            continue
        edges_km = np.linspace(before_km[sectors], farthest_km[sectors], _RINGS + 1, axis=1)
        inner_km, outer_km = edges_km[:, :-1], edges_km[:, 1:]
        bearings_deg = sectors[:, None, None] * 360 / _SECTORS + _OFFSETS_DEG
        points = destinations(frame, bearings_deg, (inner_km + outer_km)[..., None] / 2).reshape(-1, 3)
        is_counted = ground.on_us_land(points) & (places.service_level_mv_m(points) == level_mv_m)
        share = is_counted.reshape(*inner_km.shape, -1).mean(axis=-1)

        reached_km = np.clip(by_trial_km[:, sectors, None], inner_km, outer_km)
        areas_km2 += math.pi / _SECTORS * (share * (reached_km**2 - inner_km**2)).sum(axis=(1, 2))
    return areas_km2
