"""A block group's people as 256 spots around its centre, for services too small to be judged at the centre alone.

The spots thin out as a normal curve does, with the mean-square radius of the block group's disc in `homes`. Unlike
discs, they leave no gaps for a tower to stand in. Every station sees the same spots, so a person can be counted once.
"""

import numpy as np

from am_engine.physics.coverage.sunflower import normal_spread
from am_engine.runtime.compiled import leaf

# Service has a sharp edge, so it is judged at every spot.
SPOTS, WHOLE = 256, -1
# Farther from a tower than this many of its radii, a block group is one of dozens along the edge, and stays a point.
SPREAD_WITHIN_RADII = 6.0
# A share of hours fades gradually with distance, so listening needs only the first spots, and only nearer the tower.
LISTENING_SPOTS, LISTENING_WITHIN_RADII = 64, 4.0
# The listening totals take fewer still, because every station's spots must be held in memory at once.
SPOTS_IN_TOTALS = 16

# A set of spots is held as the bits of this many words.
WORD_BITS = 64
WORDS = SPOTS // WORD_BITS

# North and east of the center, as real and imaginary parts, in radii. They are in bit-reversed order so that the first
# few, which get the odd people and are used for listening, are spread too.
OFFSETS = normal_spread(SPOTS)[[int(f"{k:08b}"[::-1], 2) for k in range(SPOTS)]]
FARTHEST_RADII = float(np.abs(OFFSETS).max())


@leaf
def people_at(spot: int, population: int) -> int:
    """Whole people, who add up to the block group's."""
    return population // SPOTS + (spot < population % SPOTS)


@leaf
def _bit_count(bits: np.uint64) -> int:
    count = 0
    while bits:
        bits, count = bits & (bits - np.uint64(1)), count + 1
    return count


@leaf
def people_among(spots: np.uint64, word: int, population: int) -> int:
    """`people_at`, summed over the spots of one word."""
    odd_spots = population % SPOTS - word * WORD_BITS
    with_odd = spots
    if odd_spots < WORD_BITS:
        with_odd &= (np.uint64(1) << np.uint64(max(odd_spots, 0))) - np.uint64(1)
    return population // SPOTS * _bit_count(spots) + _bit_count(with_odd)
