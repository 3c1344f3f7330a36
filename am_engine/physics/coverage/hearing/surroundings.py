"""A place's setting for man-made noise, from the people who live near it."""

import numpy as np
import scipy

from am_engine.physics.coverage.hearing.noise import SETTINGS
from am_engine.physics.geodesy import EARTH_RADIUS_KM
from am_engine.runtime.compiled import Array

# Reading: P.372 describes its settings in words. The lower figure is §73.182(d)'s community; the higher, 3,500 a km².
WITHIN_KM, LEAST_RESIDENTIAL, LEAST_CITY = 3.0, 2_500, 100_000
_BATCH = 20_000


def settings_at(points: Array, centres: Array, population: Array) -> Array:
    """For each point, an index into `SETTINGS`. All are unit vectors, and `population` is that of each centre."""
    if len(points) == 1:  # a tree of every centre would take far longer than the answer
        is_near = centres @ points[0] > np.cos(2 * WITHIN_KM / EARTH_RADIUS_KM)
        centres, population = centres[is_near], population[is_near]
    people, tree = np.empty(len(points)), scipy.spatial.KDTree(centres, balanced_tree=False)
    for first in range(0, len(points), _BATCH):
        batch = scipy.spatial.KDTree(points[first : first + _BATCH], balanced_tree=False)
        pairs = batch.sparse_distance_matrix(tree, WITHIN_KM / EARTH_RADIUS_KM, output_type="ndarray")
        people[first : first + _BATCH] = np.bincount(pairs["i"], population[pairs["j"]], batch.n)
    names = np.select([people >= LEAST_CITY, people >= LEAST_RESIDENTIAL], ["city", "residential"], "rural")
    return (names[:, None] == np.array(SETTINGS)).argmax(axis=1)
