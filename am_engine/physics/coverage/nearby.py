"""The number of people who live near a place, which decides its service level and its man-made noise."""

import numpy as np
import scipy

from am_engine.physics.geodesy import EARTH_RADIUS_KM
from am_engine.runtime.compiled import Array
from am_engine.runtime.disk_cache import cached_if_large

# §73.182(d) sets a higher service level for a community of this many people.
COMMUNITY_PEOPLE = 2500
# No community's boundary is at hand, so the people within this distance are assumed to stand for it.
_NEARBY_KM = 3.0
_BATCH = 20_000


def _count(points: Array, centers: Array, population: Array) -> Array:
    if len(points) == 1:  # a tree of every center would take far longer than the answer
        is_near = centers @ points[0] > np.cos(2 * _NEARBY_KM / EARTH_RADIUS_KM)
        centers, population = centers[is_near], population[is_near]
    people, tree = np.empty(len(points)), scipy.spatial.KDTree(centers, balanced_tree=False)
    for first in range(0, len(points), _BATCH):
        batch = scipy.spatial.KDTree(points[first : first + _BATCH], balanced_tree=False)
        pairs = batch.sparse_distance_matrix(tree, _NEARBY_KM / EARTH_RADIUS_KM, output_type="ndarray")
        people[first : first + _BATCH] = np.bincount(pairs["i"], population[pairs["j"]], batch.n)
    return people


def people_nearby(points: Array, centers: Array, population: Array) -> Array:
    """The people within 3 km of each point. Points and centers are unit vectors, and `population` is by center."""
    return cached_if_large("nearby", _count, points, centers, population)
