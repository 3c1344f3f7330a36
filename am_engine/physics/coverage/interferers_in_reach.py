"""Which interferers can matter around a station, so that the others need not be summed at every place."""

import math
from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.cells_in_reach import ROUNDING, strongest_toward
from am_engine.physics.coverage.point_limits import Interference, PointLimits, new_point_limits, work_limits
from am_engine.physics.emitters import falls_with_elevation, field_bound
from am_engine.physics.geodesy import Vector
from am_engine.physics.skywave import Range, interfering_range_mv_m
from am_engine.runtime.compiled import Array, leaf, routine

# By day, a signal that never reaches this share of the least usable field is left out. With 50% exclusion that changes
# nothing: a signal that is included is at least 1/√5 of the RSS.
NEGLIGIBLE, NEGLIGIBLE_WITH_EXCLUSION = 0.03, 0.44


class Reach(NamedTuple):
    """The interferers that can matter around a station, and the limits at its site."""

    in_reach: Array
    site_limit_mv_m: Array


class _Circle(NamedTuple):
    centre: Vector
    radius_km: float


@leaf
def _contribution_range_mv_m(interference: Interference, s: int, k: int, circle: _Circle) -> Range:
    """Bounds on what interferer `k` of channel `s` contributes in a circle, for 1 kW. Only a plain tower's are known."""
    waves, j, ratio = interference.channels[s], interference.rows[k], interference.ratio[k]
    if not falls_with_elevation(waves.emitters, j):
        return Range(0.0, np.inf)
    skywave = 1.0 if interference.by_skywave else interference.daytime_skywave * (s == 0)
    sky, ground_mv_m = Range(0.0, 0.0), 0.0
    if skywave > 0:
        sky = interfering_range_mv_m(waves.emitters, j, circle.centre, circle.radius_km)
    if interference.has_groundwave[k]:
        factor = strongest_toward(waves, j, circle.centre, circle.radius_km)
        ground_mv_m = factor * field_bound(waves.emitters, j, 1.0)
    return Range(ratio * skywave * sky.least, ratio * math.hypot(skywave * sky.most, ground_mv_m))


@routine
def _find_in_reach(
    interference: Interference, in_reach: Array, circle: _Circle, least_mv_m: float, at_site: PointLimits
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
            if s == 0 and interference.daytime_skywave > 0:
                if (
                    _contribution_range_mv_m(interference, s, k, circle).most * math.sqrt(most_kw)
                    < least_mv_m
                ):
                    continue
            elif not interference.by_skywave:
                j = interference.rows[k]
                factor = strongest_toward(waves, j, circle.centre, circle.radius_km) * interference.ratio[k]
                if factor * field_bound(waves.emitters, j, most_kw) < least_mv_m:
                    continue
            in_reach[count], count = k, count + 1
    work_limits(interference, in_reach[:count], circle.centre, at_site)
    return count


def primary_reach(
    site: Array, radius_km: float, least_mv_m: float, interference: Interference, others: Array
) -> Reach:
    """`others` marks the interferers that are not the station itself, and `least_mv_m` is a negligible contribution."""
    circle = _Circle(tuple(site.tolist()), radius_km)
    in_reach, at_site = np.flatnonzero(others), new_point_limits(interference)
    count = _find_in_reach(interference, in_reach, circle, least_mv_m, at_site)
    return Reach(in_reach[:count], at_site.limit_mv_m)


@routine
def _keep_strong(
    interference: Interference, in_reach: Array, circle: _Circle, most: Array, largest: Array
) -> int:
    """Move them to the front of `in_reach`, and give their number. `most` and `largest` are room for squared fields."""
    power_kw, n = interference.power_kw, 0
    for s in range(3):
        while n < len(in_reach) and in_reach[n] < interference.starts[s + 1]:
            k = in_reach[n]
            field = _contribution_range_mv_m(interference, s, k, circle)
            least, most[n] = field.least**2, field.most**2
            for situation in range(len(largest)):
                largest[situation] = max(largest[situation], least * power_kw[k, situation])
            n += 1
    count = 0
    for n in range(len(in_reach)):
        k, is_strong = in_reach[n], False
        for situation in range(len(largest)):
            kw = power_kw[k, situation]
            is_strong |= (kw > 0) & (4 * most[n] * kw > ROUNDING * largest[situation])
        in_reach[count], count = k, count + is_strong
    return count


def within_half_the_largest(
    interference: Interference, in_reach: Array, site: Array, radius_km: float
) -> Array:
    """Of some interferers, those that 50% exclusion could include anywhere within a distance of a site."""
    in_reach, circle = in_reach.copy(), _Circle(tuple(site.tolist()), radius_km)
    return in_reach[
        : _keep_strong(
            interference, in_reach, circle, np.empty(len(in_reach)), np.zeros(len(interference.before))
        )
    ]
