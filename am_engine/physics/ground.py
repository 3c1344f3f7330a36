"""A raster of ground conductivity from Figure M3 (47 CFR §73.190), and of US and foreign land."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from am_engine.physics.geodesy import KM_PER_DEGREE, Vector, point_at, unit_vectors
from am_engine.physics.groundwave_curves import CONDUCTIVITIES_MS_M, SEA_MS_M, conductivity_row
from am_engine.runtime.compiled import Array, kernel, leaf, routine
from am_engine.runtime.disk_cache import cached_array, digest_of

# The raster runs east from Guam to Brazil. Everything outside it is assumed to be land of 2 mS/m.
CELLS_PER_DEGREE = 50
WEST_DEG, SOUTH_DEG = 135.0, -20.0
_COLUMNS, _ROWS = 195 * CELLS_PER_DEGREE, 100 * CELLS_PER_DEGREE

# Each cell is one byte, which holds the row of its groundwave curve and three flags.
ROW_BITS, ASSUMED, FOREIGN_LAND, US_LAND = 31, 32, 64, 128
SEA_ROW = conductivity_row(SEA_MS_M)
ASSUMED_CELL = conductivity_row(2) | ASSUMED
_CONTIGUOUS_STATES = shapely.box(-130, 24, -60, 50)
_OUTLINE_SPACING_KM = 4.0


class Land(NamedTuple):
    """The land whose raster cells have `flag` set, with points along its outline sorted from south to north."""

    cells: Array
    flag: int
    outline: Array


@dataclass(frozen=True, eq=False)
class Ground:
    """Ground conductivity and national boundaries, as geometry in degrees of longitude and latitude.

    `regions` pairs each polygon with its conductivity in mS/m. `us_lakes` is the fresh water that `us_land` omits,
    including its shores. If `is_kept` is True, the arrays built from the geometry are cached on disk.
    """

    regions: Sequence[tuple[Geometry, float]]
    us_land: Geometry
    foreign_countries: Sequence[Geometry] = ()
    us_lakes: Geometry | None = None
    is_kept: bool = False

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # Rebuilding the raster is faster than sending it to a worker process.
        return Ground, (self.regions, self.us_land, self.foreign_countries, self.us_lakes, self.is_kept)

    @classmethod
    def uniform(cls, conductivity_ms_m: float) -> "Ground":
        """Return ground on which all of North America is US land of one conductivity, for checking results by hand."""
        land = shapely.box(-175, 5, -50, 75)
        return cls([(land, conductivity_ms_m)], land)

    @cached_property
    def _digest(self) -> str:
        shapes = [*(shape for shape, _ in self.regions), self.us_land, *self.foreign_countries, self.us_lakes]
        values = [value for _, value in self.regions], CONDUCTIVITIES_MS_M
        return digest_of(*filter(None, shapely.to_wkb(shapes)), repr(values).encode())

    def _cached_array(self, name: str, draw: Callable[[], Array]) -> Array:
        return cached_array(f"ground-{self._digest}-{name}", draw) if self.is_kept else draw()

    @cached_property
    def cells(self) -> Array:
        return self._cached_array("cells", self._draw_cells)

    def _draw_cells(self) -> Array:
        cells = np.full((_ROWS, _COLUMNS), SEA_ROW, np.uint8)
        for country in self.foreign_countries:
            _paint(cells, country, 0, ASSUMED_CELL | FOREIGN_LAND)
        _paint(cells, self.us_land, 0, ASSUMED_CELL | US_LAND)
        # In the contiguous states, any area that Figure M3 leaves blank is seawater.
        _paint(cells, shapely.clip_by_rect(self.us_land, *_CONTIGUOUS_STATES.bounds), 0, SEA_ROW | US_LAND)
        for polygon, value in self.regions:
            known = value in CONDUCTIVITIES_MS_M
            _paint(cells, polygon, US_LAND | FOREIGN_LAND, conductivity_row(value) if known else ASSUMED_CELL)
        return cells

    @cached_property
    def us(self) -> Land:
        return Land(self.cells, US_LAND, self._cached_array("us", lambda: outline_points(self.us_land)))

    @cached_property
    def us_with_lakes(self) -> Land:
        """The area in which daytime overlap counts. It includes lakes, because §73.37, Note 2 exempts only seawater."""
        if self.us_lakes is None:
            return self.us
        area = cache(lambda: shapely.union(self.us_land, self.us_lakes))

        def draw() -> Array:
            cells = np.zeros((_ROWS, _COLUMNS), np.uint8)
            _paint(cells, area(), 0, US_LAND)
            return cells

        return Land(
            self._cached_array("lakes", draw),
            US_LAND,
            self._cached_array("shores", lambda: outline_points(area())),
        )

    @cached_property
    def foreign(self) -> Land:
        parts = [part for country in self.foreign_countries for part in shapely.get_parts(country)]
        outline = self._cached_array(
            "foreign", lambda: outline_points(shapely.MultiPolygon(parts), 2 * _OUTLINE_SPACING_KM)
        )
        return Land(self.cells, FOREIGN_LAND, outline)

    @cached_property
    def _country_tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.foreign_countries)

    @cached_property
    def _countries(self) -> dict[tuple[float, float], int | None]:
        return {}

    @cached_property
    def _region_tree(self) -> shapely.STRtree:
        return shapely.STRtree([polygon for polygon, _ in self.regions])

    def country_at(self, latitude: float, longitude: float) -> int | None:
        """Return the index of the nearest foreign country. The FCC's country codes are too irregular to join on."""
        if (latitude, longitude) not in self._countries:
            nearest = self._country_tree.nearest(shapely.Point(longitude, latitude))
            self._countries[latitude, longitude] = None if nearest is None else int(nearest)
        return self._countries[latitude, longitude]

    def on_us_land(self, points: Array) -> Array:
        return _all_on(self.us, points)

    def is_assumed(self, latitude: float, longitude: float) -> bool:
        """Return whether a site is in an area for which Figure M3 shows no conductivity."""
        cell = cell_at(self.cells, *cell_position(latitude, longitude))
        if cell == SEA_ROW:
            return not len(self._region_tree.query(shapely.Point(longitude, latitude), "dwithin", 2))
        return bool(cell & ASSUMED)

    def shore_row(self, latitude: float, longitude: float) -> int:
        """Return the curve row of the nearest land in Figure M3, for a US site that the figure shows as seawater."""
        if cell_at(self.cells, *cell_position(latitude, longitude)) != SEA_ROW | US_LAND or not self.regions:
            return SEA_ROW
        value = self.regions[self._region_tree.nearest(shapely.Point(longitude, latitude))][1]
        return conductivity_row(value) if value in CONDUCTIVITIES_MS_M else ASSUMED_CELL & ROW_BITS


