"""The number of people who live near a place, which determines its service level and its man-made noise."""

import numpy as np
import scipy

from am_engine.physics.geodesy import EARTH_RADIUS_KM
from am_engine.runtime.compiled import Array
from am_engine.runtime.disk_cache import cached_if_large

# §73.182(d) sets a higher service level for a community of this many people.
COMMUNITY_PEOPLE = 2500
# Community boundaries are not available, so we assume that the people within this distance make up the community.
_NEARBY_KM = 3.0
_BATCH_SIZE = 20_000


def _count_nearby(points: Array, centers: Array, population: Array) -> Array:
    if len(points) == 1:  # for one point, a tree of every center takes far longer than the query
        is_near = centers @ points[0] > np.cos(2 * _NEARBY_KM / EARTH_RADIUS_KM)
        centers = centers[is_near]
        population = population[is_near]
    people = np.empty(len(points))
    tree = scipy.spatial.KDTree(centers, balanced_tree=False)
    for first in range(0, len(points), _BATCH_SIZE):
        batch = scipy.spatial.KDTree(points[first : first + _BATCH_SIZE], balanced_tree=False)
        pairs = batch.sparse_distance_matrix(tree, _NEARBY_KM / EARTH_RADIUS_KM, output_type="ndarray")
        people[first : first + _BATCH_SIZE] = np.bincount(pairs["i"], population[pairs["j"]], batch.n)
    return people


def people_nearby(points: Array, centers: Array, population: Array) -> Array:
    """Count the people within 3 km of each point. Points and centers are unit vectors, and `population` is by center."""
    return cached_if_large("nearby", _count_nearby, points, centers, population)
