"""The diurnal factors of 47 CFR §73.185(f), and the power that they allow around sunrise and sunset."""

import csv
import math
from functools import cache
from typing import NamedTuple

import numpy as np

from am_engine.physics.emitters import Emitters, power_for
from am_engine.physics.geodesy import Vector, point_at
from am_engine.physics.groundwave_curves import DATA
from am_engine.physics.skywave import SkywaveTarget, sky_path
from am_engine.physics.sun import event_utc_h
from am_engine.runtime.compiled import Array, inner_leaf, kernel, leaf

CAP_W = 500.0  # §73.99(a)
_HOURS = np.arange(-2.25, 2.26, 0.25)


@cache
def factor_table(period: str, frequency_khz: int) -> Array:
    """Tabulate the diurnal factor every quarter hour, from 2¼ hours before sunrise or sunset to 2¼ hours after.

    Times are at the midpoint of the path. Beyond the nighttime end of the table in §73.185(f) the factor is 1, and
    beyond the daytime end the last value is used.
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


class TwilightSchedule(NamedTuple):
    """The times at which twilight limits are calculated.

    `times_utc_h` is indexed by station, month and time slot. `events` is the table of sunrises or sunsets from
    `sun.event_table`, and `factors` is the result of `factor_table`.
    """

    times_utc_h: Array
    events: Array
    factors: Array


class DiurnalPowerLimits(NamedTuple):
    """Twilight limits by station, month and time slot. Where no point limits a station, all but the index are infinite."""

    power_w: Array
    point_index: Array
    diurnal_factor: Array
    night_limit_w: Array


@inner_leaf
def _midpoint_deg(frames: Array, site: int, point: Vector) -> tuple[float, float]:
    x, y, z = frames[site, 0] + point[0], frames[site, 1] + point[1], frames[site, 2] + point[2]
    return math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))


@kernel
def twilight_powers(
    emitters: Emitters, rows: Array, target: SkywaveTarget, schedule: TwilightSchedule
) -> DiurnalPowerLimits:
    """Calculate the power in watts that the most restrictive point allows at each time (§73.185(f))."""
    points, allowed_mv_m, curve = target
    times_utc_h, events, factors = schedule
    powers_w = np.full(times_utc_h.shape, np.inf)
    diurnal_factors = np.full(times_utc_h.shape, np.inf)
    night_limits_w = np.full(times_utc_h.shape, np.inf)
    limiting_points = np.zeros(times_utc_h.shape, np.int64)
    for k, i in enumerate(rows):
        highest_w = CAP_W
        for p in range(len(points)):
            point = point_at(points, p)
            factor, terms = sky_path(emitters, i, point, curve)
            radiation_mv_m = allowed_mv_m[k, p] / factor
            night_w = 1000 * power_for(terms, radiation_mv_m)
            # No diurnal factor exceeds 1, so this point always allows at least its nighttime power.
            if night_w >= highest_w:
                continue
            latitude, longitude = _midpoint_deg(emitters.frames, i, point)
            highest_w = 0.0
            for month in range(12):
                event_h = event_utc_h(events, month, latitude, longitude)
                for slot in range(times_utc_h.shape[2]):
                    index = k, month, slot
                    diurnal = factor_at(factors, times_utc_h[index] - event_h)
                    power_w = 1000 * power_for(terms, radiation_mv_m / diurnal)
                    if power_w < powers_w[index]:
                        powers_w[index] = power_w
                        limiting_points[index] = p
                        diurnal_factors[index] = diurnal
                        night_limits_w[index] = night_w
                    highest_w = max(highest_w, min(powers_w[index], CAP_W))
    return DiurnalPowerLimits(powers_w, limiting_points, diurnal_factors, night_limits_w)
