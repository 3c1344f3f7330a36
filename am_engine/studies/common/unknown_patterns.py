"""An upper bound on the radiation of a US array with an unknown pattern toward a mainland Class A station."""

import numpy as np

from am_engine.physics.contours import enclosed
from am_engine.physics.skywave import find_limiting_points
from am_engine.physics.stations import Basis
from am_engine.rules.scenario import current_rules
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.band import Channel, memoized


@memoized
def capped_powers_toward_w(channel: Channel, row: int) -> Array:
    """Return the power at which each row counts as a nighttime interferer to the station in `row`.

    This is the licensed power, except for a US array with an unknown pattern toward a mainland Class A station.
    Such an array holds a license, so it is assumed to meet §73.182(l). Its power is capped where its signal alone
    would reach the limit that the current rules set at the Class A station's contour.
    """
    powers_w = channel.power_w.copy()
    rules = current_rules().class_a
    is_unknown = channel.is_us & (channel.period == "night") & (channel.basis == Basis.assumed_pattern)
    rows = np.flatnonzero(is_unknown & (channel.facility_id != channel.facility_id[row]))
    if len(rows) and channel.operations[row].is_mainland_class_a:
        area = protected_area(channel, row, rules.night_contour, rules.night_contour_mv_m)
        allowed_mv_m = rules.night_contour_mv_m / rules.co_channel_ratio
        limits_w, _ = find_limiting_points(channel.emitters, rows, area.edge, allowed_mv_m)
        limits_w[enclosed(channel.emitters.frames, row, area.radii_km, channel.sites[rows])] = 0
        powers_w[rows] = np.minimum(powers_w[rows], limits_w)
    return powers_w
