"""The limit that blanketing interference places on daytime power, under 47 CFR §73.24(g)."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.homes import POWERS_W, Homes, people_inside
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel

BLANKET_MV_M = 1000.0
CITY_MV_M = 25.0
_ALWAYS_ALLOWED_PEOPLE = 300
_ALLOWED_SHARE = 0.01
# No 1 V/m contour extends this far.
_SPREAD_WITHIN_KM = 5.0


class BlanketingLimits(NamedTuple):
    """Each station's blanketing limit, and the populations at that power. All are infinite if there is no limit."""

    limit_w: Array
    blanketed_people: Array
    people_in_25_mv_m: Array


def people_by_power(channel: Channel, row: int, homes: Homes, level_mv_m: float, ceiling_w: float) -> Array:
    """Return the population inside a contour at each of `POWERS_W`. Counts above `ceiling_w` are incomplete."""
    waves = channel.groundwaves(np.array([row]))
    return np.cumsum(people_inside(waves, row, homes, level_mv_m, ceiling_w / 1000, _SPREAD_WITHIN_KM))


def _complies(blanketed: Array | float, in_25_mv_m: Array | float) -> Array:
    """§73.24(g): the 1 V/m contour may contain up to 300 people, or up to 1% of the population of the 25 mV/m contour.

    Both populations are first rounded to whole people.
    """
    return np.asarray(
        np.round(blanketed) <= np.maximum(_ALWAYS_ALLOWED_PEOPLE, _ALLOWED_SHARE * np.round(in_25_mv_m))
    )


class BlanketingCounts(NamedTuple):
    """The populations inside one station's 1 V/m and 25 mV/m contours, at each of `POWERS_W`."""

    blanketed: Array
    in_25_mv_m: Array

    def at(self, power_w: float) -> tuple[int, int]:
        """Return both populations at the first power step that is at or above `power_w`."""
        step = min(int(np.searchsorted(POWERS_W, power_w)), len(POWERS_W) - 1)
        return round(self.blanketed[step]), round(self.in_25_mv_m[step])

    def allows(self, power_w: float) -> bool:
        """Return whether this power complies with §73.24(g)."""
        return bool(_complies(*self.at(power_w)))


def count_blanketing(channel: Channel, row: int, homes: Homes, ceiling_w: float) -> BlanketingCounts:
    """Count one station's populations. The counts are valid through the first power step above `ceiling_w`."""
    next_step_w = 1.03 * ceiling_w
    return BlanketingCounts(
        people_by_power(channel, row, homes, BLANKET_MV_M, next_step_w),
        people_by_power(channel, row, homes, CITY_MV_M, next_step_w),
    )


def blanketing_limits(channel: Channel, rows: Array, cap_w: Array) -> BlanketingLimits:
    """Return each station's highest complying power below the first increase that violates §73.24(g).

    Only increases up to `cap_w` are tested. The limit is below the licensed power if the station already blankets
    too many people.
    """
    limits = BlanketingLimits(*np.full((3, len(rows)), np.inf))
    homes = channel.homes
    if homes is None:
        return limits
    for k, row in enumerate(rows.tolist()):
        is_increase = (channel.power_w[row] < POWERS_W) & (cap_w[k] >= POWERS_W)
        if not is_increase.any():
            continue
        # Most stations never have over 300 people inside 1 V/m, and so need no count inside 25 mV/m.
        blanketed = people_by_power(channel, row, homes, BLANKET_MV_M, cap_w[k])
        if _complies(blanketed[is_increase], 0).all():
            continue
        in_25_mv_m = people_by_power(channel, row, homes, CITY_MV_M, cap_w[k])
        complies = _complies(blanketed, in_25_mv_m)
        if complies[is_increase].all():
            continue
        first_failure = np.flatnonzero(is_increase & ~complies)[0]
        step = np.flatnonzero(complies[:first_failure]).max(initial=0)
        limits.limit_w[k] = POWERS_W[step]
        limits.blanketed_people[k] = blanketed[step]
        limits.people_in_25_mv_m[k] = in_25_mv_m[step]
    return limits