def outline_points(land: Geometry, spacing_km: float = _OUTLINE_SPACING_KM) -> Array:
    """Return points about `spacing_km` apart along every shoreline and border, sorted from south to north."""
    spacing_deg = spacing_km / KM_PER_DEGREE
    degrees = shapely.get_coordinates(shapely.segmentize(shapely.boundary(land), spacing_deg))
    _, first = np.unique(np.floor(degrees / spacing_deg) @ [1, 1e5], return_index=True)
    points = unit_vectors(degrees[first, 1], degrees[first, 0])
    return points[np.argsort(points[:, 2], kind="stable")]


def _paint(cells: Array, shape: Geometry, keep_mask: int, value: int) -> None:
    for polygon in shapely.get_parts(shape):
        west, south, _, north = polygon.bounds
        if north < SOUTH_DEG or south > SOUTH_DEG + _ROWS / CELLS_PER_DEGREE or -30 < west < WEST_DEG:
            continue
        degrees, ring = shapely.get_coordinates(shapely.get_rings(polygon), return_index=True)
        origin = [WEST_DEG if west >= WEST_DEG else WEST_DEG - 360, SOUTH_DEG]
        _fill(cells, _crossings((degrees - origin) * CELLS_PER_DEGREE, ring), keep_mask, value)


def _crossings(corners: Array, ring: Array) -> Array:
    """Return the sorted rows and columns at which a polygon's sides cross the center line of each raster row."""
    sides = np.flatnonzero(ring[:-1] == ring[1:])
    levels = np.ceil(corners[:, 1] - 0.5).clip(0, _ROWS).astype(np.int64)
    first = np.minimum(levels[sides], levels[sides + 1])
    count = np.abs(levels[sides + 1] - levels[sides])
    row = np.arange(count.sum()) + (first - count.cumsum() + count).repeat(count)
    (x0, y0), (x1, y1) = corners[sides.repeat(count)].T, corners[sides.repeat(count) + 1].T
    column = np.ceil(x0 + (row + 0.5 - y0) * (x1 - x0) / (y1 - y0) - 0.5).clip(0, _COLUMNS).astype(np.int64)
    return np.column_stack([row, column])[np.lexsort((column, row))]


@routine
def _fill(cells: Array, crossings: Array, keep_mask: int, value: int) -> None:
    """Set each cell whose center is inside a polygon, by the even-odd rule."""
    for k in range(0, len(crossings), 2):
        row = crossings[k, 0]
        for column in range(crossings[k, 1], crossings[k + 1, 1]):
            cells[row, column] = cells[row, column] & keep_mask | value


@leaf
def cell_position(latitude: float, longitude: float) -> tuple[float, float]:
    # The seam lies over Asia, far from the raster on both sides.
    east_deg = longitude - WEST_DEG if longitude > 60 else longitude - WEST_DEG + 360
    return (latitude - SOUTH_DEG) * CELLS_PER_DEGREE, east_deg * CELLS_PER_DEGREE


@leaf
def position_of(point: Vector) -> tuple[float, float]:
    return cell_position(math.degrees(math.asin(point[2])), math.degrees(math.atan2(point[1], point[0])))


@leaf
def cell_at(cells: Array, row: float, column: float) -> int:
    if 0 <= row < cells.shape[0] and 0 <= column < cells.shape[1]:
        return cells[int(row), int(column)]
    return ASSUMED_CELL


@leaf
def is_on(land: Land, point: Vector) -> bool:
    row, column = position_of(point)
    return cell_at(land.cells, row, column) & land.flag != 0


@kernel
def _all_on(land: Land, points: Array) -> Array:
    is_on_land = np.empty(len(points), np.bool_)
    for p in range(len(points)):
        is_on_land[p] = is_on(land, point_at(points, p))
    return is_on_land
