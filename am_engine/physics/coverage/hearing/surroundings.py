"""Classify a place as city, residential or rural for man-made noise, based on the population near it."""

import numpy as np

from am_engine.physics.coverage.hearing.noise import SETTINGS
from am_engine.physics.coverage.nearby import COMMUNITY_PEOPLE, people_nearby
from am_engine.runtime.compiled import Array

# P.372 describes its settings only in words. We assume that a community is residential, and that a city has 3,500
# people per square kilometer.
_CITY_PEOPLE = 100_000


def settings_at(points: Array, centers: Array, population: Array) -> Array:
    """Return each point's index into `SETTINGS`. Points and centers are unit vectors, and `population` is by center."""
    people = people_nearby(points, centers, population)
    return np.select(
        [people >= _CITY_PEOPLE, people >= COMMUNITY_PEOPLE],
        [SETTINGS.index("city"), SETTINGS.index("residential")],
        SETTINGS.index("rural"),
    )
