"""Sunrise, sunset and local time on the fifteenth of each month (47 CFR §73.1720), as hours after 00:00 UTC."""

import math
from datetime import date, datetime, timedelta, timezone
from functools import cache
from zoneinfo import ZoneInfo

import astral
import numpy as np
import tzfpy
from astral import Observer, sun

from am_engine.runtime.compiled import Array, kernel, leaf
from am_engine.runtime.disk_cache import cached_array

# Any year since 2007 gives the same daylight saving on the fifteenth, and the same sun to within a minute.
_YEAR = 2026
MONTHS = range(1, 13)
_LATITUDES = np.arange(-40, 74)
_EAST_DEG, _WEST_DEG = -60, -150


def _solar_hour(event: str, month: int, latitude: float, longitude: int) -> float:
    mean_time = timezone(timedelta(hours=longitude / 15))
    try:
        moment = getattr(sun, event)(Observer(latitude, longitude), date(_YEAR, month, 15), mean_time)
    except ValueError:  # polar day or night
        return math.nan
    return moment.hour + moment.minute / 60 + (moment.second + moment.microsecond / 1e6) / 3600


def _solar_hours(event: str) -> Array:
    return np.array(
        [
            [[_solar_hour(event, m, float(lat), lon) for lon in (_EAST_DEG, _WEST_DEG)] for lat in _LATITUDES]
            for m in MONTHS
        ]
    )


@cache
def event_table(event: str) -> Array:
    """Tabulate the local mean time of `sunrise` or `sunset` by month, whole degree of latitude, and two meridians."""
    return cached_array(f"{event}-{astral.__version__}", lambda: _solar_hours(event))


@leaf
def event_utc_h(table: Array, month: int, latitude: float, longitude: float) -> float:
    """Return the UTC hour of sunrise or sunset at a point, or NaN if there is none. January is month 0."""
    position = min(max(latitude - _LATITUDES[0], 0.0), len(_LATITUDES) - 1.001)
    south = int(position)
    east_h = table[month, south, 0] + (position - south) * (
        table[month, south + 1, 0] - table[month, south, 0]
    )
    west_h = table[month, south, 1] + (position - south) * (
        table[month, south + 1, 1] - table[month, south, 1]
    )
    return east_h + (west_h - east_h) * (longitude - _EAST_DEG) / (_WEST_DEG - _EAST_DEG) - longitude / 15


@kernel
def license_times_utc_h(table: Array, latitudes: Array, longitudes: Array) -> Array:
    """Return sunrise or sunset by site and month, rounded to the nearest quarter hour as on a license."""
    times = np.empty((len(latitudes), 12))
    for k in range(len(latitudes)):
        for month in range(12):
            times[k, month] = np.floor(4 * event_utc_h(table, month, latitudes[k], longitudes[k]) + 0.5) / 4
    return times


def time_zone_at(latitude: float, longitude: float) -> str:
    return str(tzfpy.get_tz(longitude, latitude) or f"Etc/GMT{-round(longitude / 15):+d}")


@cache
def utc_offsets_h(time_zone: str) -> tuple[float, ...]:
    """Return local time minus UTC for each month, in hours, including daylight saving time."""
    noons = (datetime(_YEAR, month, 15, 12, tzinfo=ZoneInfo(time_zone)) for month in MONTHS)
    return tuple((noon.utcoffset() or timedelta()) / timedelta(hours=1) for noon in noons)
