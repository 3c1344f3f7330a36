"""Converts rows that have a geometry to KML, with folders by station and kind of shape, and colors by scenario."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from xml.etree import ElementTree

import shapely

from am_study.output.geo_export import split_geometry
from warehouse.store import Row

# These are the colors of Okabe and Ito, which color-blind readers can tell apart. KML puts blue before red.
_SCENARIO_COLORS = {"current": "ffffff", "fnprm_2015": "739e00", "alt_1": "e9b456", "alt_2": "005ed5"}
_OTHER_COLORS = ("a779cc", "42e4f0", "b27200", "009fe6")
_KIND_TITLES = {
    "day_service": "Daytime service",
    "night_service": "Nighttime service",
    "night_interfering": "Nighttime interfering contour",
    "day_protected": "Protected daytime contour",
    "night_protected": "Protected nighttime contour",
}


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


def _add_styles(document: ElementTree.Element, scenarios: Sequence[str]) -> dict[str, str]:
    """Add a style for each scenario, and return each one's address."""
    other_colors = cycle(_OTHER_COLORS)
    for number, scenario in enumerate(scenarios):
        color = _SCENARIO_COLORS.get(scenario) or next(other_colors)
        style = ElementTree.SubElement(document, "Style", id=f"scenario-{number}")
        line = _child(style, "LineStyle")
        _child(line, "color", text=f"ff{color}")
        _child(line, "width", text="2")
        _child(style, "PolyStyle", "color", text=f"22{color}")
    return {scenario: f"#scenario-{number}" for number, scenario in enumerate(scenarios)}


def kml(rows: Sequence[Row], scenario_titles: Mapping[str, str] | None = None) -> str:
    """Return a KML document. The columns `call_sign`, `kind` and `scenario` are used if the rows have them."""
    root = ElementTree.Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    folders: dict[tuple[str, ...], ElementTree.Element] = {(): _child(root, "Document")}
    styles = _add_styles(folders[()], list(dict.fromkeys(str(row.get("scenario")) for row in rows)))
    for geometry, properties in map(split_geometry, rows):
        call_sign, kind, scenario = (properties.get(name) for name in ("call_sign", "kind", "scenario"))
        path = tuple(str(name) for name in (call_sign, _KIND_TITLES.get(str(kind), kind)) if name)
        for depth, name in enumerate(path, 1):
            if path[:depth] not in folders:
                folders[path[:depth]] = _child(folders[path[: depth - 1]], "Folder")
                _child(folders[path[:depth]], "name", text=name)
        placemark = _child(folders[path], "Placemark")
        title = (scenario_titles or {}).get(str(scenario), scenario)
        _child(placemark, "name", text=", ".join(str(part) for part in (*path, title) if part))
        _child(placemark, "styleUrl", text=styles[str(scenario)])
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
