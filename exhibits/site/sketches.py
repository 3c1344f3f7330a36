"""Small SVG maps that display without JavaScript."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import Transformer

from am_study import Row, Run
from exhibits.figures.labels import Box, Labels
from exhibits.station.loss_areas import us_land

WIDTH = 480
HEIGHT = 360
_MAX_TOWNS = 9
_FONT_SIZE = 13
_KM_PER_DEGREE = 111.0
_COUNTIES_WITHIN_KM = 80


class Layer(NamedTuple):
    """A shape to draw on a map. `style` is a CSS class."""

    shape: shapely.Geometry
    style: str
    label: str


class MapLabel(NamedTuple):
    """A labeled point on a map."""

    x: int
    y: int
    text: str
    text_x: int
    text_y: int
    anchor: str


class Sketch(NamedTuple):
    """A map, in the coordinates of a `WIDTH` by `HEIGHT` view. The first of its `names` is the station's."""

    caption: str
    land: list[tuple[str, str]]
    layers: list[tuple[str, str, str]]
    names: list[MapLabel]
    scale_km: float
    scale_length: int


def _paths(shapes: Sequence[shapely.Geometry] | np.ndarray) -> list[str]:
    """Convert each shape to SVG path data. One call for all of a map's shapes is much faster than one for each."""
    parts, shape_of_part = shapely.get_parts(
        shapely.simplify(shapes, 0.7, preserve_topology=False), return_index=True
    )
    polygons, part_of_polygon = shapely.get_parts(parts, return_index=True)
    rings, polygon_of_ring = shapely.get_rings(polygons, return_index=True)
    # Relative moves take half the bytes of absolute ones. They are in half units, which the template scales down.
    points = np.rint(2 * shapely.get_coordinates(rings)).astype(int)
    moves = np.diff(points, axis=0).ravel().tolist()
    ends = np.cumsum(shapely.get_num_coordinates(rings)).tolist()
    bounds = np.rint(2 * shapely.bounds(rings))
    is_visible = (bounds[:, 2:] - bounds[:, :2]).max(axis=1) > 2
    paths = [""] * len(shapes)
    for ring in np.flatnonzero(is_visible).tolist():
        start = ends[ring - 1] if ring else 0
        line = " ".join(map(str, moves[2 * start : 2 * ends[ring] - 2]))
        paths[shape_of_part[part_of_polygon[polygon_of_ring[ring]]]] += (
            f"M{points[start, 0]} {points[start, 1]}l{line}z"
        )
    return [path.replace(" -", "-") for path in paths]


@lru_cache(maxsize=2)
def _centered_on(latitude: float, longitude: float) -> Transformer:
    return Transformer.from_pipeline(
        f"+proj=laea +lat_0={latitude} +lon_0={longitude} +ellps=GRS80 +units=km"
    )


