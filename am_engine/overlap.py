"""How much power keeps one station's groundwave contour off the land inside another's.

The groundwave only falls along a radial, so two contours first touch on the edge of the other's area.
"""

import numpy as np

from am_engine.compiled import Array, kernel
from am_engine.contours import Groundwaves, edge_points, encloses, groundwave_radii_km, reach_bound_km
from am_engine.emitters import power_for, radiation_terms
from am_engine.geodesy import cosine_of, cosine_to, path_to, point_at
from am_engine.ground import US_LAND, Land
from am_engine.groundwave import groundwave_factor


@kernel
def _tightest(
    g: Groundwaves, i: int, points: Array, level_mv_m: float, ceiling_kw: float
) -> tuple[float, int]:
    frames = g.emitters.frames
    closest, closest_cosine = 0, -2.0
    for p in range(len(points)):
        cosine = cosine_to(frames, i, point_at(points, p))
        if cosine > closest_cosine:
            closest, closest_cosine = p, cosine
    # Starting from the closest point, each better one shrinks the circle in which a tighter can lie.
    power_kw, where = ceiling_kw, -1
    nearest = cosine_of(reach_bound_km(g, i, power_kw, level_mv_m))
    for n in range(len(points)):
        p = closest + n if closest + n < len(points) else closest + n - len(points)
        point = point_at(points, p)
        if cosine_to(frames, i, point) >= nearest:
            distance_km, sine, cosine = path_to(frames, i, point)
            factor = groundwave_factor(g.profiles, g.site[i], distance_km, sine, cosine)
            here_kw = power_for(radiation_terms(g.emitters, i, sine, cosine, 0.0), level_mv_m / factor)
            if here_kw < power_kw:
                power_kw, where = here_kw, p
                if power_kw == 0:
                    break
                nearest = cosine_of(reach_bound_km(g, i, power_kw, level_mv_m))
    return power_kw, where


@kernel
def touching_powers(
    own: Groundwaves, rows: Array, own_mv_m: Array, ceiling_w: Array,
    other: Groundwaves, other_rows: Array, other_mv_m: Array, land: Land, is_home: bool,
) -> tuple[Array, Array]:  # fmt: skip
    """The watts at which each station's contour reaches each other's area, and the point where it does.

    Levels are by station and other station; an own level of 0 skips the pair. A pair that stays clear up to
    the station's ceiling gives infinity, and a station inside the area gives 0 W at its own site. `is_home`
    says that the land is the other stations' own.
    """
    powers = np.full((len(rows), len(other_rows)), np.inf)
    points = np.zeros((len(rows), len(other_rows), 3))
    radii, edge = np.zeros(1), np.zeros((1, 3))
    for m, j in enumerate(other_rows):
        drawn_mv_m = bounded_mv_m = other_km = -1.0
        other_kw = other.emitters.power_kw[j]
        for n, i in enumerate(rows):
            if own_mv_m[n, m] <= 0:
                continue
            if other_mv_m[n, m] != bounded_mv_m:
                bounded_mv_m = other_mv_m[n, m]
                other_km = reach_bound_km(other, j, other_kw, bounded_mv_m)
            site = point_at(own.emitters.frames, i)
            apart_km = path_to(other.emitters.frames, j, site)[0]
            if apart_km > other_km + reach_bound_km(own, i, ceiling_w[n] / 1000, own_mv_m[n, m]):
                continue
            if drawn_mv_m != bounded_mv_m:
                drawn_mv_m = bounded_mv_m
                radii = groundwave_radii_km(other, j, other_kw, drawn_mv_m)
                edge = edge_points(other.emitters.frames, j, radii, land, is_home)
            if land.flag == US_LAND and encloses(other.emitters.frames, j, radii, site):
                power_kw, point = 0.0, site
            else:
                power_kw, where = _tightest(own, i, edge, own_mv_m[n, m], ceiling_w[n] / 1000)
                if where < 0:
                    continue
                point = point_at(edge, where)
            powers[n, m] = 1000 * power_kw
            points[n, m, 0], points[n, m, 1], points[n, m, 2] = point
    return powers, points
