"""Outdoor radio noise by ITU-R P.372: man-made and atmospheric, each as a median and two deciles.

scripts/make_atmospheric_noise.py tabulates the atmospheric maps, which are the CCIR's.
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
_PERIODS = ("day", "night")
_BANDWIDTH_HZ = 10_000
# The tenth of a normal distribution that is highest starts this many standard deviations up.
DECILE = 1.2816

# P.372, Tables 1 and 2: c of Fa = c - 27.7 log10(f in MHz), and the upper and lower deciles in time.
_MAN_MADE_DB = {"city": (76.8, 11.0, 6.7), "residential": (72.5, 10.6, 5.3), "rural": (67.2, 9.2, 4.6)}
SETTINGS = tuple(_MAN_MADE_DB)


class Noise(NamedTuple):
    """A noise figure Fa, in dB above kT0b. It is normal in decibels, with one spread above its median and another below."""

    median_db: Array
    upper_decile_db: Array
    lower_decile_db: Array


def man_made_noise(frequency_khz: float, setting: str) -> Noise:
    """Man-made noise outdoors.

    Parameters
    ----------
    frequency_khz : float
        The curves hold from 300 kHz up.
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


def atmospheric_noise(frequency_khz: float, latitude: ArrayLike, longitude: ArrayLike, period: str) -> Noise:
    """The noise of lightning, near and far, in January, April, July and October.

    Parameters
    ----------
    frequency_khz : float
        From 530 to 1,700.
    latitude, longitude : array-like
        Degrees, east positive. The maps cover every US state and territory, and hold their edge's value beyond.
    period : {"day", "night"}
        The blocks 08-12 h and 20-24 h, local time.

    Returns
    -------
    Noise
        Each array has a last axis of the four seasons.

    Notes
    -----
    ITU-R P.372's world maps of Fa at 1 MHz, and its curves of variation with frequency.
    """
    at_1_mhz_db, by_frequency = (each[_PERIODS.index(period)] for each in _maps())
    row = np.clip(np.asarray(latitude, float) - LATITUDES[0], 0, len(LATITUDES) - 1.000001)
    column = np.clip(
        np.asarray(longitude, float) % 360 - LONGITUDES_EAST[0], 0, len(LONGITUDES_EAST) - 1.000001
    )
    south, west = row.astype(int), column.astype(int)
    map_db = sum(
        at_1_mhz_db[:, south + up, west + across] * abs(1 - up - row % 1) * abs(1 - across - column % 1)
        for up in (0, 1)
        for across in (0, 1)
    )
    curves = by_frequency[
        :, (np.asarray(latitude) < 0).astype(int), np.abs(FREQUENCIES_KHZ - frequency_khz).argmin()
    ]
    slope, intercept_db, upper_db, lower_db = np.moveaxis(curves, -1, 0)
    return Noise(*(np.moveaxis(each, 0, -1) for each in (slope * map_db + intercept_db, upper_db, lower_db)))


def noise_field_db(noise_figure_db: ArrayLike, frequency_khz: float) -> Array:
    """A noise figure as a field in a 10 kHz channel, in dB above 1 mV/m.

    ITU-R P.372, for a short vertical monopole: `En = Fa + 20 log10(f in MHz) + B - 95.5`, in dB above 1 µV/m.
    """
    bandwidth_db = 10 * math.log10(_BANDWIDTH_HZ)
    return np.asarray(noise_figure_db) + 20 * math.log10(frequency_khz / 1000) + bandwidth_db - 95.5 - 60
