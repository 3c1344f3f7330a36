"""Converts rows that have a geometry to GeoJSON."""

import json
from collections.abc import Sequence

import numpy as np
import shapely

from am_study.output.json_values import json_value
from warehouse.store import Row, WarehouseError


def split_geometry(row: Row) -> tuple[shapely.Geometry, Row]:
    """Return a row's geometry, which may be WKB or WKT, and its other columns."""
    try:
        shape = row["geometry"]
        if shape is None:
            shape = "GEOMETRYCOLLECTION EMPTY"
        geometry = shapely.from_wkt(shape) if isinstance(shape, str) else shapely.from_wkb(bytes(shape))
    except (KeyError, TypeError, shapely.errors.GEOSException):
        raise WarehouseError(
            "GeoJSON and KML need a column of shapes named `geometry`, like the one in the table `contours`"
        ) from None
    return geometry, {name: value for name, value in row.items() if name != "geometry"}


def _mapping(geometry: shapely.Geometry) -> object:
    """Return the GeoJSON geometry, or None if the shape is empty or has a coordinate that is not finite."""
    is_drawn = not geometry.is_empty and np.isfinite(shapely.get_coordinates(geometry)).all()
    return shapely.geometry.mapping(shapely.force_2d(geometry)) if is_drawn else None


def geojson(rows: Sequence[Row]) -> str:
    features = [
        {"type": "Feature", "properties": json_value(properties), "geometry": _mapping(geometry)}
        for geometry, properties in map(split_geometry, rows)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, allow_nan=False)
