"""The tower heights and land area that an antenna requires."""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import shapely

ACRES_PER_HECTARE = 2.47105
_SPEED_OF_LIGHT_M_KHZ = 299_792.458


def meters_per_electrical_degree(frequency_khz: float) -> float:
    return _SPEED_OF_LIGHT_M_KHZ / frequency_khz / 360


class SiteRequirements(NamedTuple):
    """Each tower's height and position, and the length of the ground radials. A position is north + j·east."""

    heights_m: Sequence[float]
    positions_m: Sequence[complex]
    radial_m: float

    @classmethod
    def of(
        cls, frequency_khz: int, heights_deg: Sequence[float], positions_deg: Sequence[complex]
    ) -> "SiteRequirements":
        """Convert electrical degrees to meters, with the quarter-wave radials of §73.189(b)(4).

        A tower's physical height is assumed to equal its electrical height.
        """
        meters_per_deg = meters_per_electrical_degree(frequency_khz)
        return cls(
            [meters_per_deg * height for height in heights_deg],
            [meters_per_deg * position for position in positions_deg],
            90 * meters_per_deg,
        )

    @classmethod
    def of_design(cls, design: Mapping[str, Any]) -> "SiteRequirements":
        """Return the requirements of a design, given its row of `night_designs`."""
        positions = map(cmath.rect, design["spacings_deg"], map(math.radians, design["orientations_deg"]))
        return cls.of(design["frequency_khz"], design["heights_deg"], list(positions))

    def land_ha(self, towers: int | None = None) -> float:
        """Return the area of the smallest convex plot that contains the ground systems.

        If `towers` is given, only that many towers are included, starting from the first.
        """
        bases = shapely.MultiPoint([(position.imag, position.real) for position in self.positions_m[:towers]])
        return float(bases.convex_hull.buffer(self.radial_m, quad_segs=64).area) / 10_000
