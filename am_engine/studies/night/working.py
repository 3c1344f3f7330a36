"""The working behind each night limit: the path, the angles, the factor and the permitted radiation."""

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
from am_engine.studies.common.ranking import joined_records, tightest_first
from am_engine.studies.common.tables import Chunk, Coded, basis_names, chunk, rule_names
from am_engine.studies.night.answer import NightAnswer
from am_engine.studies.night.limits import BY_GROUNDWAVE, HIGHEST_POWER_W, LIMIT, Limits

_AT_OWN_SITE_KM = 1e-3


class Paths(NamedTuple):
    """By limit. All but the distance are NaN for a station inside the protected area, which has no path."""

    distance_km: Array
    azimuth_deg: Array
    low_angle_deg: Array
    high_angle_deg: Array
    factor: Array  # the field that arrives for each mV/m radiated
    radiation_at_1_kw_mv_m: Array


@kernel
def paths_to(waves: Groundwaves, rows: Array, points: Array, curves: Array) -> Paths:
    """The path from each row to the point beside it, by the curve beside that."""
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
            low_deg[k], high_deg[k] = departure_deg(distance_km, low), departure_deg(distance_km, high)
            factors[k], terms = sky_path(emitters, i, point, curves[k])
        azimuths_deg[k], at_1_kw_mv_m[k] = bearing_deg(sine, cosine), field_at(terms, 1.0)
    return Paths(distances_km, azimuths_deg, low_deg, high_deg, factors, at_1_kw_mv_m)


def _listed(kind: Limits, answer: NightAnswer) -> Array:
    """Every limit up to 50 kW. Above that, those of co-channel US Class A stations and those that the answer shows."""
    if np.isin(kind.pairs.protected["rule"], (Rule.class_a_single_signal, Rule.class_a_rss)).any():
        return kind.pairs.up_to(np.inf)
    shown_w = [
        answer.class_a_limit_w,
        answer.domestic_limit_w,
        answer.foreign_class_a_limit_w,
        answer.foreign_limit_w,
    ]
    is_shown = np.equal(shown_w, kind.least_w).any(axis=0)
    return kind.pairs.up_to(np.maximum(HIGHEST_POWER_W, np.where(is_shown, kind.least_w, 0)))


def _ranked(answer: NightAnswer) -> tuple[Array, Array, Array]:
    """The listed limits, by station and tightest first; each one's index in `answer.kinds`; and its rank."""
    by_kind = [_listed(kind, answer) for kind in answer.kinds]
    limits = joined_records(by_kind, LIMIT)
    kind = np.repeat(np.arange(len(by_kind)), [len(each) for each in by_kind])
    order, rank = tightest_first(limits["station"], limits["power_w"])
    return limits.take(order), kind[order], rank


def limit_working(channel: Channel, studied: Array, scenario: str, answer: NightAnswer) -> Chunk:
    """The rows of `night_limits` for one answer."""
    limits, kind, rank = _ranked(answer)
    rows, by_ground = studied[limits["station"]], limits["curve"] == BY_GROUNDWAVE
    points = np.ascontiguousarray(limits["point"])
    path = paths_to(channel.groundwaves(rows[by_ground]), rows, points, limits["curve"].copy())
    inside = path.distance_km < _AT_OWN_SITE_KM
    latitude, longitude = degrees_of(points)
    with np.errstate(divide="ignore", invalid="ignore"):
        margin_db = 10 * np.log10(limits["power_w"] / answer.permitted_w[limits["station"]])
    return chunk(
        "night_limits",
        facility_id=channel.facility_id[rows],
        frequency_khz=channel.frequency_khz,
        scenario=scenario,
        rank=rank,
        protected_facility_id=limits["protected_id"],
        protected_frequency_khz=limits["protected_khz"],
        rule=rule_names(limits["rule"]),
        inside_protected_area=inside,
        point_latitude=latitude,
        point_longitude=longitude,
        distance_km=path.distance_km,
        azimuth_deg=path.azimuth_deg,
        low_angle_deg=path.low_angle_deg,
        high_angle_deg=path.high_angle_deg,
        skywave_factor=np.where(by_ground, np.nan, path.factor),
        skywave_curve=Coded(np.where(by_ground, len(CURVE_NAMES), limits["curve"]), (*CURVE_NAMES, None)),
        groundwave_factor=np.where(by_ground, path.factor, np.nan),
        contour_mv_m=limits["contour_mv_m"],
        rss_method=Coded(kind, tuple(each.rss_method for each in answer.kinds)),
        rss_mv_m=limits["rss_mv_m"],
        smallest_included_mv_m=limits["smallest_mv_m"],
        protection_ratio=limits["ratio"],
        allowed_field_mv_m=limits["allowed_mv_m"],
        permitted_radiation_mv_m=np.where(inside, 0.0, limits["allowed_mv_m"] / path.factor),
        radiation_at_1_kw_mv_m=path.radiation_at_1_kw_mv_m,
        limit_w=limits["power_w"],
        margin_db=margin_db,
        basis=basis_names(
            np.maximum(channel.basis[rows], limits["protected_basis"]).clip(limits["rss_basis"])
        ),
    )
