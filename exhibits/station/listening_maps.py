"""Maps of the share of night hours in which a station's groundwave is heard, and of its change."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from am_study import Station
from exhibits.figures.drawing import Figure
from exhibits.figures.maps import Map, Place, new_figure
from exhibits.render.document import Document
from exhibits.station.figures import transmitter_site
from exhibits.station.listening import hours_heard
from exhibits.station.tables import StationTables
from exhibits.text.listening import DEFAULT_GRADE_DB
from exhibits.text.paragraphs import sentence
from exhibits.text.wording import grouped


class ShadingBand(NamedTuple):
    """A range of values that is drawn in one map style."""

    low: float
    high: float
    label: str
    style: Mapping[str, Any]


def _bands(edges: Sequence[float], label: str, colors: Sequence[str], hatch: str = "") -> list[ShadingBand]:
    """Build the bands between `edges`, which are percentages. The last band has no upper limit.

    A `hatch` marks the bands as losses, so that they can be distinguished in grayscale.
    """
    sign = -1 if hatch else 1
    bands = []
    for low, high, color in zip(edges, [*edges[1:], 101], colors, strict=True):
        bounds = sorted((sign * (low - 0.01) / 100, sign * (high - 0.01) / 100))
        span = f"{low:g} to {high:g}" if high <= 100 else f"over {low:g}"
        bands.append(
            ShadingBand(
                bounds[0],
                bounds[1],
                label.format(span),
                {"facecolor": color, "hatch": hatch, "edgecolor": "white"},
            )
        )
    return bands


_SHARE_BANDS = _bands(
    (2, 10, 25, 50, 90), "heard in {}% of hours", ("#eff3ff", "#c6dbef", "#6baed6", "#2171b5", "#08306b")
)
_CHANGE_BANDS = [
    *_bands((1, 5, 25), "rises by {} percentage points", ("#d9f0d3", "#7fbf7b", "#1b7837")),
    *_bands(
        (1, 5, 10, 25), "falls by {} percentage points", ("#fddbc7", "#f4a582", "#d6604d", "#67001f"), "////"
    ),
]
# A painter fills the area whose values are within a band, and returns whether there is any such area.
Painter = Callable[[Map, np.ndarray, ShadingBand], bool]


class Panel(NamedTuple):
    title: str
    values: np.ndarray
    bands: Sequence[ShadingBand]
    paint: Painter


def _panels(
    tables: StationTables, by_scenario: Mapping[str, tuple[np.ndarray, np.ndarray, Painter]]
) -> list[Panel]:
    """Return a panel for today, and one for each distinct change of more than a point.

    If the station is off the air at night today, a panel shows the new share of hours instead of the change.
    """
    before, _, paint = next(iter(by_scenario.values()))
    panels = [Panel("Today", before, _SHARE_BANDS, paint)] if before.any() else []
    changed = (
        name
        for name, (shares_before, shares_after, _) in by_scenario.items()
        if np.abs(shares_after - shares_before).max() >= 0.015
    )
    for names in grouped(changed, lambda name: by_scenario[name][1].tobytes()).values():
        shares_before, shares_after, paint = by_scenario[names[0]]
        title = tables.words.titles(names)
        panels.append(
            Panel(f"Change {tables.words.under(names)}", shares_after - shares_before, _CHANGE_BANDS, paint)
            if shares_before.any()
            else Panel(title, shares_after, _SHARE_BANDS, paint)
        )
    return panels


def _draw(
    tables: StationTables,
    station: Station,
    panels: Sequence[Panel],
    frame: Callable[[Map, Place, float], None],
) -> Figure:
    site = transmitter_site(tables.run, station.facility_id)
    column_count = min(len(panels), 2)
    row_count = math.ceil(len(panels) / column_count)
    drawing = new_figure(4.3 if column_count == 1 else 0.85 + 2.3 * row_count)
    views = []
    for number, panel in enumerate(panels, 1):
        view = Map(tables.run, drawing.add_subplot(row_count, column_count, number), site)
        frame(view, site, 1.8 if column_count == 1 else 1.5)
        for band in panel.bands:
            if panel.paint(view, panel.values, band):
                view.axes.fill([], [], label=band.label, linewidth=0, **band.style)
        view.axes.set_title(panel.title, size=8.5)
        view.station(site, station.call_sign, "s")
        view.towns(10 // column_count + 1)
        views.append(view)
    views[0].finish(3, *views[1:])
    return drawing


def _ring_painter(rings_km: Sequence[float]) -> Painter:
    def paint(view: Map, values: np.ndarray, band: ShadingBand) -> bool:
        # Repeat the innermost ring at the tower, and repeat the north radial to close the circle.
        grid = values.reshape(len(rings_km), -1)
        grid = np.pad(np.pad(grid, ((1, 0), (0, 0)), "edge"), ((0, 0), (0, 1)), "wrap")
        if grid.max() < band.low or grid.min() > band.high:
            return False
        bearings = np.linspace(0, 2 * np.pi, grid.shape[1])
        radii_km = np.array([0, *rings_km])[:, None]
        x, y = radii_km * np.sin(bearings), radii_km * np.cos(bearings)
        colors = [band.style["facecolor"]]
        hatches = [band.style["hatch"]]
        filled = view.axes.contourf(
            x, y, grid, [band.low, band.high], colors=colors, hatches=hatches, zorder=1.5
        )
        filled.set(edgecolor="white", linewidth=0)
        return True

    return paint


def groundwave_map(tables: StationTables, station: Station) -> Figure | None:
    rows = tables.select("groundwave_listening_maps")
    by_scenario = {
        row["scenario"]: (
            np.array(row["shares_before"]),
            np.array(row["shares_after"]),
            _ring_painter(row["rings_km"]),
        )
        for row in rows
    }
    panels = _panels(tables, by_scenario) if rows else []
    if not panels:
        return None
    heard_km = []
    for row in rows:
        shares_by_ring = np.split(np.maximum(row["shares_before"], row["shares_after"]), len(row["rings_km"]))
        for ring_km, shares in zip(row["rings_km"], shares_by_ring, strict=True):
            if shares.max() >= _SHARE_BANDS[0].low:
                heard_km.append(ring_km)
    reach_km = max(heard_km, default=3)
    return _draw(
        tables,
        station,
        panels,
        lambda view, site, aspect: view.frame([site], (), aspect, 1.05 * aspect * reach_km),
    )


def add_listening(document: Document, tables: StationTables, station: Station) -> None:
    """Add the section on how often a station is heard at night."""
    table = hours_heard(tables)
    if not table.cells:
        return
    document.heading("Reception at night")
    document.table(table, sentence("note.hours_heard"))
    if drawing := groundwave_map(tables, station):
        document.picture(
            "hours-groundwave",
            drawing,
            "chart.hours",
            ["prediction"],
            call=station.call_sign,
            grade_db=DEFAULT_GRADE_DB,
            one_tower="night" in tables.unknown_arrays,
        )