class Atlas:
    """The outlines and towns, which are read once and shared by all maps."""

    def __init__(self, run: Run) -> None:
        rows = run.rows(
            "SELECT state, ST_AsWKB(geometry) AS wkb FROM outlines ORDER BY state NULLS FIRST, area",
        )
        self.outlines = shapely.make_valid(shapely.from_wkb([bytes(row["wkb"]) for row in rows]))
        self.is_us = [row["state"] is not None for row in rows]
        self.us_land = us_land(run)
        self._tree = shapely.STRtree(self.outlines)
        counties = run.rows("SELECT ST_AsWKB(geometry) AS wkb FROM county_outlines ORDER BY county_fips")
        self._counties = shapely.STRtree(shapely.from_wkb([bytes(row["wkb"]) for row in counties]))
        query = "SELECT town, longitude, latitude FROM towns ORDER BY population DESC, town_id"
        towns = run.frame(query).rows()
        self._towns = [town[0] for town in towns]
        self._town_places = np.array([town[1:] for town in towns]).T.copy()

    def _windows(self, station: Row, reach_km: float) -> list[tuple[float, float, float, float]]:
        """Return the longitude and latitude box around everything within reach, or two boxes across the date line."""
        x = station["longitude"]
        y = station["latitude"]
        half_height_deg = reach_km / _KM_PER_DEGREE
        half_width_deg = min(half_height_deg / math.cos(math.radians(min(abs(y) + half_height_deg, 85))), 120)
        shifts = [shift for shift in (0, 360, -360) if abs(x + shift) - half_width_deg < 180]
        return [
            (
                x + shift - half_width_deg,
                max(y - half_height_deg, -89),
                x + shift + half_width_deg,
                min(y + half_height_deg, 89),
            )
            for shift in shifts
        ]

    def sketch(self, station: Row, layers: Sequence[Layer], caption: str) -> Sketch:
        """Draw a map that includes the layers and the station. `station` is a row with a call sign and coordinates."""
        projection = _centered_on(station["latitude"], station["longitude"])

        def in_km(places: np.ndarray) -> np.ndarray:
            return np.column_stack(projection.transform(places[:, 0], places[:, 1]))

        extent = np.vstack([in_km(shapely.get_coordinates([layer.shape for layer in layers])), [0, 0]])
        low, high = extent.min(axis=0), extent.max(axis=0)
        km_per_unit = 1.1 * max(((high - low) / (WIDTH, HEIGHT)).max(), 20 / HEIGHT)

        def in_view(places: np.ndarray) -> np.ndarray:
            return (in_km(places) - (low + high) / 2) / (km_per_unit, -km_per_unit) + (WIDTH / 2, HEIGHT / 2)

        reach_km = np.hypot(*(np.abs(low + high) / 2 + km_per_unit * np.array([WIDTH, HEIGHT]) / 2))
        land = []
        nearby = np.zeros(len(self._towns), bool)
        for window in self._windows(station, reach_km):
            x, y = self._town_places
            nearby |= (x > window[0]) & (y > window[1]) & (x < window[2]) & (y < window[3])
            indexes = np.sort(self._tree.query(shapely.box(*window)))
            parts = shapely.segmentize(shapely.clip_by_rect(self.outlines[indexes], *window), 1)
            outlines = zip(indexes, _paths(shapely.transform(parts, in_view)), strict=True)
            land += [(path, "us" if self.is_us[index] else "abroad") for index, path in outlines if path]
            if reach_km < _COUNTIES_WITHIN_KM:
                counties = self._counties.geometries[np.sort(self._counties.query(shapely.box(*window)))]
                land.append(("".join(_paths(shapely.transform(counties, in_view))), "county"))
        towns = np.flatnonzero(nearby)[:200]
        places = in_view(
            np.vstack([[station["longitude"], station["latitude"]], self._town_places[:, towns].T])
        )
        magnitude = 10 ** math.floor(math.log10(km_per_unit * WIDTH / 4))
        scale_km = max(step * magnitude for step in (1, 2, 5) if step * magnitude <= km_per_unit * WIDTH / 4)
        paths = _paths(shapely.transform([layer.shape for layer in layers], in_view))
        return Sketch(
            caption,
            land,
            [(path, layer.style, layer.label) for path, layer in zip(paths, layers, strict=True)],
            _place_labels([station["call_sign"], *(self._towns[index] for index in towns)], places.tolist()),
            scale_km,
            round(scale_km / km_per_unit),
        )


def _place_labels(texts: Sequence[str], places: Sequence[Sequence[float]]) -> list[MapLabel]:
    layout = Labels(Box(0, 0, WIDTH, HEIGHT))
    names: list[MapLabel] = []
    layout.reserve(Box(0, HEIGHT - 36, WIDTH / 3, HEIGHT))
    for text, (x, y) in zip(texts, places, strict=True):
        is_free = (
            0 < x < WIDTH
            and 0 < y < HEIGHT
            and layout.mark(x, y, 4)
            and all(math.dist((x, y), name[:2]) > 36 for name in names[1:])
        )
        box = layout.beside(x, y, text, _FONT_SIZE, 6) if is_free else None
        if box is None and not names:
            # The first label is the station's, and it is drawn even if there is no room.
            box = Box(x + 6, y, x + 6, y)
        if box:
            edge, anchor = (box.left, "start") if box.left > x else (box.right, "end")
            names.append(MapLabel(round(x), round(y), text, round(edge), round(box.top) - 3, anchor))
        if len(names) > _MAX_TOWNS:
            break
    return names
