"""Find the interferers that can affect a station's service area, so that the others need not be summed everywhere."""

import math
from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.cells_in_reach import ROUNDING_MARGIN, strongest_toward
from am_engine.physics.coverage.point_limits import (
    Interference,
    PointLimits,
    calculate_point_limits,
    new_point_limits,
)
from am_engine.physics.emitters import falls_with_elevation, field_bound
from am_engine.physics.geodesy import Vector
from am_engine.physics.skywave import FieldRange, interfering_range_mv_m
from am_engine.runtime.compiled import Array, inner_leaf, routine

# In the daytime, a signal that never reaches this fraction of the minimum usable field is omitted. With 50% exclusion
# this does not change the result, because any signal that is included is at least 1/√5 of the RSS.
NEGLIGIBLE = 0.03
NEGLIGIBLE_WITH_EXCLUSION = 0.44


class InterferersInReach(NamedTuple):
    """The interferers that can affect a station's service area, and the interference limits at its site."""

    in_reach: Array
    site_limit_mv_m: Array


class _Circle(NamedTuple):
    center: Vector
    radius_km: float


@inner_leaf
def _contribution_range_mv_m(interference: Interference, s: int, k: int, circle: _Circle) -> FieldRange:
    """Return bounds on the contribution of interferer `k`, on channel `s`, anywhere in a circle, for 1 kW.

    The bounds are 0 and infinity unless the antenna is a single tower whose radiation decreases with elevation.
    """
    waves = interference.channels[s]
    j = interference.rows[k]
    ratio = interference.ratio[k]
    if not falls_with_elevation(waves.emitters, j):
        return FieldRange(0.0, np.inf)
    daytime_skywave = interference.daytime_skywave if s == 0 else 0.0
    skywave = 1.0 if interference.by_skywave else daytime_skywave
    sky = FieldRange(0.0, 0.0)
    ground_mv_m = 0.0
    if skywave > 0:
        sky = interfering_range_mv_m(waves.emitters, j, circle.center, circle.radius_km)
    if interference.has_groundwave[k]:
        factor = strongest_toward(waves, j, circle.center, circle.radius_km)
        ground_mv_m = factor * field_bound(waves.emitters, j, 1.0)
    return FieldRange(ratio * skywave * sky.least, ratio * math.hypot(skywave * sky.most, ground_mv_m))


@routine
def _find_in_reach(
    interference: Interference, in_reach: Array, circle: _Circle, negligible_mv_m: float, at_site: PointLimits
) -> int:
    """Move the interferers that matter in a circle to the front of `in_reach`, and return their count.

    This also calculates the limits at the center of the circle, into `at_site`.
    """
    n = 0
    count = 0
    for s in range(3):
        waves = interference.channels[s]
        while n < len(in_reach) and in_reach[n] < interference.starts[s + 1]:
            k = in_reach[n]
            n = n + 1
            max_kw = 0.0
            for situation in range(len(interference.before)):
                max_kw = max(max_kw, interference.power_kw[k, situation])
            if max_kw == 0:
                continue
            if s == 0 and interference.daytime_skywave > 0:
                if (
                    _contribution_range_mv_m(interference, s, k, circle).most * math.sqrt(max_kw)
                    < negligible_mv_m
                ):
                    continue
            elif not interference.by_skywave:
                j = interference.rows[k]
                factor = strongest_toward(waves, j, circle.center, circle.radius_km) * interference.ratio[k]
                if factor * field_bound(waves.emitters, j, max_kw) < negligible_mv_m:
                    continue
            in_reach[count] = k
            count = count + 1
    calculate_point_limits(interference, in_reach[:count], circle.center, at_site)
    return count


def primary_reach(
    site: Array, radius_km: float, least_mv_m: float, interference: Interference, others: Array
) -> InterferersInReach:
    """Find the interferers that can affect primary service within `radius_km` of a site.

    `others` marks the interferers other than the station itself. A contribution below `least_mv_m` is negligible.
    """
    circle = _Circle(tuple(site.tolist()), radius_km)
    in_reach = np.flatnonzero(others)
    at_site = new_point_limits(interference)
    count = _find_in_reach(interference, in_reach, circle, least_mv_m, at_site)
    return InterferersInReach(in_reach[:count], at_site.limit_mv_m)


@routine
def _keep_strong(
    interference: Interference, in_reach: Array, circle: _Circle, max_squares: Array, largest: Array
) -> int:
    """Move the interferers that 50% exclusion could include to the front of `in_reach`, and return their count.

    `max_squares` and `largest` are scratch arrays for squared fields.
    """
    power_kw = interference.power_kw
    n = 0
    for s in range(3):
        while n < len(in_reach) and in_reach[n] < interference.starts[s + 1]:
            k = in_reach[n]
            field = _contribution_range_mv_m(interference, s, k, circle)
            min_square = field.least**2
            max_squares[n] = field.most**2
            for situation in range(len(largest)):
                largest[situation] = max(largest[situation], min_square * power_kw[k, situation])
            n += 1
    count = 0
    for n in range(len(in_reach)):
        k = in_reach[n]
        is_strong = False
        for situation in range(len(largest)):
            kw = power_kw[k, situation]
            is_strong |= (kw > 0) & (4 * max_squares[n] * kw > ROUNDING_MARGIN * largest[situation])
        in_reach[count] = k
        count = count + is_strong
    return count


def filter_by_50_pct_exclusion(
    interference: Interference, in_reach: Array, site: Array, radius_km: float
) -> Array:
    """Return the interferers in `in_reach` that 50% exclusion could include anywhere within `radius_km` of a site."""
    in_reach = in_reach.copy()
    circle = _Circle(tuple(site.tolist()), radius_km)
    count = _keep_strong(
        interference, in_reach, circle, np.empty(len(in_reach)), np.zeros(len(interference.before))
    )
    return in_reach[:count]
