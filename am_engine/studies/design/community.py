"""Finds the residents of a community of license, and the share of them inside a contour: 47 CFR §73.24(i).

Town boundaries are not available, so the residents are assumed to be the people who live nearest to the town's center.
"""

import math
from typing import NamedTuple

import numpy as np

from am_engine.physics.contours import enclosed, groundwave_radii_km
from am_engine.physics.coverage.homes import Homes
from am_engine.physics.coverage.sunflower import even_disc
from am_engine.physics.geodesy import destinations, site_frames, unit_vectors
from am_engine.runtime.compiled import Array
from am_engine.studies.common.band import Channel

# A smaller town has only a few block groups, and they include the surrounding countryside.
_MIN_POPULATION_FOR_BLOCK_GROUPS = 10_000
_PEOPLE_PER_KM2 = 500
# Without block groups a town's shape is unknown, so it is modeled as a uniform disk. Each point is 0.25% of its people.
_DISC = even_disc(400)


class Community(NamedTuple):
    points: Array
    people: Array

    def share_inside(self, channel: Channel, row: int, power_w: float, level_mv_m: float) -> float:
        """Return the share of the residents who live inside one row's groundwave contour."""
        radii_km = groundwave_radii_km(channel.groundwaves(np.array([row])), row, power_w / 1000, level_mv_m)
        return float(
            self.people[enclosed(channel.emitters.frames, row, radii_km, self.points)].sum()
            / self.people.sum()
        )


def community_at(latitude: float, longitude: float, population: int, homes: Homes | None) -> Community:
    """Model a community as the nearest block groups, up to its population, or as a uniform disk if it is small."""
    if homes is None or population < _MIN_POPULATION_FOR_BLOCK_GROUPS:
        radii_km = math.sqrt(population / _PEOPLE_PER_KM2 / math.pi) * np.abs(_DISC)
        points = destinations(site_frames(latitude, longitude), np.angle(_DISC, deg=True), radii_km)
        return Community(points, np.ones(len(_DISC)))
    nearest = np.argsort(-homes.points @ unit_vectors(latitude, longitude), kind="stable")
    people = np.diff(np.minimum(np.cumsum(homes.population[nearest]), population), prepend=0)
    return Community(homes.points[nearest[people > 0]], people[people > 0])
