"""The steel and the land that an antenna needs."""

import cmath
import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import shapely

ACRES_A_HECTARE = 2.47105
_SPEED_OF_LIGHT_M_KHZ = 299_792.458


def metres_a_degree(frequency_khz: float) -> float:
    return _SPEED_OF_LIGHT_M_KHZ / frequency_khz / 360


class SiteNeeds(NamedTuple):
    """By tower. A place is north + j·east."""

    heights_m: Sequence[float]
    places_m: Sequence[complex]
    radial_m: float

    @classmethod
    def of(
        cls, frequency_khz: int, heights_deg: Sequence[float], places_deg: Sequence[complex]
    ) -> "SiteNeeds":
        """§73.189(b)(4): radials of a quarter wave. A tower's height is taken to be its electrical one."""
        metres = metres_a_degree(frequency_khz)
        return cls(
            [metres * each for each in heights_deg], [metres * each for each in places_deg], 90 * metres
        )

    @classmethod
    def of_design(cls, design: Mapping[str, Any]) -> "SiteNeeds":
        """From a row of `night_designs`."""
        places = map(cmath.rect, design["spacings_deg"], map(math.radians, design["orientations_deg"]))
        return cls.of(design["frequency_khz"], design["heights_deg"], list(places))

    def land_ha(self, towers: int | None = None) -> float:
        """The least convex plot that holds the ground systems of the first so many towers, or of all."""
        bases = shapely.MultiPoint([(each.imag, each.real) for each in self.places_m[:towers]])
        return float(bases.convex_hull.buffer(self.radial_m, quad_segs=64).area) / 10_000
