"""The most that a US array of unknown pattern can be radiating toward a mainland Class A, since it has a licence."""

import numpy as np

from am_engine.physics.contours import enclosed
from am_engine.physics.skywave import tightest_points
from am_engine.physics.stations import Basis
from am_engine.rules.scenario import in_force
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.band import Channel, shared


@shared
def held_toward_w(channel: Channel, row: int) -> Array:
    """By row: the power at which each counts toward this one at night, which is its own unless it is held.

    §73.182(l): a co-channel US station may not pass the single signal that today's rules allow at a Class A's contour.
    """
    powers_w, rules = channel.power_w.copy(), in_force().class_a
    is_unknown = channel.is_us & (channel.period == "night") & (channel.basis == Basis.assumed_pattern)
    rows = np.flatnonzero(is_unknown & (channel.facility_id != channel.facility_id[row]))
    if len(rows) and channel.operations[row].is_mainland_class_a:
        area = protected_area(channel, row, rules.night_contour, rules.night_contour_mv_m)
        allowed_mv_m = rules.night_contour_mv_m / rules.co_channel_ratio
        limits_w, _ = tightest_points(channel.emitters, rows, area.edge, allowed_mv_m)
        limits_w[enclosed(channel.emitters.frames, row, area.radii_km, channel.sites[rows])] = 0
        powers_w[rows] = np.minimum(powers_w[rows], limits_w)
    return powers_w
