"""A map of marked points across the nation, with insets, or across one region."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from am_study import Row, Run, Station
from exhibits.figures.drawing import Figure
from exhibits.figures.maps import Map, Place, new_figure

# The corners of each inset's view, and the inset's position on the main map.
_INSETS: dict[str, tuple[list[Place], tuple[float, float, float, float]]] = {
    "Alaska": ([(54, -166), (71, -156), (55, -131)], (0.0, 0.0, 0.2, 0.21)),
    "Hawaii": ([(18.9, -155), (22.2, -160)], (0.2, 0.0, 0.12, 0.126)),
    "Puerto Rico": ([(17.7, -67.3), (18.6, -64.6)], (0.58, 0.0, 0.12, 0.126)),
}
_CONTIGUOUS: list[Place] = [(48.5, -124), (25.2, -80.5), (47.2, -68), (32.5, -117), (23.5, -98)]
_OUTLYING = ("AK", "HI", "PR", "VI", "GU", "MP")


class PointLayer(NamedTuple):
    """Points that share a marker. Each row has a `latitude`, a `longitude` and a `state`."""

    label: str
    rows: Sequence[Row]
    style: Mapping[str, Any]


def _plot(view: Map, layers: Sequence[PointLayer], is_inset: bool = False) -> None:
    for layer in layers:
        rows = [row for row in layer.rows if not is_inset or row["state"] in _OUTLYING]
        x, y = view.project([row["latitude"] for row in rows], [row["longitude"] for row in rows])
        view.axes.scatter(x, y, label=layer.label, zorder=5, **layer.style)


def point_map(
    run: Run, layers: Sequence[PointLayer], region: Sequence[Station] | None = None, is_narrow: bool = False
) -> Figure:
    """Draw the layers that have points. The map covers them and the stations in `region`, or else the nation."""
    layers = [layer for layer in layers if layer.rows]
    places = _CONTIGUOUS
    if region:
        places = [(station.latitude, station.longitude) for station in region]
        places += [(row["latitude"], row["longitude"]) for layer in layers for row in layer.rows]
    drawing = new_figure(3.0 if is_narrow else 3.8, is_narrow)
    view = Map(run, drawing.add_subplot(), places[0] if region else (38, -97))
    view.frame(places, aspect=1.7, least_km=150)
    _plot(view, layers)
    # On the national map, town names would hide the points.
    view.towns(12 if region else 0)
    for name, (corners, box) in ({} if region else _INSETS).items():
        inset = Map(run, view.axes.inset_axes(box, zorder=9), corners[1])
        inset.frame(corners, aspect=1.62)
        _plot(inset, layers, is_inset=True)
        inset.axes.text(
            0.03, 0.95, name, transform=inset.axes.transAxes, va="top", size=4 if is_narrow else 6
        )
    view.finish(1 if is_narrow else 4)
    return drawing
