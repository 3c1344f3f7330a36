"""Where people live, finely enough to count those within a kilometre or two of a tower.

A block group is one point, and often wider than a blanketing contour. So its people are spread evenly over a disc
around that point, whose area is the mean area per centre in its neighbourhood.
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
from am_engine.runtime.compiled import Array, kernel, leaf
from am_engine.runtime.disk_cache import cached_if_large

# People are counted at each of these powers: tenths of a decibel, from 0.05 W up to 50 kW.
_STEP_DB, _STEPS = 0.1, 601
POWERS_W = 50_000 * 10 ** (_STEP_DB * np.arange(1 - _STEPS, 1) / 10)
_NEIGHBOURS, WIDEST_KM = 5, 20.0
# An even disc, because a blanketing count needs the density near the tower and not who each person is.
_DISC = even_disc(128)


class Homes(NamedTuple):
    """Centres of population from south to north, each with the radius of its disc."""

    points: Array
    population: Array
    radius_km: Array


def _radii_km(points: Array) -> Array:
    # The circle out to the fifth neighbour holds five centres' worth of land.
    chords, _ = scipy.spatial.KDTree(points, balanced_tree=False).query(points, [_NEIGHBOURS + 1], workers=-1)
    return np.minimum(EARTH_RADIUS_KM * chords[:, 0] / math.sqrt(_NEIGHBOURS), WIDEST_KM)


def disc_radii_km(points: Array) -> Array:
    """The radius of each centre's disc."""
    return cached_if_large("homes", _radii_km, points)


def homes_at(latitude: ArrayLike, longitude: ArrayLike, population: ArrayLike) -> Homes:
    """Spread the people of some centres of population, such as the Census's block groups.

    Parameters
    ----------
    latitude, longitude : array-like
        Degrees, north and east positive.
    population : array-like
        The people at each.
    """
    points = unit_vectors(latitude, longitude)
    order = np.argsort(points[:, 2], kind="stable")
    return Homes(points[order], np.asarray(population, float)[order], disc_radii_km(points)[order])


@leaf
def _step_reaching(waves: Groundwaves, i: int, east_km: float, north_km: float, level_mv_m: float) -> int:
    """The first of `POWERS_W` whose contour takes in a place; `_STEPS` if none does."""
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
    """The people whom each of `POWERS_W`, up to a ceiling, newly brings inside a groundwave contour.

    A disc that comes no nearer than `spread_within_km` counts at its centre, which is enough for a wide contour.
    """
    frames, people = waves.emitters.frames, np.zeros(_STEPS + 1)
    reach_km = reach_bound_km(waves, i, ceiling_kw, level_mv_m)
    first, end = latitude_band(homes.points, frames, i, reach_km + WIDEST_KM)
    nearest = cosine_of(reach_km + WIDEST_KM)
    for p in range(first, end):
        centre = point_at(homes.points, p)
        if cosine_to(frames, i, centre) < nearest:
            continue
        distance_km, sine, cosine = path_to(frames, i, centre)
        east_km, north_km, radius_km = distance_km * sine, distance_km * cosine, homes.radius_km[p]
        if distance_km - radius_km < min(spread_within_km, reach_km):
            for seed in _DISC:
                step = _step_reaching(
                    waves, i, east_km + radius_km * seed.real, north_km + radius_km * seed.imag, level_mv_m
                )
                people[step] += homes.population[p] / len(_DISC)
        elif distance_km < reach_km:
            people[_step_reaching(waves, i, east_km, north_km, level_mv_m)] += homes.population[p]
    return people[:_STEPS]
