"""Array calculations for the presunrise and postsunset rules: the limit that protected points set at each time."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from am_engine.physics.diurnal import TwilightSchedule, factor_table, twilight_powers
from am_engine.physics.skywave import DOMESTIC_10, SkywaveTarget
from am_engine.physics.sun import event_table
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import NO_STATION


class TwilightTarget(NamedTuple):
    """Points to protect, and the facility that each belongs to.

    `allowed_mv_m` and `basis` are indexed by studied station and point.
    """

    rule: Rule
    points: Array
    facility_id: Array
    allowed_mv_m: Array
    basis: Array
    curve: int = DOMESTIC_10

    def only_for(self, applies: Array) -> "TwilightTarget":
        """Return a copy of the target that limits only the stations for which `applies` is True."""
        return self._replace(allowed_mv_m=np.where(applies[:, None], self.allowed_mv_m, np.inf))


class TwilightLimit(NamedTuple):
    """A power limit and what sets it. Arrays are indexed by station, month and, optionally, time slot."""

    power_w: Array
    facility_id: Array
    rule: Array
    basis: Array
    diurnal_factor: Array
    night_limit_w: Array

    def in_slot(self, slot: Any) -> "TwilightLimit":
        """Return the limit in one time slot."""
        return TwilightLimit(*(values[..., slot] for values in self))

    def replaced_where(self, condition: Array, other: "TwilightLimit") -> "TwilightLimit":
        """Return `other` where the condition is True, and this limit elsewhere."""
        return TwilightLimit(
            *(
                np.where(condition, other_values, values)
                for values, other_values in zip(self, other, strict=True)
            )
        )

    def or_tighter(self, other: "TwilightLimit") -> "TwilightLimit":
        """Return the lower of the two limits, or this one if they are equal."""
        return self.replaced_where(other.power_w < self.power_w, other)


def flat_limit(
    power_w: Array | float, rule: Rule, facility_id: int = NO_STATION, basis: int = 0
) -> TwilightLimit:
    """Return a limit that does not depend on a propagation path. Its values broadcast to any shape."""
    return TwilightLimit(*map(np.asarray, (power_w, facility_id, rule, basis, np.nan, np.nan)))


def lowest_limit(
    channel: Channel, rows: Array, targets: Iterable[TwilightTarget], period: str, times_utc_h: Array
) -> TwilightLimit:
    """Return the lowest limit that any of the targets sets at each time."""
    clock = TwilightSchedule(
        np.ascontiguousarray(times_utc_h),
        event_table("sunrise" if period == "presunrise" else "sunset"),
        factor_table(period, channel.frequency_khz),
    )
    lowest = TwilightLimit(
        *(np.broadcast_to(value, times_utc_h.shape) for value in flat_limit(np.inf, Rule.power_cap))
    )
    for target in targets:
        points = SkywaveTarget(target.points, target.allowed_mv_m, target.curve)
        powers = twilight_powers(channel.emitters, rows, points, clock)
        limit = TwilightLimit(
            power_w=powers.power_w,
            facility_id=target.facility_id[powers.point_index],
            rule=np.asarray(target.rule),
            basis=target.basis[np.arange(len(rows))[:, None, None], powers.point_index],
            diurnal_factor=powers.diurnal_factor,
            night_limit_w=powers.night_limit_w,
        )
        lowest = lowest.or_tighter(limit)
    return lowest
