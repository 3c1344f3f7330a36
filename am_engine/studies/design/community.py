"""The people of a community of licence, and the share of them inside a contour: 47 CFR §73.24(i).

No town's boundary is at hand, so its people are taken to be those who live nearest to its centre.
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

# A smaller town is only a few block groups, which take in the country around it.
_LEAST_BY_CENSUS = 10_000
_PEOPLE_A_KM2 = 500
# A town without block groups has a size but no shape, so it is an even disc. Each point is 0.25% of its people.
_DISC = even_disc(400)


class Community(NamedTuple):
    points: Array
    people: Array

    def share_inside(self, channel: Channel, row: int, power_w: float, level_mv_m: float) -> float:
        """Of one row's groundwave contour."""
        radii_km = groundwave_radii_km(channel.groundwaves(np.array([row])), row, power_w / 1000, level_mv_m)
        return float(
            self.people[enclosed(channel.emitters.frames, row, radii_km, self.points)].sum()
            / self.people.sum()
        )


def community_at(latitude: float, longitude: float, population: int, homes: Homes | None) -> Community:
    """The nearest block groups, up to its population; or else an even disc."""
    if homes is None or population < _LEAST_BY_CENSUS:
        radii_km = math.sqrt(population / _PEOPLE_A_KM2 / math.pi) * np.abs(_DISC)
        points = destinations(site_frames(latitude, longitude), np.angle(_DISC, deg=True), radii_km)
        return Community(points, np.ones(len(_DISC)))
    nearest = np.argsort(-homes.points @ unit_vectors(latitude, longitude), kind="stable")
    people = np.diff(np.minimum(np.cumsum(homes.population[nearest]), population), prepend=0)
    return Community(homes.points[nearest[people > 0]], people[people > 0])
