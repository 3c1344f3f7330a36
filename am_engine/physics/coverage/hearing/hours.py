"""A fixed sample of hours that represents the year, with the fading of each path and the noise in each hour.

A sum of log-normal signals has no closed form, and a fit by moments is poor in the tail that matters. The sum is
therefore calculated directly in each sample hour. The hours are a Sobol sequence, which covers the possibilities
far more evenly than random draws, especially in its first dimensions. Every place and scenario uses the same hours,
so a small change in power produces a small change in the share of hours, with no sampling noise.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from am_engine.physics.coverage.hearing.noise import (
    DECILE,
    SETTINGS,
    Noise,
    atmospheric_noise,
    hours_in_blocks,
    man_made_noise,
    noise_field_db,
)
from am_engine.runtime.compiled import Array
from am_engine.runtime.disk_cache import cached_array

# A figure in a table is a sum over many places, whose errors partly cancel. A single place needs more hours.
FOR_TABLES = 512
FOR_ONE_PLACE = 4096
# The dimensions are the desired signal's fading, three for noise, and then each interferer's fading, strongest first.
WANTED, _LIGHTNING, _BLOCK, _MAN_MADE, FIRST_INTERFERER = range(5)
DIMENSIONS = 400
# §73.190(c): the 10% skywave is from 6 to 10 dB above the 50% one. Fades are tabulated at these steps.
MIN_STEP_DB = 6.0
STEPS_PER_DB = 4
# For each step: the standard deviation of the logarithm of skywave power, and the ratio of mean to median power.
_NEPERS = ((MIN_STEP_DB + np.arange(4 * STEPS_PER_DB + 1) / STEPS_PER_DB) / DECILE * np.log(10) / 10).astype(
    np.float32
)
MEAN_FADES = np.exp(_NEPERS**2 / 2)


class Receiver(NamedTuple):
    """The average modulation, and the decibels by which man-made noise is assumed to exceed that of ITU-R P.372."""

    modulation: float = 0.3
    extra_noise_db: float = 0.0


@cache
def _deviates(hours: int) -> Array:
    """Return standard normal deviates by dimension and hour. Each dimension uses every evenly spaced quantile once."""

    def make() -> Array:
        sequence = scipy.stats.qmc.Sobol(DIMENSIONS, rng=np.random.default_rng(0)).random(hours).T
        return scipy.special.ndtri((np.floor(sequence * hours) + 0.5) / hours)

    return cached_array(f"hours-{hours}", make)


@cache
def fades(hours: int) -> Array:
    """Return skywave power relative to its 50% value, by step, dimension and hour. The step selects the upper decile."""
    # The hours must be contiguous in memory, or summing over them takes three times as long.
    return np.exp(_NEPERS[:, None, None] * _deviates(hours).astype(np.float32, order="C"))


def _squared_mv_m(noise: Noise, deviates: Array, frequency_khz: float, receiver: Receiver) -> Array:
    spread_db = np.where(deviates > 0, noise.upper_decile_db, noise.lower_decile_db) / DECILE
    field_db = noise_field_db(noise.median_db + deviates * spread_db, frequency_khz)
    return np.exp((field_db * np.log(10) / 10).astype(np.float32)) / np.float32(receiver.modulation**2)


@cache
def man_made_by_hour(frequency_khz: float, receiver: Receiver, hours: int) -> Array:
    """Return man-made noise² / m², in (mV/m)², by setting and hour, where m is the average modulation."""
    by_setting = [
        _squared_mv_m(
            man_made_noise(frequency_khz, setting), _deviates(hours)[_MAN_MADE], frequency_khz, receiver
        )
        for setting in SETTINGS
    ]
    return np.array(by_setting) * np.float32(10 ** (receiver.extra_noise_db / 10))


def atmospheric_by_hour(
    frequency_khz: float, place: tuple[ArrayLike, ArrayLike], period: str, receiver: Receiver, hours: int
) -> Array:
    """Return atmospheric noise² / m², in (mV/m)², by place and hour. `place` is the latitudes and longitudes.

    The sample hours are divided among the four-hour blocks of each season, in proportion to each block's time in
    the day or the night.
    """
    by_block = Noise(*map(_flatten_blocks, atmospheric_noise(frequency_khz, *place)))
    # Taking the blocks from quietest to loudest spreads the hours evenly over the range of the noise.
    order = np.argsort(by_block.median_db, kind="stable")
    elapsed_h = np.take_along_axis(_flatten_blocks(hours_in_blocks(place[0], period)), order, -1).cumsum(-1)
    counts = np.diff(np.rint(hours * elapsed_h / elapsed_h[..., -1:]).astype(int), prepend=0)
    rank = _block_ranks(hours)

    def by_hour(values: Array) -> Array:
        in_order = np.take_along_axis(values.astype(np.float32), order, -1)
        return in_order.repeat(counts.ravel()).reshape(*order.shape[:-1], hours).take(rank, -1)

    return _squared_mv_m(
        Noise(*map(by_hour, by_block)), _deviates(hours)[_LIGHTNING], frequency_khz, receiver
    )


def _flatten_blocks(values: Array) -> Array:
    *places, seasons, blocks = values.shape
    return values.reshape(*places, seasons * blocks)


@cache
def _block_ranks(hours: int) -> Array:
    return np.argsort(np.argsort(_deviates(hours)[_BLOCK]))
