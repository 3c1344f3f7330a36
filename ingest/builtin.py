"""The data that ships with daytimer: the sample, Figure M3's regions, and land outlines."""

import gzip
import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

DATA = Path(__file__).parent / "data"
SAMPLE = DATA / "sample_stations.csv"


def _load(name: str) -> Any:
    return json.loads(gzip.decompress((DATA / f"{name}.gz").read_bytes()))


@cache
def m3_regions() -> list[tuple[Geometry, float]]:
    """Each region of Figure M3 with its conductivity in mS/m, or its code value."""
    features = _load("m3_polygons_derived.geojson")["features"]
    return [(shapely.geometry.shape(f["geometry"]), f["properties"]["m3_value"]) for f in features]


def _split_at_date_line(polygon: Geometry) -> list[Geometry]:
    pieces = [shapely.clip_by_rect(polygon, west, -90, west + 360, 90) for west in (-540, -180, 180)]
    return [
        shapely.affinity.translate(piece, shift) for piece, shift in zip(pieces, (360, 0, -360), strict=True)
    ]


def _outlines(name: str, layer: str) -> dict[str, Geometry]:
    """The polygons of a quantised TopoJSON layer, by name."""
    topology = _load(name)
    scale, shift = (topology["transform"][key] for key in ("scale", "translate"))
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]

    def ring(indexes: list[int]) -> Any:
        points = np.concatenate([arcs[k] if k >= 0 else arcs[~k][::-1] for k in indexes])
        return np.column_stack([np.unwrap(points[:, 0], period=360), points[:, 1]])

    outlines = {}
    for shape in topology["objects"][layer]["geometries"]:
        parts: list[Geometry] = []
        for rings in [shape["arcs"]] if shape["type"] == "Polygon" else shape["arcs"]:
            polygon = shapely.Polygon(ring(rings[0]), [ring(hole) for hole in rings[1:]])
            polygon = shapely.make_valid(polygon, method="structure", keep_collapsed=False)
            crosses = polygon.bounds[0] < -180 or polygon.bounds[2] > 180
            parts += list(shapely.get_parts(_split_at_date_line(polygon) if crosses else polygon))
        polygons = [part for part in parts if part.geom_type == "Polygon" and not part.is_empty]
        outlines[shape.get("properties", {}).get("name", layer)] = shapely.MultiPolygon(polygons)
    return outlines


@cache
def us_land() -> Geometry:
    """The Census outline of the United States and its territories."""
    return next(iter(_outlines("nation-10m.json", "nation").values()))


@cache
def foreign_countries() -> dict[str, Geometry]:
    """Natural Earth's outline of each other country in the Americas, and of Russia for Alaska's paths."""
    not_foreign = (
        "United States of America",
        "Puerto Rico",
        "U.S. Virgin Is.",
        "American Samoa",
        "Antarctica",
    )
    return {
        name: outline
        for name, outline in _outlines("countries-50m.json", "countries").items()
        if name not in not_foreign and not outline.is_empty and outline.bounds[0] < -30
    }
