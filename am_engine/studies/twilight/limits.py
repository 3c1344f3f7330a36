"""The array work under the twilight rules: the limit that some protected points set, by station and time."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from am_engine.physics.diurnal import Clock, factor_table, twilight_powers
from am_engine.physics.skywave import DOMESTIC_10, SkywaveTarget
from am_engine.physics.sun import event_table
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel
from am_engine.studies.common.tables import NOBODY


class Target(NamedTuple):
    """Points to protect, the facility that each belongs to, and by station and point the field allowed and its basis."""

    rule: Rule
    points: Array
    facility_id: Array
    allowed_mv_m: Array
    basis: Array
    curve: int = DOMESTIC_10

    def only_for(self, applies: Array) -> "Target":
        """The same target, owed by some of the stations."""
        return self._replace(allowed_mv_m=np.where(applies[:, None], self.allowed_mv_m, np.inf))


class Limit(NamedTuple):
    """A power and what sets it, each by station, month and perhaps slot."""

    power_w: Array
    facility_id: Array
    rule: Array
    basis: Array
    diurnal_factor: Array
    night_limit_w: Array

    def in_slot(self, slot: Any) -> "Limit":
        return Limit(*(values[..., slot] for values in self))

    def unless(self, condition: Array, other: "Limit") -> "Limit":
        """This limit, but the other where a condition holds."""
        return Limit(*(np.where(condition, theirs, ours) for ours, theirs in zip(self, other, strict=True)))

    def or_tighter(self, other: "Limit") -> "Limit":
        return self.unless(other.power_w < self.power_w, other)


def flat_limit(power_w: Array | float, rule: Rule, facility_id: int = NOBODY, basis: int = 0) -> Limit:
    """A limit that no path sets. Its values broadcast."""
    return Limit(*map(np.asarray, (power_w, facility_id, rule, basis, np.nan, np.nan)))


def tightest(
    channel: Channel, rows: Array, targets: Iterable[Target], period: str, times_utc_h: Array
) -> Limit:
    """The least limit that the targets set at each time."""
    clock = Clock(
        np.ascontiguousarray(times_utc_h),
        event_table("sunrise" if period == "presunrise" else "sunset"),
        factor_table(period, channel.frequency_khz),
    )
    best = Limit(*(np.broadcast_to(value, times_utc_h.shape) for value in flat_limit(np.inf, Rule.power_cap)))
    for target in targets:
        points = SkywaveTarget(target.points, target.allowed_mv_m, target.curve)
        found = twilight_powers(channel.emitters, rows, points, clock)
        limit = Limit(
            power_w=found.power_w,
            facility_id=target.facility_id[found.point_index],
            rule=np.asarray(target.rule),
            basis=target.basis[np.arange(len(rows))[:, None, None], found.point_index],
            diurnal_factor=found.diurnal_factor,
            night_limit_w=found.night_limit_w,
        )
        best = best.or_tighter(limit)
    return best
