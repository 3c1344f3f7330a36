"""Spread a block group's people over 256 sample points ("spots"), for service areas too small to test at its center.

The spots follow a normal distribution with the same mean-square radius as the block group's disc in `homes`. Unlike
discs, they leave no gaps in which a tower could stand. Every station uses the same spots, so each person can be
counted only once.
"""

import numpy as np

from am_engine.physics.coverage.sunflower import normal_spread
from am_engine.runtime.compiled import Array, inner_leaf, leaf

# Service has a sharp boundary, so it is evaluated at every spot.
SPOTS = 256
WHOLE_PLACE = -1
# Beyond this many of its radii from a tower, a block group is one of dozens on the boundary and is treated as a
# point.
SPREAD_WITHIN_RADII = 6.0
# The share of hours changes gradually with distance, so listening uses only the first spots, and only near the tower.
LISTENING_SPOTS = 64
LISTENING_WITHIN_RADII = 4.0
# The listening totals use even fewer, because every station's spots must be in memory at once.
SPOTS_IN_TOTALS = 16

# A set of spots is stored as a bit mask in several parts, each of which is one integer.
SPOTS_PER_PART = 64
PARTS = SPOTS // SPOTS_PER_PART

# Offsets from the center in disc radii, as north + j·east. They are in bit-reversed order so that the first few are
# also well distributed. Those are used for listening, and get the remainder when the population is divided.
OFFSETS = normal_spread(SPOTS)[[int(f"{k:08b}"[::-1], 2) for k in range(SPOTS)]]
FARTHEST_RADII = float(np.abs(OFFSETS).max())


@leaf
def people_at(spot: int, population: int) -> int:
    """Return the whole number of people at one spot. The spots add up to the block group's population."""
    return population // SPOTS + (spot < population % SPOTS)


@inner_leaf
def _bit_count(bits: np.uint64) -> int:
    count = 0
    while bits:
        bits = bits & (bits - np.uint64(1))
        count = count + 1
    return count


@leaf
def people_among(spots: np.uint64, part: int, population: int) -> int:
    """Return the sum of `people_at` over the spots that are set in one part of a bit mask."""
    remainder = population % SPOTS - part * SPOTS_PER_PART
    spots_with_extra = spots
    if remainder < SPOTS_PER_PART:
        spots_with_extra &= (np.uint64(1) << np.uint64(max(remainder, 0))) - np.uint64(1)
    return population // SPOTS * _bit_count(spots) + _bit_count(spots_with_extra)


def people_among_spots(spots: Array, part: Array, population: Array) -> Array:
    """Return `people_among` for arrays of masks, without compiled code."""
    extra_spots = np.clip(population % SPOTS - part.astype(np.int64) * SPOTS_PER_PART, 0, SPOTS_PER_PART)
    # NumPy defines a shift by 64 bits as zero, so this mask then has every bit set.
    has_extra = (np.uint64(1) << extra_spots.astype(np.uint64)) - np.uint64(1)
    return population // SPOTS * np.bitwise_count(spots) + np.bitwise_count(spots & has_extra)
