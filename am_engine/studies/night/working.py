"""The working behind each night limit: the path, the angles, the factor and the permitted radiation."""

from collections.abc import Sequence

import numpy as np

from am_engine.compiled import Array, kernel
from am_engine.contours import Groundwaves
from am_engine.emitters import field_at, radiation_terms
from am_engine.geodesy import bearing_deg, degrees_of, path_to, point_at
from am_engine.groundwave import groundwave_factor
from am_engine.skywave import K_LOWER, K_UPPER, departure_deg, interfering_path
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import Chunk, Coded, basis_names, chunk
from am_engine.studies.night.limits import RULE_NAMES, Limits, Rule


@kernel
def path_working(g: Groundwaves, rows: Array, points: Array, by_ground: Array) -> Array:
    """Distance, azimuth, lower and upper angle, path factor and radiation at 1 kW, for each row and point."""
    e = g.emitters
    working = np.zeros((6, len(rows)))
    for k, i in enumerate(rows):
        point = point_at(points, k)
        distance_km, sine, cosine = path_to(e.frames, i, point)
        working[0, k], working[1, k] = distance_km, bearing_deg(sine, cosine)
        if by_ground[k]:
            factor = groundwave_factor(g.profiles, g.site[i], distance_km, sine, cosine)
            terms = radiation_terms(e, i, sine, cosine, 0.0)
        else:
            working[2, k], working[3, k] = (
                departure_deg(distance_km, K_LOWER),
                departure_deg(distance_km, K_UPPER),
            )
            factor, terms = interfering_path(e, i, point)
        working[4, k], working[5, k] = factor, field_at(terms, 1.0)
    return working


def limit_working(
    channel: Channel, studied: Array, scenario: str, kinds: Sequence[Limits],
    kind: Array, limits: Array, rank: Array, permitted_w: Array,
) -> Chunk:  # fmt: skip
    """The `night_limits` rows for these limits; `kind` says which of `kinds` each came from."""
    rows, by_ground = studied[limits["station"]], limits["rule"] == Rule.groundwave
    points = np.ascontiguousarray(limits["point"])
    distance_km, azimuth_deg, low_deg, high_deg, factor, at_1_kw = path_working(
        channel.groundwaves(rows[by_ground]), rows, points, by_ground
    )
    inside = distance_km < 1e-3
    factor[inside] = azimuth_deg[inside] = low_deg[inside] = high_deg[inside] = at_1_kw[inside] = np.nan
    latitude, longitude = degrees_of(points)
    with np.errstate(divide="ignore", invalid="ignore"):
        margin_db = 10 * np.log10(limits["power_w"] / permitted_w[limits["station"]])
    return chunk(
        "night_limits",
        facility_id=channel.facility_id[rows],
        frequency_khz=channel.frequency_khz,
        scenario=scenario,
        rank=rank,
        protected_facility_id=limits["protected_id"],
        protected_frequency_khz=limits["protected_khz"],
        rule=Coded(limits["rule"], RULE_NAMES),
        inside_protected_area=inside,
        point_latitude=latitude,
        point_longitude=longitude,
        distance_km=distance_km,
        azimuth_deg=azimuth_deg,
        low_angle_deg=low_deg,
        high_angle_deg=high_deg,
        skywave_factor=np.where(by_ground, np.nan, factor),
        groundwave_factor=np.where(by_ground, factor, np.nan),
        contour_mv_m=limits["contour_mv_m"],
        rss_method=Coded(kind, tuple(each.rss_method for each in kinds)),
        rss_mv_m=limits["rss_mv_m"],
        smallest_included_mv_m=limits["smallest_mv_m"],
        protection_ratio=limits["ratio"],
        allowed_field_mv_m=limits["allowed_mv_m"],
        permitted_radiation_mv_m=np.where(inside, 0.0, limits["allowed_mv_m"] / factor),
        radiation_at_1_kw_mv_m=at_1_kw,
        limit_w=limits["power_w"],
        margin_db=margin_db,
        basis=basis_names(
            np.maximum(channel.basis[rows], limits["protected_basis"]).clip(limits["rss_basis"])
        ),
    )
