"""A reference calculation of the share of hours in which a station is heard, using randomly drawn hours.

It checks the engine's fast method, and shares only the noise maps and the antennas with it. Day and night are
determined from the sun's altitude.
"""

from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from functools import cache

import numpy as np
from astral import Observer, sun

from am_engine import Operation
from am_engine.physics.coverage.hearing.noise import atmospheric_noise
from am_engine.runtime.compiled import Array
from tests.reference.plain_physics import destination, path, skywave_mv_m

GRADES_DB = np.array([26, 20, 14])
_MAN_MADE = {"city": (76.8, 11.0, 6.7), "residential": (72.5, 10.6, 5.3), "rural": (67.2, 9.2, 4.6)}


def _skywave_squared(
    random: np.random.Generator, station: Operation, lat: float, lon: float, hours: int
) -> Array:
    distance_km, azimuth_deg = path(station.latitude, station.longitude, lat, lon)
    mid_lat, mid_lon = np.radians(
        destination(station.latitude, station.longitude, azimuth_deg, distance_km / 2)
    )
    pole = np.radians(78.5)
    sine = np.sin(mid_lat) * np.sin(pole) + np.cos(mid_lat) * np.cos(pole) * np.cos(np.radians(69) + mid_lon)
    step_db = np.clip(0.2 * abs(np.degrees(np.arcsin(sine))) - 2, 6, 10)
    fades_db = random.standard_normal(hours, np.float32) * np.float32(step_db / 1.2816)
    return skywave_mv_m(station, lat, lon, 50) ** 2 * np.exp(fades_db * np.float32(np.log(10) / 10))


@cache
def times_in(period: str, latitude: float) -> Array:
    """Return the season and the four-hour block of every tenth minute of the day or night, on four dates."""
    # At longitude 0, local time is UTC.
    observer = Observer(latitude, 0)
    times = []
    for season, month in enumerate((1, 4, 7, 10)):
        for minute in range(5, 24 * 60, 10):
            moment = datetime(2026, month, 15, tzinfo=UTC) + timedelta(minutes=minute)
            is_day = sun.elevation(observer, moment, with_refraction=False) > -0.833
            if is_day == (period == "day"):
                times.append((season, moment.hour // 4))
    return np.array(times)


def noise_squared(
    random: np.random.Generator,
    frequency_khz: int,
    lat: float,
    lon: float,
    setting: str,
    period: str,
    hours: int,
) -> Array:
    """Return the squared noise field for each random hour, in (mV/m)²."""
    mhz = frequency_khz / 1000
    season, block = random.choice(times_in(period, round(float(lat))), hours).T
    c, upper, lower = _MAN_MADE[setting]
    lightning = [values[season, block] for values in atmospheric_noise(frequency_khz, lat, lon)]
    total = np.zeros(hours)
    for median_db, upper_db, lower_db in ((c - 27.7 * np.log10(mhz), upper, lower), lightning):
        z = random.standard_normal(hours)
        fa_db = median_db + z * np.where(z > 0, upper_db, lower_db) / 1.2816
        total += 10 ** ((fa_db + 20 * np.log10(mhz) + 40 - 95.5) / 10) / 1e6
    return total


def undesired_squared(
    random: np.random.Generator,
    station: Operation,
    interferers: Sequence[Operation],
    place: tuple[float, float],
    setting: str,
    hours: int,
) -> Array:
    """Return the nighttime noise and co-channel and first-adjacent interference in (mV/m)², for 30% modulation."""
    total = noise_squared(random, station.frequency_khz, *place, setting, "night", hours) / 0.3**2
    for other in interferers:
        if other.facility_id != station.facility_id:
            weight = 1.0 if other.frequency_khz == station.frequency_khz else 0.01
            total += weight * _skywave_squared(random, other, *place, hours)
    return total


def shares(
    station: Operation,
    interferers: Sequence[Operation],
    place: tuple[float, float],
    setting: str,
    groundwave_mv_m: float | None = None,
    hours: int = 20_000,
) -> Array:
    """Return the share of hours at 26, 20 and 14 dB, for `groundwave_mv_m` if it is given, or else for the skywave."""
    random = np.random.default_rng(0)
    desired = (
        _skywave_squared(random, station, *place, hours) if groundwave_mv_m is None else groundwave_mv_m**2
    )
    ratio_db = 10 * np.log10(desired / undesired_squared(random, station, interferers, place, setting, hours))
    return (ratio_db[:, None] >= GRADES_DB).mean(axis=0)
