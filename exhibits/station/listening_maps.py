"""Maps of the share of night hours in which a station is heard, and of its change."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from am_study import Row, Station
from am_study.run.stored import SCENARIO_ORDER
from exhibits.figures.drawing import Figure
from exhibits.figures.maps import Map, Place, new_figure
from exhibits.render.document import Document
from exhibits.station.figures import night_site
from exhibits.station.listening import hours_heard
from exhibits.station.loss_areas import us_land
from exhibits.station.tables import StationTables
from exhibits.text.listening import USUAL_GRADE_DB
from exhibits.text.paragraphs import sentence
from exhibits.text.wording import grouped


class Band(NamedTuple):
    low: float
    high: float
    label: str
    style: Mapping[str, Any]


def _bands(edges: Sequence[float], label: str, colours: Sequence[str], hatch: str = "") -> list[Band]:
    """Between edges in per cent, the last of which is open. Losses are hatched, to read in greyscale."""
    sign, found = -1 if hatch else 1, []
    for low, high, colour in zip(edges, [*edges[1:], 101], colours, strict=True):
        ends = sorted((sign * (low - 0.01) / 100, sign * (high - 0.01) / 100))
        span = f"{low:g} to {high:g}" if high <= 100 else f"over {low:g}"
        found.append(
            Band(
                ends[0],
                ends[1],
                label.format(span),
                {"facecolor": colour, "hatch": hatch, "edgecolor": "white"},
            )
        )
    return found


_SHARES = _bands(
    (2, 10, 25, 50, 90), "heard in {}% of hours", ("#eff3ff", "#c6dbef", "#6baed6", "#2171b5", "#08306b")
)
_CHANGES = [
    *_bands((1, 5, 25), "gains {} points", ("#d9f0d3", "#7fbf7b", "#1b7837")),
    *_bands((1, 5, 10, 25), "loses {} points", ("#fddbc7", "#f4a582", "#d6604d", "#67001f"), "////"),
]
# Draws the part of some values that lies in a band, and says whether there was any.
Painter = Callable[[Map, np.ndarray, Band], bool]


class Panel(NamedTuple):
    title: str
    values: np.ndarray
    bands: Sequence[Band]
    paint: Painter


def _panels(
    tables: StationTables, by_scenario: Mapping[str, tuple[np.ndarray, np.ndarray, Painter]]
) -> list[Panel]:
    """Today, and each different change of a point or more. If it is off the air today, the change is the share."""
    before, _, paint = next(iter(by_scenario.values()))
    panels = [Panel("Today", before, _SHARES, paint)] if before.any() else []
    moved = (name for name, (was, now, _) in by_scenario.items() if np.abs(now - was).max() >= 0.015)
    for names in grouped(moved, lambda name: by_scenario[name][1].tobytes()).values():
        was, now, paint = by_scenario[names[0]]
        title = tables.words.titles(names)
        panels.append(
            Panel(f"{title}: change", now - was, _CHANGES, paint)
            if was.any()
            else Panel(title, now, _SHARES, paint)
        )
    return panels


def _draw(
    tables: StationTables,
    station: Station,
    panels: Sequence[Panel],
    frame: Callable[[Map, Place, float], None],
) -> Figure:
    site, across = night_site(tables.run, station.facility_id), min(len(panels), 2)
    down = -(-len(panels) // across)
    drawing, views = new_figure(4.3 if across == 1 else 0.85 + 2.3 * down), []
    for k, panel in enumerate(panels, 1):
        view = Map(tables.run, drawing.add_subplot(down, across, k), site)
        frame(view, site, 1.8 if across == 1 else 1.5)
        for band in panel.bands:
            if panel.paint(view, panel.values, band):
                view.axes.fill([], [], label=band.label, linewidth=0, **band.style)
        view.axes.set_title(panel.title, size=8.5)
        view.station(site, station.call_sign, "s")
        view.towns(10 // across + 1)
        views.append(view)
    views[0].finish(3, *views[1:])
    return drawing


def _on_rings(rings_km: Sequence[float]) -> Painter:
    def paint(view: Map, values: np.ndarray, band: Band) -> bool:
        # The innermost ring stands for the tower too, and north closes the circle.
        grid = values.reshape(len(rings_km), -1)
        grid = np.pad(np.pad(grid, ((1, 0), (0, 0)), "edge"), ((0, 0), (0, 1)), "wrap")
        if grid.max() < band.low or grid.min() > band.high:
            return False
        bearings, radii_km = np.linspace(0, 2 * np.pi, grid.shape[1]), np.array([0, *rings_km])[:, None]
        x, y = radii_km * np.sin(bearings), radii_km * np.cos(bearings)
        colours, hatches = [band.style["facecolor"]], [band.style["hatch"]]
        filled = view.axes.contourf(
            x, y, grid, [band.low, band.high], colors=colours, hatches=hatches, zorder=1.5
        )
        filled.set(edgecolor="white", linewidth=0)
        return True

    return paint


def groundwave_map(tables: StationTables, station: Station) -> Figure | None:
    found = tables.select("groundwave_listening_maps")
    by_scenario = {
        row["scenario"]: (
            np.array(row["shares_before"]),
            np.array(row["shares_after"]),
            _on_rings(row["rings_km"]),
        )
        for row in found
    }
    if not found or not (panels := _panels(tables, by_scenario)):
        return None
    heard_km = [
        ring_km
        for row in found
        for ring_km, shares in zip(
            row["rings_km"],
            np.split(np.maximum(row["shares_before"], row["shares_after"]), len(row["rings_km"])),
            strict=True,
        )
        if shares.max() >= _SHARES[0].low
    ]
    reach_km = max(heard_km, default=3)
    return _draw(
        tables,
        station,
        panels,
        lambda view, site, aspect: view.frame([site], (), aspect, 1.05 * aspect * reach_km),
    )


def _on_cells(cells: Sequence[Row], land: shapely.Geometry) -> Painter:
    centres = np.array([(cell["longitude"], cell["latitude"]) for cell in cells])
    squares = shapely.box(*(centres - 0.5).T, *(centres + 0.5).T)

    def paint(view: Map, values: np.ndarray, band: Band) -> bool:
        within = (values >= band.low) & (values < band.high)
        parts = shapely.get_parts(shapely.union_all(squares[within]).intersection(land))
        view.area(shapely.MultiPolygon([part for part in parts if part.area]), "_", **band.style)
        return bool(within.any())

    return paint


def skywave_map(tables: StationTables, station: Station) -> Figure | None:
    found = tables.select("skywave_listening_maps", order=f"{SCENARIO_ORDER}, latitude, longitude")
    heard = [
        (cell["latitude"], cell["longitude"]) for cell in found if cell["share_before"] >= _SHARES[0].low
    ]
    if not heard:
        return None
    land = us_land(tables.run).simplify(0.02)
    by_scenario = {
        name: (
            np.array([c["share_before"] for c in cells]),
            np.array([c["share_after"] for c in cells]),
            _on_cells(cells, land),
        )
        for name, cells in grouped(found, lambda cell: cell["scenario"]).items()
    }
    return _draw(
        tables,
        station,
        _panels(tables, by_scenario),
        lambda view, site, aspect: view.frame([site, *heard], (), aspect, 300),
    )


def add_listening(document: Document, tables: StationTables, station: Station) -> None:
    """The section of a station's exhibit."""
    if not (table := hours_heard(tables)).cells:
        return
    document.heading("How often it is heard at night")
    document.table(table, sentence("note.hours_heard"))
    for wave, draw in (("groundwave", groundwave_map), ("skywave", skywave_map)):
        if drawing := draw(tables, station):
            document.picture(
                f"hours-{wave}",
                drawing,
                "chart.hours",
                ["prediction"],
                call=station.call_sign,
                wave=wave,
                grade_db=USUAL_GRADE_DB,
                one_tower="night" in tables.unknown_arrays,
            )
