"""The limits on daytime power that do not come from protecting another station."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.stations import channel_type
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.bahamas import bahamas_day_limit_w
from am_engine.studies.common.band import Channel, memoized
from am_engine.studies.common.narba import narba_limits_w
from am_engine.studies.day.blanketing import BlanketingLimits, blanketing_limits


class DayCap(NamedTuple):
    """Each station's maximum power regardless of overlap, and the `Rule` that sets it."""

    power_w: Array
    rule: Array


def class_cap_w(channel: Channel, rows: Array) -> Array:
    """Return the maximum power under §73.21: 1 kW for Class C, 10 kW in the expanded band, and otherwise 50 kW."""
    usual_w = 10_000.0 if channel_type(channel.frequency_khz) == "expanded" else 50_000.0
    return np.where(channel.station_class[rows] == "C", 1000.0, usual_w)


@memoized
def blanketing(channel: Channel) -> BlanketingLimits:
    """Return the blanketing limits of the channel's US Class B, C and D day operations."""
    rows = channel.us_rows("day", "BCD")
    return blanketing_limits(channel, rows, class_cap_w(channel, rows))


def day_cap(channel: Channel, applies_narba_note: bool) -> DayCap:
    """Return the lowest of the class maximum, the notes to §73.21(b) and §73.25(b), and the blanketing limit.

    The cap is never below the licensed power.
    """
    rows = channel.us_rows("day", "BCD")
    is_allotted = channel_type(channel.frequency_khz) == "expanded"
    limits_w = {
        Rule.allotment if is_allotted else Rule.power_cap: class_cap_w(channel, rows),
        Rule.narba_note: np.where(applies_narba_note, narba_limits_w(channel, "day")[rows], np.inf),
        Rule.bahamas_groundwave: bahamas_day_limit_w(channel, rows, class_cap_w(channel, rows)),
        Rule.blanketing: blanketing(channel).limit_w,
    }
    by_rule_w = np.maximum(list(limits_w.values()), channel.power_w[rows])
    return DayCap(by_rule_w.min(axis=0), np.array(list(limits_w))[by_rule_w.argmin(axis=0)])
