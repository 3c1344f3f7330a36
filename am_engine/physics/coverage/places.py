"""The points at which service is evaluated: centers of population, towns, and stations' monitoring points."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy

from am_engine.physics.coverage.hearing.cells import DegreeCells, cells_of
from am_engine.physics.coverage.hearing.noise import SETTINGS
from am_engine.physics.coverage.homes import WIDEST_KM
from am_engine.physics.coverage.nearby import COMMUNITY_PEOPLE, people_nearby
from am_engine.physics.geodesy import EARTH_RADIUS_KM, unit_vectors
from am_engine.runtime.compiled import Array

PEOPLE, TOWN, MONITOR = range(3)
# §73.182(d)
COMMUNITY_MV_M = 2.0
RURAL_MV_M = 0.5
_FINE_CELLS_PER_DEGREE = 8


class Grid(NamedTuple):
    """Places grouped into cells.

    Cell k contains the places from `starts[k]` up to `starts[k + 1]`, all within `radius_km` of the cell's center.
    """

    points: Array
    population: Array
    threshold_mv_m: Array
    disc_km: Array  # the radius over which each place's people are spread
    centers: Array
    starts: Array
    radius_km: float


class Counties(NamedTuple):
    """Each county's code and population, and the index of the county for each place in the grid."""

    key: Array
    people: Array
    of_place: Array


def in_community(latitude: Array, longitude: Array, population: Array) -> Array:
    """Return whether 2,500 or more people live within 3 km, which we assume means a community of that size."""
    points = unit_vectors(latitude, longitude)
    return people_nearby(points, points, population) >= COMMUNITY_PEOPLE


@dataclass(frozen=True, eq=False)
class Places:
    """The places at which service is evaluated, as parallel arrays.

    `key` is a town's ID, a monitoring station's facility ID, or the county code of a center of population. Only
    places of kind `PEOPLE` have a population. `communities` maps a facility to its community of license.

    `disc_km` is the radius over which each place's people are spread. If it is omitted, every place is a point.
    `setting` is an index into the noise `SETTINGS`. If it is omitted, communities are residential and all other
    places are rural. `uncounted_facility_ids` lists the stations in states or territories that have no population
    data.
    """

    kind: Array
    key: Array
    latitude: Array
    longitude: Array
    population: Array
    is_community: Array
    communities: dict[int, int] = field(default_factory=dict)
    disc_km: Array | None = None
    setting: Array | None = None
    uncounted_facility_ids: frozenset[int] = frozenset()

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Places, tuple(getattr(self, attribute.name) for attribute in fields(self))

    @cached_property
    def _cell_codes(self) -> Array:
        """A code for each eighth-of-a-degree cell, whose upper bits identify the quarter-degree cell around it."""
        row, column = (
            np.floor((axis + 180) * _FINE_CELLS_PER_DEGREE).astype(np.int64)
            for axis in (self.latitude, self.longitude)
        )
        return ((row // 2) * 10_000 + column // 2) * 4 + row % 2 * 2 + column % 2

    @cached_property
    def order(self) -> Array:
        """For each place of a grid, its index in these arrays."""
        return np.argsort(self._cell_codes, kind="stable")

    def _grid(self, codes: Array, cell_deg: float) -> Grid:
        points = unit_vectors(self.latitude, self.longitude)[self.order]
        population = self.population[self.order]
        starts = np.flatnonzero(np.diff(codes[self.order], prepend=-1))
        # In a populated cell only the people determine the center, so adding a town does not change anyone's result.
        is_people = self.kind[self.order] == PEOPLE
        has_people = np.repeat(np.add.reduceat(is_people, starts) > 0, np.diff(starts, append=len(points)))
        centers = np.add.reduceat(points * np.where(is_people, population + 1, ~has_people)[:, None], starts)
        centers /= np.linalg.norm(centers, axis=1, keepdims=True)
        threshold_mv_m = np.where(self.is_community[self.order], COMMUNITY_MV_M, RURAL_MV_M)
        return Grid(
            points,
            population.astype(np.int64),
            threshold_mv_m,
            np.zeros(len(points))
            if self.disc_km is None
            else (self.disc_km * (self.population > 0))[self.order],
            centers,
            np.append(starts, len(points)),
            160 * cell_deg,
        )

    @cached_property
    def fine(self) -> Grid:
        return self._grid(self._cell_codes, 1 / _FINE_CELLS_PER_DEGREE)

    @cached_property
    def coarse(self) -> Grid:
        return self._grid(self._cell_codes // 4, 2 / _FINE_CELLS_PER_DEGREE)

    @cached_property
    def _people_tree(self) -> "scipy.spatial.KDTree":
        return scipy.spatial.KDTree(self.fine.points[self.grid_kind == PEOPLE], balanced_tree=False)

    @cached_property
    def _people_levels_mv_m(self) -> Array:
        # A query that finds no neighbor returns the index one past the end.
        return np.append(self.fine.threshold_mv_m[self.grid_kind == PEOPLE], RURAL_MV_M)

    def service_level_mv_m(self, points: Array) -> Array:
        """Return the field that primary service requires at each point, from the nearest center of population."""
        _, nearest = self._people_tree.query(points, distance_upper_bound=WIDEST_KM / EARTH_RADIUS_KM)
        return self._people_levels_mv_m[nearest]

    @cached_property
    def grid_kind(self) -> Array:
        return self.kind[self.order]

    @cached_property
    def grid_key(self) -> Array:
        return self.key[self.order]

    @cached_property
    def grid_setting(self) -> Array:
        default_setting = np.where(self.is_community, SETTINGS.index("residential"), SETTINGS.index("rural"))
        return (default_setting if self.setting is None else self.setting)[self.order]

    @cached_property
    def cells(self) -> DegreeCells:
        """The grid's places grouped into one-degree cells, for skywave listening."""
        return cells_of(self.fine.points, self.fine.population, self.grid_setting)

    @cached_property
    def counties(self) -> Counties:
        """The counties of the grid's places. A place that is not a center of population is assigned to the first county."""
        is_people = self.grid_kind == PEOPLE
        keys = np.unique(self.grid_key[is_people])
        of_place = np.searchsorted(keys, self.grid_key) * is_people
        return Counties(keys, np.bincount(of_place, self.fine.population, len(keys)), of_place)
