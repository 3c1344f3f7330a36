"""Which interferers can matter around a station, so that the others need not be summed at every place."""

import math
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import Groundwaves, reach_bound_km
from am_engine.physics.coverage.point_limits import Interference, PointLimits, new_point_limits, work_limits
from am_engine.physics.emitters import field_bound
from am_engine.physics.geodesy import Vector, bearing_deg, path_to
from am_engine.physics.groundwave import factor_bound
from am_engine.physics.skywave import interfering_range_mv_m
from am_engine.runtime.compiled import Array, leaf, routine

# A groundwave that never reaches this share of the least usable field is left out.
_NEGLIGIBLE = 0.03
_ROUNDING = 0.999


class Reach(NamedTuple):
    """How far a groundwave level can reach, the interferers heard within that, and the limits at the site."""

    radius_km: float
    in_reach: Array
    site_limit_mv_m: Array


class _Circle(NamedTuple):
    centre: Vector
    radius_km: float


@leaf
def _strongest_toward(waves: Groundwaves, j: int, site: Vector, radius_km: float) -> float:
    """No groundwave factor of emitter `j` within a distance of a site is higher."""
    distance_km, sine, cosine = path_to(waves.emitters.frames, j, site)
    spread_deg = math.degrees(math.asin(radius_km / distance_km)) if radius_km < distance_km else 180.0
    nearest_km = max(distance_km - radius_km, 0.0)
    return factor_bound(waves.profiles, waves.site[j], nearest_km, bearing_deg(sine, cosine), spread_deg)


@routine
def _find_in_reach(
    interference: Interference, in_reach: Array, circle: _Circle, level_mv_m: float, at_site: PointLimits
) -> int:
    """Move those who can matter in a circle to the front of `in_reach`, work their limits, and give their number."""
    n, count = 0, 0
    for s in range(3):
        waves = interference.channels[s]
        while n < len(in_reach) and in_reach[n] < interference.starts[s + 1]:
            k, n, most_kw = in_reach[n], n + 1, 0.0
            for situation in range(len(interference.before)):
                most_kw = max(most_kw, interference.power_kw[k, situation])
            if most_kw == 0:
                continue
            if not interference.by_skywave:
                j = interference.rows[k]
                factor = _strongest_toward(waves, j, circle.centre, circle.radius_km) * interference.ratio[k]
                if factor * field_bound(waves.emitters, j, most_kw) < _NEGLIGIBLE * level_mv_m:
                    continue
            in_reach[count], count = k, count + 1
    work_limits(interference, in_reach[:count], circle.centre, at_site)
    return count


def primary_reach(
    waves: Groundwaves, i: int, power_kw: float, level_mv_m: float, interference: Interference, others: Array
) -> Reach:
    """`others` marks the interferers that are not the station itself."""
    circle = _Circle(
        tuple(waves.emitters.frames[i, :3].tolist()), reach_bound_km(waves, i, power_kw, level_mv_m)
    )
    in_reach, at_site = np.flatnonzero(others), new_point_limits(interference)
    count = _find_in_reach(interference, in_reach, circle, level_mv_m, at_site)
    return Reach(circle.radius_km, in_reach[:count], at_site.limit_mv_m)


@routine
def _keep_strong(
    interference: Interference, in_reach: Array, circle: _Circle, most: Array, largest: Array
) -> int:
    """Move them to the front of `in_reach`, and give their number. `most` and `largest` are room for squared fields."""
    power_kw, n = interference.power_kw, 0
    for s in range(3):
        emitters = interference.channels[s].emitters
        while n < len(in_reach) and in_reach[n] < interference.starts[s + 1]:
            k = in_reach[n]
            field = interfering_range_mv_m(emitters, interference.rows[k], circle.centre, circle.radius_km)
            least, most[n] = (
                (field.least * interference.ratio[k]) ** 2,
                (field.most * interference.ratio[k]) ** 2,
            )
            for situation in range(len(largest)):
                largest[situation] = max(largest[situation], least * power_kw[k, situation])
            n += 1
    count = 0
    for n in range(len(in_reach)):
        k, is_strong = in_reach[n], False
        for situation in range(len(largest)):
            kw = power_kw[k, situation]
            is_strong |= (kw > 0) & (4 * most[n] * kw > _ROUNDING * largest[situation])
        in_reach[count], count = k, count + is_strong
    return count


def within_half_the_largest(
    interference: Interference, in_reach: Array, site: Array, radius_km: float
) -> Array:
    """Of some skywave interferers, those that 50% exclusion could include anywhere within a distance of a site."""
    in_reach, circle = in_reach.copy(), _Circle(tuple(site.tolist()), radius_km)
    return in_reach[
        : _keep_strong(
            interference, in_reach, circle, np.empty(len(in_reach)), np.zeros(len(interference.before))
        )
    ]
