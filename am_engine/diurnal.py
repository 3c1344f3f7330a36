"""The diurnal factors of 47 CFR §73.185(f), and the power that they allow around sunrise and sunset."""

import csv
import math
from functools import cache

import numpy as np

from am_engine.compiled import Array, kernel, leaf
from am_engine.curves import DATA
from am_engine.emitters import Emitters, power_for
from am_engine.geodesy import point_at
from am_engine.skywave import interfering_path
from am_engine.sun import event_utc_h

_HOURS = np.arange(-2.25, 2.26, 0.25)


@cache
def factor_table(period: str, frequency_khz: int) -> Array:
    """The factor every quarter hour from 2¼ hours before the event at the path's midpoint to 2¼ after.

    Past the night end of the rule's table it is 1, and past the day end the last value holds.
    """
    rows = [r[1:] for r in csv.reader((DATA / "diurnal_factors.csv").read_text().split()) if r[0] == period]
    constants = np.array(sorted(tuple(map(float, row)) for row in rows))
    factors = constants[:, 1:] @ (frequency_khz / 1000) ** np.arange(4)
    ends = {"left": 1.0} if period == "presunrise" else {"right": 1.0}
    return np.interp(_HOURS, constants[:, 0], factors.clip(1e-4, 1), **ends)


@leaf
def factor_at(table: Array, hours: float) -> float:
    if math.isnan(hours):
        return 1.0
    position = min(max((hours - _HOURS[0]) * 4, 0.0), len(table) - 1.000001)
    before = int(position)
    return table[before] + (position - before) * (table[before + 1] - table[before])


@kernel
def twilight_powers(
    e: Emitters, rows: Array, points: Array, allowed_mv_m: Array, times_utc_h: Array,
    events: Array, factors: Array, ceiling_w: float,
) -> Array:  # fmt: skip
    """The watts allowed at each time, with the tightest point's index, its diurnal factor and its night limit.

    `allowed_mv_m` is by station and point; times, and each of the four results, are by station, month and slot.
    """
    found = np.full((4, len(rows), 12, times_utc_h.shape[2]), np.inf)
    for k, i in enumerate(rows):
        loosest_w = ceiling_w
        for p in range(len(points)):
            point = point_at(points, p)
            factor, terms = interfering_path(e, i, point)
            radiation_mv_m = allowed_mv_m[k, p] / factor
            night_w = 1000 * power_for(terms, radiation_mv_m)
            # No factor exceeds 1, so this point can only allow more than it does at night.
            if night_w >= loosest_w:
                continue
            x, y, z = e.frames[i, 0] + point[0], e.frames[i, 1] + point[1], e.frames[i, 2] + point[2]
            latitude, longitude = (
                math.degrees(math.atan2(z, math.hypot(x, y))),
                math.degrees(math.atan2(y, x)),
            )
            loosest_w = 0.0
            for month in range(12):
                event_h = event_utc_h(events, month, latitude, longitude)
                for slot in range(times_utc_h.shape[2]):
                    diurnal = factor_at(factors, times_utc_h[k, month, slot] - event_h)
                    power_w = 1000 * power_for(terms, radiation_mv_m / diurnal)
                    if power_w < found[0, k, month, slot]:
                        found[0, k, month, slot], found[1, k, month, slot] = power_w, p
                        found[2, k, month, slot], found[3, k, month, slot] = diurnal, night_w
                    loosest_w = max(loosest_w, min(found[0, k, month, slot], ceiling_w))
    return found
