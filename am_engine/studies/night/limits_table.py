"""The `night_limits` table, which shows each limit's path, vertical angles, propagation factor and permitted radiation."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.emitters import field_at, radiation_terms
from am_engine.physics.geodesy import bearing_deg, degrees_of, path_to, point_at
from am_engine.physics.groundwave import groundwave_factor
from am_engine.physics.skywave import (
    CURVE_NAMES,
    DOMESTIC_10,
    K_LOWER,
    K_MEDIAN,
    K_UPPER,
    departure_deg,
    sky_path,
)
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array, kernel
from am_engine.studies.common.band import Channel
from am_engine.studies.common.ranking import concatenate_records, rank_limits
from am_engine.studies.common.tables import Chunk, CodedColumn, basis_names, chunk, rule_names
from am_engine.studies.night.limits import BY_GROUNDWAVE, HIGHEST_POWER_W, LIMIT, Limits
from am_engine.studies.night.permitted_power import NightPowerResult

_AT_OWN_SITE_KM = 1e-3


class LimitPaths(NamedTuple):
    """The path for each limit.

    A station inside the protected area has no path, so all of its values except the distance are NaN.
    """

    distance_km: Array
    azimuth_deg: Array
    low_angle_deg: Array
    high_angle_deg: Array
    factor: Array  # the field that arrives for each mV/m radiated
    radiation_at_1_kw_mv_m: Array


@kernel
def paths_to(waves: Groundwaves, rows: Array, points: Array, curves: Array) -> LimitPaths:
    """Calculate the path from each row to the corresponding point, using the corresponding propagation curve."""
    emitters = waves.emitters
    distances_km, azimuths_deg, low_deg, high_deg, factors, at_1_kw_mv_m = np.full((6, len(rows)), np.nan)
    for k, i in enumerate(rows):
        point = point_at(points, k)
        distance_km, sine, cosine = path_to(emitters.frames, i, point)
        distances_km[k] = distance_km
        if distance_km < _AT_OWN_SITE_KM:
            continue
        if curves[k] == BY_GROUNDWAVE:
            low_deg[k] = high_deg[k] = 0.0
            factors[k] = groundwave_factor(waves.profiles, waves.site[i], distance_km, sine, cosine)
            terms = radiation_terms(emitters, i, sine, cosine, 0.0)
        else:
            low, high = (K_LOWER, K_UPPER) if curves[k] == DOMESTIC_10 else (K_MEDIAN, K_MEDIAN)
            low_deg[k] = departure_deg(distance_km, low)
            high_deg[k] = departure_deg(distance_km, high)
            factors[k], terms = sky_path(emitters, i, point, curves[k])
        azimuths_deg[k] = bearing_deg(sine, cosine)
        at_1_kw_mv_m[k] = field_at(terms, 1.0)
    return LimitPaths(distances_km, azimuths_deg, low_deg, high_deg, factors, at_1_kw_mv_m)


def _limits_to_list(limit_set: Limits, result: NightPowerResult) -> Array:
    """Return the limits that belong in the table.

    These are all limits up to 50 kW, all limits set by co-channel US Class A stations, and any higher limit that
    `night_power` reports.
    """
    if np.isin(limit_set.pairs.protected["rule"], (Rule.class_a_single_signal, Rule.class_a_rss)).any():
        return limit_set.pairs.up_to(np.inf)
    reported_w = [
        result.class_a_limit_w,
        result.domestic_limit_w,
        result.foreign_class_a_limit_w,
        result.foreign_limit_w,
    ]
    is_reported = np.equal(reported_w, limit_set.lowest_limit_w).any(axis=0)
    return limit_set.pairs.up_to(
        np.maximum(HIGHEST_POWER_W, np.where(is_reported, limit_set.lowest_limit_w, 0))
    )


def _ranked_limits(result: NightPowerResult) -> tuple[Array, Array, Array]:
    """Return the limits sorted by station and then power, each one's index in `result.kinds`, and each one's rank."""
    records_by_set = [_limits_to_list(limit_set, result) for limit_set in result.kinds]
    limits = concatenate_records(records_by_set, LIMIT)
    set_index = np.repeat(np.arange(len(records_by_set)), [len(records) for records in records_by_set])
    order, rank = rank_limits(limits["station"], limits["power_w"])
    return limits.take(order), set_index[order], rank


def night_limits_chunk(channel: Channel, studied: Array, scenario: str, result: NightPowerResult) -> Chunk:
    """Return the rows of `night_limits` for one scenario's result."""
    limits, set_index, rank = _ranked_limits(result)
    rows = studied[limits["station"]]
    is_groundwave = limits["curve"] == BY_GROUNDWAVE
    points = np.ascontiguousarray(limits["point"])
    path = paths_to(channel.groundwaves(rows[is_groundwave]), rows, points, limits["curve"].copy())
    is_inside = path.distance_km < _AT_OWN_SITE_KM
    latitude, longitude = degrees_of(points)
    with np.errstate(divide="ignore", invalid="ignore"):
        margin_db = 10 * np.log10(limits["power_w"] / result.permitted_w[limits["station"]])
    return chunk(
        "night_limits",
        facility_id=channel.facility_id[rows],
        frequency_khz=channel.frequency_khz,
        scenario=scenario,
        rank=rank,
        protected_facility_id=limits["protected_id"],
        protected_frequency_khz=limits["protected_khz"],
        rule=rule_names(limits["rule"]),
        inside_protected_area=is_inside,
        point_latitude=latitude,
        point_longitude=longitude,
        distance_km=path.distance_km,
        azimuth_deg=path.azimuth_deg,
        low_angle_deg=path.low_angle_deg,
        high_angle_deg=path.high_angle_deg,
        skywave_factor=np.where(is_groundwave, np.nan, path.factor),
        skywave_curve=CodedColumn(
            np.where(is_groundwave, len(CURVE_NAMES), limits["curve"]), (*CURVE_NAMES, None)
        ),
        groundwave_factor=np.where(is_groundwave, path.factor, np.nan),
        contour_mv_m=limits["contour_mv_m"],
        rss_method=CodedColumn(set_index, tuple(limit_set.rss_method for limit_set in result.kinds)),
        rss_mv_m=limits["rss_mv_m"],
        smallest_included_mv_m=limits["smallest_mv_m"],
        protection_ratio=limits["ratio"],
        allowed_field_mv_m=limits["allowed_mv_m"],
        permitted_radiation_mv_m=np.where(is_inside, 0.0, limits["allowed_mv_m"] / path.factor),
        radiation_at_1_kw_mv_m=path.radiation_at_1_kw_mv_m,
        limit_w=limits["power_w"],
        margin_db=margin_db,
        basis=basis_names(
            np.maximum(channel.basis[rows], limits["protected_basis"]).clip(limits["rss_basis"])
        ),
    )
