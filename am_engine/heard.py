"""Which interferers can matter around a station, so that the others need not be summed at every place."""

import math
from typing import NamedTuple

import numpy as np

from am_engine.compiled import Array, leaf, routine
from am_engine.contours import Groundwaves, reach_bound_km
from am_engine.emitters import field_bound
from am_engine.geodesy import Vector, bearing_deg, path_to
from am_engine.groundwave import factor_bound
from am_engine.point_limits import Interference, PointLimits, new_point_limits, work_limits
from am_engine.skywave import interfering_range_mv_m

# A groundwave that never reaches this share of the least usable field is left out.
_NEGLIGIBLE = 0.03
_ROUNDING = 0.999


class Reach(NamedTuple):
    """How far a groundwave level can reach, the interferers heard within that, and the limits at the site."""

    radius_km: float
    heard: Array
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
def _hear(
    interference: Interference, heard: Array, circle: _Circle, level_mv_m: float, at_site: PointLimits
) -> int:
    """Move those who can matter in a circle to the front of `heard`, work their limits, and give their number."""
    n, count = 0, 0
    for s in range(3):
        waves = interference.channels[s]
        while n < len(heard) and heard[n] < interference.starts[s + 1]:
            k, n, most_kw = heard[n], n + 1, 0.0
            for situation in range(len(interference.before)):
                most_kw = max(most_kw, interference.power_kw[k, situation])
            if most_kw == 0:
                continue
            if not interference.by_skywave:
                j = interference.rows[k]
                factor = _strongest_toward(waves, j, circle.centre, circle.radius_km) * interference.ratio[k]
                if factor * field_bound(waves.emitters, j, most_kw) < _NEGLIGIBLE * level_mv_m:
                    continue
            heard[count], count = k, count + 1
    work_limits(interference, heard[:count], circle.centre, at_site)
    return count


def primary_reach(
    waves: Groundwaves, i: int, power_kw: float, level_mv_m: float, interference: Interference, others: Array
) -> Reach:
    """`others` marks the interferers that are not the station itself."""
    circle = _Circle(
        tuple(waves.emitters.frames[i, :3].tolist()), reach_bound_km(waves, i, power_kw, level_mv_m)
    )
    heard, at_site = np.flatnonzero(others), new_point_limits(interference)
    count = _hear(interference, heard, circle, level_mv_m, at_site)
    return Reach(circle.radius_km, heard[:count], at_site.limit_mv_m)


@routine
def _keep_strong(
    interference: Interference, heard: Array, circle: _Circle, most: Array, largest: Array
) -> int:
    """Move them to the front of `heard`, and give their number. `most` and `largest` are room for squared fields."""
    power_kw, n = interference.power_kw, 0
    for s in range(3):
        emitters = interference.channels[s].emitters
        while n < len(heard) and heard[n] < interference.starts[s + 1]:
            k = heard[n]
            field = interfering_range_mv_m(emitters, interference.rows[k], circle.centre, circle.radius_km)
            least, most[n] = (
                (field.least * interference.ratio[k]) ** 2,
                (field.most * interference.ratio[k]) ** 2,
            )
            for situation in range(len(largest)):
                largest[situation] = max(largest[situation], least * power_kw[k, situation])
            n += 1
    count = 0
    for n in range(len(heard)):
        k, is_strong = heard[n], False
        for situation in range(len(largest)):
            kw = power_kw[k, situation]
            is_strong |= (kw > 0) & (4 * most[n] * kw > _ROUNDING * largest[situation])
        heard[count], count = k, count + is_strong
    return count


def within_half_the_largest(interference: Interference, heard: Array, site: Array, radius_km: float) -> Array:
    """Of some skywave interferers, those that 50% exclusion could include anywhere within a distance of a site."""
    heard, circle = heard.copy(), _Circle(tuple(site.tolist()), radius_km)
    return heard[
        : _keep_strong(interference, heard, circle, np.empty(len(heard)), np.zeros(len(interference.before)))
    ]
