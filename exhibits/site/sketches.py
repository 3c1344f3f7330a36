"""Small maps as SVG, which a page shows without JavaScript."""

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

WIDTH, HEIGHT = 480, 360
_MOST_TOWNS, _TYPE_SIZE, _KM_A_DEGREE, _COUNTIES_WITHIN_KM = 9, 13, 111.0, 80


class Layer(NamedTuple):
    """`style` is a class of the style sheet."""

    shape: shapely.Geometry
    style: str
    label: str


class Name(NamedTuple):
    x: int
    y: int
    text: str
    text_x: int
    text_y: int
    anchor: str


class Sketch(NamedTuple):
    """In the units of a view of `WIDTH` by `HEIGHT`. The first name is the station's."""

    caption: str
    land: list[tuple[str, str]]
    layers: list[tuple[str, str, str]]
    names: list[Name]
    scale_km: float
    scale_length: int


def _path(shape: shapely.Geometry) -> str:
    parts = shapely.get_parts(shapely.get_parts(shape.simplify(0.7, preserve_topology=False)))
    rings = (np.rint(2 * shapely.get_coordinates(ring)).astype(int) for ring in shapely.get_rings(parts))
    # Steps in half units, which the template scales down, take half the bytes of whole positions.
    return "".join(
        f"M{ring[0, 0]} {ring[0, 1]}l{' '.join(map(str, np.diff(ring, axis=0).ravel().tolist()))}z".replace(
            " -", "-"
        )
        for ring in rings
        if np.ptp(ring, axis=0).max() > 2
    )


@lru_cache(maxsize=2)
def _centred_on(latitude: float, longitude: float) -> Transformer:
    return Transformer.from_pipeline(
        f"+proj=laea +lat_0={latitude} +lon_0={longitude} +ellps=GRS80 +units=km"
    )


class Atlas:
    """The outlines and towns, read once for every map."""

    def __init__(self, run: Run) -> None:
        found = run.rows(
            "SELECT state, ST_AsWKB(geometry) AS wkb FROM outlines ORDER BY state NULLS FIRST, area",
        )
        self.outlines = shapely.make_valid(shapely.from_wkb([bytes(row["wkb"]) for row in found]))
        self.is_us = [row["state"] is not None for row in found]
        self.us_land = us_land(run)
        self._tree = shapely.STRtree(self.outlines)
        counties = run.rows("SELECT ST_AsWKB(geometry) AS wkb FROM county_outlines ORDER BY county_fips")
        self._counties = shapely.STRtree(shapely.from_wkb([bytes(row["wkb"]) for row in counties]))
        query = "SELECT town, longitude, latitude FROM towns ORDER BY population DESC, town_id"
        towns = run.frame(query).rows()
        self._towns = [town[0] for town in towns]
        self._town_places = np.array([town[1:] for town in towns]).T.copy()

    def _windows(self, station: Row, reach_km: float) -> list[tuple[float, float, float, float]]:
        """Boxes of longitude and latitude that hold everything within reach; two, across the date line."""
        x, y, tall_deg = station["longitude"], station["latitude"], reach_km / _KM_A_DEGREE
        wide_deg = min(tall_deg / math.cos(math.radians(min(abs(y) + tall_deg, 85))), 120)
        shifts = [shift for shift in (0, 360, -360) if abs(x + shift) - wide_deg < 180]
        return [
            (x + s - wide_deg, max(y - tall_deg, -89), x + s + wide_deg, min(y + tall_deg, 89))
            for s in shifts
        ]

    def sketch(self, station: Row, layers: Sequence[Layer], caption: str) -> Sketch:
        """A view that holds the layers, and the station: a row with a call sign and a site."""
        projection = _centred_on(station["latitude"], station["longitude"])

        def in_km(places: np.ndarray) -> np.ndarray:
            return np.column_stack(projection.transform(places[:, 0], places[:, 1]))

        extent = np.vstack([in_km(shapely.get_coordinates([layer.shape for layer in layers])), [0, 0]])
        low, high = extent.min(axis=0), extent.max(axis=0)
        km_a_unit = 1.1 * max(((high - low) / (WIDTH, HEIGHT)).max(), 20 / HEIGHT)

        def in_view(places: np.ndarray) -> np.ndarray:
            return (in_km(places) - (low + high) / 2) / (km_a_unit, -km_a_unit) + (WIDTH / 2, HEIGHT / 2)

        reach_km = np.hypot(*(np.abs(low + high) / 2 + km_a_unit * np.array([WIDTH, HEIGHT]) / 2))
        land, nearby = [], np.zeros(len(self._towns), bool)
        for window in self._windows(station, reach_km):
            x, y = self._town_places
            nearby |= (x > window[0]) & (y > window[1]) & (x < window[2]) & (y < window[3])
            for k in sorted(self._tree.query(shapely.box(*window))):
                part = shapely.segmentize(shapely.clip_by_rect(self.outlines[k], *window), 1)
                if path := _path(shapely.transform(part, in_view)):
                    land.append((path, "us" if self.is_us[k] else "abroad"))
            if reach_km < _COUNTIES_WITHIN_KM:
                near = self._counties.geometries[np.sort(self._counties.query(shapely.box(*window)))]
                land.append(("".join(map(_path, shapely.transform(near, in_view))), "county"))
        towns = np.flatnonzero(nearby)[:200]
        places = in_view(
            np.vstack([[station["longitude"], station["latitude"]], self._town_places[:, towns].T])
        )
        power = 10 ** math.floor(math.log10(km_a_unit * WIDTH / 4))
        scale_km = max(step * power for step in (1, 2, 5) if step * power <= km_a_unit * WIDTH / 4)
        return Sketch(
            caption,
            land,
            [(_path(shapely.transform(layer.shape, in_view)), layer.style, layer.label) for layer in layers],
            _names([station["call_sign"], *(self._towns[k] for k in towns)], places.tolist()),
            scale_km,
            round(scale_km / km_a_unit),
        )


def _names(texts: Sequence[str], places: Sequence[Sequence[float]]) -> list[Name]:
    room, names = Labels(Box(0, 0, WIDTH, HEIGHT)), list[Name]()
    room.reserve(Box(0, HEIGHT - 36, WIDTH / 3, HEIGHT))
    for text, (x, y) in zip(texts, places, strict=True):
        is_free = (
            0 < x < WIDTH
            and 0 < y < HEIGHT
            and room.mark(x, y, 4)
            and all(math.dist((x, y), name[:2]) > 36 for name in names[1:])
        )
        box = room.beside(x, y, text, _TYPE_SIZE, 6) if is_free else None
        if box := box or (None if names else Box(x + 6, y, x + 6, y)):
            edge, anchor = (box.left, "start") if box.left > x else (box.right, "end")
            names.append(Name(round(x), round(y), text, round(edge), round(box.top) - 3, anchor))
        if len(names) > _MOST_TOWNS:
            break
    return names
