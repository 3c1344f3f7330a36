"""Where people live, in enough detail to count those within a kilometer or two of a tower.

The Census reports each block group as one point, but a block group is often wider than a blanketing contour. Its
people are therefore spread evenly over a disc around that point. The disc's area is the mean area per block group
in the neighborhood.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from am_engine.physics.contours import Groundwaves, latitude_band, reach_bound_km
from am_engine.physics.coverage.sunflower import even_disc
from am_engine.physics.emitters import power_for, radiation_terms
from am_engine.physics.geodesy import EARTH_RADIUS_KM, cosine_of, cosine_to, path_to, point_at, unit_vectors
from am_engine.physics.groundwave import groundwave_factor
from am_engine.runtime.compiled import Array, inner_leaf, kernel
from am_engine.runtime.disk_cache import cached_if_large

# People are counted at each of these powers, from 0.05 W to 50 kW in steps of 0.1 dB.
_STEP_DB = 0.1
_STEPS = 601
POWERS_W = 50_000 * 10 ** (_STEP_DB * np.arange(1 - _STEPS, 1) / 10)
_NEIGHBORS = 5
WIDEST_KM = 20.0
# A uniform disc is enough, because a blanketing count needs only the population density near the tower.
_DISC = even_disc(128)


class Homes(NamedTuple):
    """Centers of population, sorted from south to north, each with the radius of the disc that its people occupy."""

    points: Array
    population: Array
    radius_km: Array


def _radii_km(points: Array) -> Array:
    # The circle that reaches the fifth-nearest neighbor covers the land of about five centers.
    chords, _ = scipy.spatial.KDTree(points, balanced_tree=False).query(points, [_NEIGHBORS + 1], workers=-1)
    return np.minimum(EARTH_RADIUS_KM * chords[:, 0] / math.sqrt(_NEIGHBORS), WIDEST_KM)


def disc_radii_km(points: Array) -> Array:
    """Return the radius of the disc around each center of population."""
    return cached_if_large("homes", _radii_km, points)


def homes_at(latitude: ArrayLike, longitude: ArrayLike, population: ArrayLike) -> Homes:
    """Build `Homes` from centers of population, such as the Census block groups.

    Parameters
    ----------
    latitude, longitude : array-like
        Degrees, north and east positive.
    population : array-like
        The number of people at each center.
    """
    points = unit_vectors(latitude, longitude)
    order = np.argsort(points[:, 2], kind="stable")
    return Homes(points[order], np.asarray(population, float)[order], disc_radii_km(points)[order])


@inner_leaf
def _step_reaching(waves: Groundwaves, i: int, east_km: float, north_km: float, level_mv_m: float) -> int:
    """Return the index of the lowest of `POWERS_W` whose contour includes a point, or `_STEPS` if none does."""
    distance_km = max(math.hypot(east_km, north_km), 1e-6)
    sine, cosine = east_km / distance_km, north_km / distance_km
    factor = groundwave_factor(waves.profiles, waves.site[i], distance_km, sine, cosine)
    power_kw = power_for(radiation_terms(waves.emitters, i, sine, cosine, 0.0), level_mv_m / factor)
    below_db = -10 * math.log10(min(max(power_kw, 1e-9), 1e3) / 50)
    return min(max(_STEPS - 1 - math.floor(below_db / _STEP_DB), 0), _STEPS)


@kernel
def people_inside(
    waves: Groundwaves, i: int, homes: Homes, level_mv_m: float, ceiling_kw: float, spread_within_km: float
) -> Array:
    """Count the people that each step of `POWERS_W`, up to a ceiling, adds inside a groundwave contour.

    A disc that lies entirely beyond `spread_within_km` is counted at its center, which is accurate enough for a
    large contour.
    """
    frames = waves.emitters.frames
    people = np.zeros(_STEPS + 1)
    reach_km = reach_bound_km(waves, i, ceiling_kw, level_mv_m)
    first, end = latitude_band(homes.points, frames, i, reach_km + WIDEST_KM)
    min_cosine = cosine_of(reach_km + WIDEST_KM)
    for p in range(first, end):
        center = point_at(homes.points, p)
        if cosine_to(frames, i, center) < min_cosine:
            continue
        distance_km, sine, cosine = path_to(frames, i, center)
        east_km = distance_km * sine
        north_km = distance_km * cosine
        radius_km = homes.radius_km[p]
        if distance_km - radius_km < min(spread_within_km, reach_km):
            for offset in _DISC:
                step = _step_reaching(
                    waves,
                    i,
                    east_km + radius_km * offset.real,
                    north_km + radius_km * offset.imag,
                    level_mv_m,
                )
                people[step] += homes.population[p] / len(_DISC)
        elif distance_km < reach_km:
            people[_step_reaching(waves, i, east_km, north_km, level_mv_m)] += homes.population[p]
    return people[:_STEPS]
