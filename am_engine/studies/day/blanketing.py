"""The most day power that blankets few enough people, 47 CFR §73.24(g)."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.coverage.homes import POWERS_W, Homes, people_inside
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel

BLANKET_MV_M, CITY_MV_M = 1000.0, 25.0
_ALWAYS_ALLOWED_PEOPLE, _ALLOWED_SHARE = 300, 0.01
# Farther out than any 1 V/m contour.
_SPREAD_WITHIN_KM = 5.0


class Blanketing(NamedTuple):
    """By station: the limit, and the people counted at that power. All are infinite if nothing sets a limit."""

    limit_w: Array
    blanketed_people: Array
    people_in_25_mv_m: Array


def people_by_power(channel: Channel, row: int, homes: Homes, level_mv_m: float, ceiling_w: float) -> Array:
    """The people inside a contour at each of `POWERS_W`; only those up to the ceiling are whole."""
    waves = channel.groundwaves(np.array([row]))
    return np.cumsum(people_inside(waves, row, homes, level_mv_m, ceiling_w / 1000, _SPREAD_WITHIN_KM))


def _complies(blanketed: Array | float, in_city: Array | float) -> Array:
    """§73.24(g), in whole people: no more than 300 inside 1 V/m, or no more than 1% of those inside 25 mV/m."""
    return np.asarray(
        np.round(blanketed) <= np.maximum(_ALWAYS_ALLOWED_PEOPLE, _ALLOWED_SHARE * np.round(in_city))
    )


class Blanket(NamedTuple):
    """One station's people inside 1 V/m and inside 25 mV/m, at each of `POWERS_W`."""

    blanketed: Array
    in_city: Array

    def at(self, power_w: float) -> tuple[int, int]:
        step = min(int(np.searchsorted(POWERS_W, power_w)), len(POWERS_W) - 1)
        return round(self.blanketed[step]), round(self.in_city[step])

    def allows(self, power_w: float) -> bool:
        return bool(_complies(*self.at(power_w)))


def blanket_of(channel: Channel, row: int, homes: Homes, ceiling_w: float) -> Blanket:
    """It holds up to the step above the ceiling."""
    return Blanket(
        *(
            people_by_power(channel, row, homes, level, 1.03 * ceiling_w)
            for level in (BLANKET_MV_M, CITY_MV_M)
        )
    )


def blanketing_limits(channel: Channel, rows: Array, cap_w: Array) -> Blanketing:
    """The highest power that complies, below the first increase up to the cap that does not.

    This is under the licensed power if the station already blankets too many people.
    """
    found = Blanketing(*np.full((3, len(rows)), np.inf))
    if (homes := channel.homes) is None:
        return found
    for k, row in enumerate(rows.tolist()):
        is_increase = (channel.power_w[row] < POWERS_W) & (cap_w[k] >= POWERS_W)
        if not is_increase.any():
            continue
        # Most stations never have over 300 people inside 1 V/m, and so need no count inside 25 mV/m.
        blanketed = people_by_power(channel, row, homes, BLANKET_MV_M, cap_w[k])
        if _complies(blanketed[is_increase], 0).all():
            continue
        in_city = people_by_power(channel, row, homes, CITY_MV_M, cap_w[k])
        complies = _complies(blanketed, in_city)
        if complies[is_increase].all():
            continue
        first_failure = np.flatnonzero(is_increase & ~complies)[0]
        step = np.flatnonzero(complies[:first_failure]).max(initial=0)
        found.limit_w[k] = POWERS_W[step]
        found.blanketed_people[k], found.people_in_25_mv_m[k] = blanketed[step], in_city[step]
    return found
