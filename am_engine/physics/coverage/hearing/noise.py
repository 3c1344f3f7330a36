"""Outdoor radio noise from ITU-R P.372: man-made and atmospheric, each as a median and two deciles.

scripts/make_atmospheric_noise.py tabulates the atmospheric maps, which come from the CCIR.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from am_engine.physics.groundwave_curves import DATA
from am_engine.runtime.compiled import Array

NOISE_FILE = DATA / "atmospheric_noise.npz"
# From American Samoa to Alaska, and from Guam to the Virgin Islands.
LATITUDES, LONGITUDES_EAST = np.arange(-16, 75), np.arange(142, 300)
FREQUENCIES_KHZ = np.arange(530, 1701, 10)
# There is a map for each season, and for each four-hour block of local time from midnight on.
MONTHS = (1, 4, 7, 10)
BLOCK_H = 4
BLOCK_STARTS_H = np.arange(0, 24, BLOCK_H)
# The sun's declination on the 15th of each of those months, and the altitude of its center at sunset.
_DECLINATIONS_DEG = (-21.1, 9.9, 21.5, -8.6)
_SUNSET_ALTITUDE_DEG = -0.833
_BANDWIDTH_HZ = 10_000
# The upper decile of a normal distribution is this many standard deviations above the mean.
DECILE = 1.2816

# P.372, Tables 1 and 2: c of Fa = c - 27.7 log10(f in MHz), and the upper and lower deciles in time.
_MAN_MADE_DB = {"city": (76.8, 11.0, 6.7), "residential": (72.5, 10.6, 5.3), "rural": (67.2, 9.2, 4.6)}
SETTINGS = tuple(_MAN_MADE_DB)


class Noise(NamedTuple):
    """A noise figure Fa, in dB above kT0b. It is normal in dB, with different spreads above and below the median."""

    median_db: Array
    upper_decile_db: Array
    lower_decile_db: Array


def man_made_noise(frequency_khz: float, setting: str) -> Noise:
    """Return the outdoor man-made noise figure.

    Parameters
    ----------
    frequency_khz : float
        The curves are valid at 300 kHz and above.
    setting : {"city", "residential", "rural"}

    Notes
    -----
    ITU-R P.372, `Fa = c - 27.7 log10(f in MHz)`. The measurements behind it date from the 1970s.
    """
    c_db, upper_db, lower_db = _MAN_MADE_DB[setting]
    return Noise(*map(np.asarray, (c_db - 27.7 * math.log10(frequency_khz / 1000), upper_db, lower_db)))


@cache
def _maps() -> tuple[Array, Array]:
    with np.load(NOISE_FILE) as stored:
        return stored["tenths_db_at_1_mhz"] / 10, stored["by_frequency"].astype(float)


def atmospheric_noise(frequency_khz: float, latitude: ArrayLike, longitude: ArrayLike) -> Noise:
    """Return the atmospheric (lightning) noise figure for each season and each four-hour block of local time.

    Parameters
    ----------
    frequency_khz : float
        From 530 to 1,700.
    latitude, longitude : array-like
        Degrees, east positive. The maps cover every US state and territory, and edge values are used beyond.

    Returns
    -------
    Noise
        The last two axes of each array are the four `MONTHS` and the six `BLOCK_STARTS_H`.

    Notes
    -----
    ITU-R P.372's world maps of Fa at 1 MHz, and its curves of variation with frequency.
    """
    at_1_mhz_db, by_frequency = _maps()
    row = np.clip(np.asarray(latitude, float) - LATITUDES[0], 0, len(LATITUDES) - 1.000001)
    column = np.clip(
        np.asarray(longitude, float) % 360 - LONGITUDES_EAST[0], 0, len(LONGITUDES_EAST) - 1.000001
    )
    south, west = row.astype(int), column.astype(int)
    map_db = sum(
        at_1_mhz_db[south + up, west + across]
        * (abs(1 - up - row % 1) * abs(1 - across - column % 1))[..., None, None]
        for up in (0, 1)
        for across in (0, 1)
    )
    hemisphere = (np.asarray(latitude) < 0).astype(int)
    curves = by_frequency[hemisphere, np.abs(FREQUENCIES_KHZ - frequency_khz).argmin()]
    slope, intercept_db, upper_db, lower_db = np.moveaxis(curves, -1, 0)
    return Noise(slope * map_db + intercept_db, upper_db, lower_db)


def hours_in_blocks(latitude: ArrayLike, period: str) -> Array:
    """Return the number of hours of each atmospheric noise block that fall in the day or in the night.

    Parameters
    ----------
    latitude : array-like
        Degrees, north positive.
    period : {"day", "night"}
        Night runs from sunset to sunrise, in local solar time, on the 15th of each of the `MONTHS`.

    Returns
    -------
    Array
        Hours, from 0 to 4. The last two axes are those of `atmospheric_noise`.
    """
    latitude_rad = np.radians(latitude)[..., None]
    declination_rad = np.radians(_DECLINATIONS_DEG)
    cosine = (np.sin(np.radians(_SUNSET_ALTITUDE_DEG)) - np.sin(latitude_rad) * np.sin(declination_rad)) / (
        np.cos(latitude_rad) * np.cos(declination_rad)
    )
    # The cosine of the hour angle at sunset is out of range where the sun never sets or never rises.
    half_day_h = np.degrees(np.arccos(np.clip(cosine, -1, 1)))[..., None] / 15
    first_h = np.maximum(BLOCK_STARTS_H, 12 - half_day_h)
    last_h = np.minimum(BLOCK_STARTS_H + BLOCK_H, 12 + half_day_h)
    daylight_h = np.maximum(last_h - first_h, 0)
    return {"day": daylight_h, "night": BLOCK_H - daylight_h}[period]


def noise_field_db(noise_figure_db: ArrayLike, frequency_khz: float) -> Array:
    """Convert a noise figure to a field in a 10 kHz channel, in dB above 1 mV/m.

    ITU-R P.372, for a short vertical monopole: `En = Fa + 20 log10(f in MHz) + B - 95.5`, in dB above 1 µV/m.
    """
    bandwidth_db = 10 * math.log10(_BANDWIDTH_HZ)
    return np.asarray(noise_figure_db) + 20 * math.log10(frequency_khz / 1000) + bandwidth_db - 95.5 - 60
