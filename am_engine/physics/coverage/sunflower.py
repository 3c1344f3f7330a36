"""Sample points that represent people spread around a center, arranged in a sunflower (Fermat) spiral.

Each point is a complex offset from the center, in radii of the disc. The layout has no rows or rings for a contour
to line up with, and it is the same in every run.
"""

import math

import numpy as np

from am_engine.runtime.compiled import Array

_GOLDEN_ANGLE_RAD = math.pi * (3 - math.sqrt(5))


def _spiral(count: int) -> tuple[Array, Array]:
    """For each point, return the share of the people who are nearer to the center, and its direction."""
    numbers = np.arange(count)
    return (numbers + 0.5) / count, np.exp(1j * _GOLDEN_ANGLE_RAD * numbers)


def even_disc(count: int) -> Array:
    """Return points that cover the disc uniformly, from the center outward."""
    share_nearer, direction = _spiral(count)
    return np.sqrt(share_nearer) * direction


def normal_spread(count: int) -> Array:
    """Return normally distributed points with the disc's mean-square radius, from the center outward."""
    share_nearer, direction = _spiral(count)
    return np.sqrt(-np.log(1 - share_nearer) / 2) * direction
