"""Converts rows that have a geometry to GeoJSON or KML."""

import json
from collections.abc import Sequence
from xml.etree import ElementTree

import numpy as np
import shapely

from am_study.output.json_values import json_value
from warehouse.store import Row, WarehouseError


def _split(row: Row) -> tuple[shapely.Geometry, Row]:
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
        for geometry, properties in map(_split, rows)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, allow_nan=False)


def _child(parent: ElementTree.Element, *path: str, text: str | None = None) -> ElementTree.Element:
    for tag in path:
        parent = ElementTree.SubElement(parent, tag)
    parent.text = text
    return parent


def _add_shape(parent: ElementTree.Element, shape: shapely.Geometry) -> None:
    def coordinates(line: shapely.Geometry) -> str:
        return " ".join(f"{x:.6f},{y:.6f}" for x, y in line.coords)

    if shape.geom_type != "Polygon":
        _child(parent, shape.geom_type, "coordinates", text=coordinates(shape))
        return
    polygon = _child(parent, "Polygon")
    _child(polygon, "tessellate", text="1")
    for side, ring in [("outer", shape.exterior), *(("inner", hole) for hole in shape.interiors)]:
        _child(polygon, f"{side}BoundaryIs", "LinearRing", "coordinates", text=coordinates(ring))


def kml(rows: Sequence[Row]) -> str:
    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _child(root, "Document")
    style = ElementTree.SubElement(document, "Style", id="outline")
    _child(style, "LineStyle", "width", text="2")
    _child(style, "PolyStyle", "fill", text="0")
    for geometry, properties in map(_split, rows):
        placemark = _child(document, "Placemark")
        _child(
            placemark,
            "name",
            text=" ".join(str(properties[k]) for k in ("call_sign", "scenario", "kind") if k in properties),
        )
        _child(placemark, "styleUrl", text="#outline")
        data = _child(placemark, "ExtendedData")
        for name, value in properties.items():
            _child(
                ElementTree.SubElement(data, "Data", name=name),
                "value",
                text="" if value is None else str(value),
            )
        shapes = _child(placemark, "MultiGeometry")
        for part in shapely.get_parts(geometry):
            _add_shape(shapes, part)
    return ElementTree.tostring(root, "utf-8", xml_declaration=True).decode()
