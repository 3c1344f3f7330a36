"""A block group's people as 256 spots around its centre, for services too small to be judged at the centre alone.

The spots thin out as a normal curve does, with the mean-square radius of the block group's disc in `homes`. Unlike
discs, they leave no gaps for a tower to stand in. Every station sees the same spots, so a person can be counted once.
"""

import math

import numpy as np

from am_engine.runtime.compiled import leaf

SPOTS, WHOLE = 256, -1
# A set of spots is held as the bits of this many words.
WORD_BITS = 64
WORDS = SPOTS // WORD_BITS
# Farther from a tower than this many of its radii, a block group is one of dozens along the edge, and stays a point.
SPREAD_WITHIN_RADII = 6.0

# A sunflower's seeds, in bit-reversed order so that the first few, which get the odd people, are spread too.
_SEEDS = np.array([int(f"{k:08b}"[::-1], 2) for k in range(SPOTS)])
# North and east of the centre, as real and imaginary parts, in radii.
OFFSETS = np.sqrt(-np.log(1 - (_SEEDS + 0.5) / SPOTS) / 2) * np.exp(
    1j * math.pi * (3 - math.sqrt(5)) * _SEEDS
)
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
