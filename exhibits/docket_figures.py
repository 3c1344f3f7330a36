"""The maps and charts of the docket exhibit."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from exhibits.maps import Map, Place, line_style, map_around, new_figure
from exhibits.wording import scenario_label
from warehouse.store import Connection, Row

_MARKS: dict[str, dict[str, Any]] = {
    "1-10 W": {"marker": ".", "s": 9, "color": "#9a9a9a"},
    "10-100 W": {"marker": "o", "s": 9, "facecolors": "none", "edgecolors": "#2166ac", "linewidths": 0.6},
    "100-250 W": {"marker": "^", "s": 12, "color": "#e08214", "linewidths": 0},
    "250 W up": {"marker": "s", "s": 10, "color": "#40004b", "linewidths": 0},
}
# Corners of each inset's view, and its place on the main map.
_INSETS: dict[str, tuple[list[Place], tuple[float, float, float, float]]] = {
    "AK": ([(54, -166), (71, -156), (55, -131)], (0.0, 0.0, 0.2, 0.21)),
    "HI": ([(18.9, -155), (22.2, -160)], (0.2, 0.0, 0.12, 0.126)),
    "PR": ([(17.7, -67.3), (18.6, -64.6)], (0.58, 0.0, 0.12, 0.126)),
}
_CONTIGUOUS: list[Place] = [(48.5, -124), (25.2, -80.5), (47.2, -68), (32.5, -117), (23.5, -98)]
_OUTLYING = ("AK", "HI", "PR", "VI", "GU", "MP")
WITH_COMMAS = FuncFormatter(lambda value, _: f"{value:,.10g}")


def _plot(view: Map, gainers: Sequence[Row]) -> None:
    for band, style in _MARKS.items():
        found = [row for row in gainers if row["power_band"] == band]
        x, y = view.project([row["latitude"] for row in found], [row["longitude"] for row in found])
        view.axes.scatter(x, y, label=f"{band} ({len(found):,})", zorder=5, **style)


def gainers_map(
    connection: Connection, gainers: Sequence[Row], region: Sequence[Row] | None = None
) -> Figure:
    """The stations that gain at night, by their new power: the nation with insets, or the region of some stations."""
    places: list[Place] = [(row["latitude"], row["longitude"]) for row in region] if region else _CONTIGUOUS
    drawing, view = map_around(connection, places[0] if region else (38, -97), 4.15)
    view.frame(places, aspect=1.7, least_km=150)
    _plot(view, gainers)
    view.towns(12)
    for name, (corners, box) in () if region else _INSETS.items():
        inset = Map(connection, view.axes.inset_axes(box, zorder=9), corners[1])
        inset.frame(corners, aspect=1.62)
        _plot(inset, [row for row in gainers if row["state"] in _OUTLYING])
        inset.axes.text(
            0.03, 0.95, name + ", VI" * (name == "PR"), transform=inset.axes.transAxes, va="top", size=6
        )
    view.finish(4)
    return drawing


def power_distribution(powers_w: dict[str, list[float]]) -> Figure:
    """How many daytimers could run at least each power, by scenario."""
    drawing = new_figure(3.2)
    axes, steps_w = drawing.add_subplot(xscale="log"), np.geomspace(1, 10_000, 300)
    for k, (scenario, found) in enumerate(powers_w.items()):
        axes.plot(
            steps_w,
            (np.array(found)[:, None] >= steps_w).sum(axis=0),
            label=scenario_label(scenario),
            **line_style(k),
        )
    axes.set(
        xlabel="night power, W",
        ylabel="daytimers that could run at least this",
        xlim=(1, 10_000),
        ylim=(0, None),
    )
    axes.xaxis.set_major_formatter(WITH_COMMAS)
    axes.locator_params(axis="y", integer=True)
    axes.grid(linewidth=0.3)
    axes.legend(frameon=False)
    return drawing


def gains_and_losses(totals: Sequence[Row], bars: dict[str, str]) -> Figure:
    """Groups of bars, one group a scenario. `bars` maps a column to its label."""
    drawing = new_figure(1.0 + 0.75 * len(totals))
    axes, styles = drawing.add_subplot(), (("#2166ac", ""), ("#f4a582", "////"), ("white", "...."))
    for k, ((column, label), (colour, hatch)) in enumerate(zip(bars.items(), styles, strict=False)):
        values = [row[column] or 0 for row in totals]
        drawn = axes.barh(
            np.arange(len(totals)) + 0.27 * (k - 1),
            values,
            0.27,
            label=label,
            color=colour,
            hatch=hatch,
            edgecolor="black",
            linewidth=0.4,
        )
        axes.bar_label(drawn, [f"{value:,}" for value in values], padding=2, size=7)
    axes.set_yticks(range(len(totals)), [scenario_label(row["scenario"]) for row in totals])
    axes.set(xticks=[], xlim=(0, 1.15 * max(axes.get_xlim()[1], 1)))
    axes.invert_yaxis()
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    drawing.legend(loc="outside lower center", ncols=3, frameon=False)
    return drawing
