"""Places grouped into one-degree cells, within which the skywave and the atmospheric noise change little."""

from typing import NamedTuple

import numpy as np

from am_engine.physics.geodesy import degrees_of
from am_engine.runtime.compiled import Array


class DegreeCells(NamedTuple):
    """Places grouped by cell and noise setting.

    `points`, `setting`, `node` and `people` are indexed by group. `nodes` has the center of each cell, and `node`
    is each group's index into it.
    """

    points: Array
    setting: Array
    node: Array
    nodes: Array
    people: Array
    group_of_place: Array


def _centers(points: Array, weights: Array, index: Array) -> Array:
    sums = np.column_stack([np.bincount(index, weights * axis) for axis in points.T])
    return sums / np.linalg.norm(sums, axis=1, keepdims=True)


def cells_of(points: Array, population: Array, setting: Array) -> DegreeCells:
    """Group places by cell and noise setting. Each center is weighted by population, if there is any."""
    latitude, longitude = (np.floor(axis + 180).astype(np.int64) for axis in degrees_of(points))
    _, cell = np.unique(latitude * 1000 + longitude, return_inverse=True)
    groups, group = np.unique(cell * 10 + setting, return_inverse=True)
    weights = population + 1e-3
    return DegreeCells(
        _centers(points, weights, group),
        groups % 10,
        groups // 10,
        _centers(points, weights, cell),
        np.bincount(group, population),
        group,
    )
