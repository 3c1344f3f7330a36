"""A base map: equal-area projection, land, state and county lines, people, towns, scale bar, legend and credits.

Features differ by line style or marker as well as by color, so that the map is legible in grayscale.
"""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from pyproj import Proj

from am_study import Row, Run
from exhibits.figures.drawing import (
    Axes,
    Figure,
    FuncFormatter,
    LineCollection,
    Path,
    PathPatch,
    PolyCollection,
    patheffects,
)
from exhibits.figures.labels import Box, Labels

LINE_STYLES: list[dict[str, Any]] = [
    {"color": "black", "linestyle": "-", "linewidth": 1.3},
    {"color": "#b35806", "linestyle": ":", "linewidth": 1.7},
    {"color": "#2166ac", "linestyle": "--", "linewidth": 1.4},
    {"color": "#b2182b", "linestyle": "-.", "linewidth": 1.4},
    {"color": "#1b7837", "linestyle": (0, (6, 1, 1, 1, 1, 1)), "linewidth": 1.4},
]
_HALO = [patheffects.withStroke(linewidth=2.2, foreground="white")]
_CREDITS = (
    "Lambert azimuthal equal-area. Outlines: US Census Bureau, Natural Earth. Towns: GeoNames (CC BY 4.0)."
)
# Half the width of the widest view that shows county lines, and of the widest that names the counties.
_COUNTY_LINES_KM = 650
_COUNTY_NAMES_KM = 160
# About this many characters fit across a figure.
_LEGEND_WIDTH_CHARS = 104
WITH_COMMAS = FuncFormatter(lambda value, _: f"{value:,.10g}")
Place = tuple[float, float]


def line_style(index: int) -> dict[str, Any]:
    return LINE_STYLES[index % len(LINE_STYLES)]


def shape_of(row: Row) -> shapely.Geometry:
    return shapely.from_wkb(bytes(row["geometry"]))


def new_figure(height_in: float, is_narrow: bool = False) -> Figure:
    """Create a figure as wide as a page's text, or as wide as a phone screen if `is_narrow`."""
    return Figure(figsize=(3.3 if is_narrow else 6.5, height_in), layout="constrained")


class Map:
    """A map drawn on Matplotlib axes, whose coordinates are kilometers from the center."""

    def __init__(self, run: Run, axes: Axes, center: Place) -> None:
        self._run = run
        self.axes = axes
        self._projection = Proj(proj="laea", lat_0=center[0], lon_0=center[1], ellps="GRS80", units="km")
        self._stations: list[tuple[float, float, str]] = []
        self._center = center
        self._max_towns = 0
        # The labels to place, in order of priority: x, y, text and, for a station, its color.
        self._others: list[tuple[float, float, str, str]] = []
        self._counties: list[tuple[float, float, str]] = []
        axes.set(xticks=[], yticks=[], aspect="equal", facecolor="#dfeaf2")

    def project(self, latitude: Any, longitude: Any) -> Any:
        return self._projection(longitude, latitude)

    def _rings(self, shape: shapely.Geometry, with_cut: bool = True) -> list[np.ndarray]:
        rings = [np.array(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shape))]
        if not with_cut:
            # The edge where a polygon is cut at the date line is not part of the contour.
            for ring in rings:
                on_cut = np.abs(ring[:, 0]) == 180
                ring[on_cut & (np.roll(on_cut, 1) | np.roll(on_cut, -1))] = np.nan
        return [np.column_stack(self.project(ring[:, 1], ring[:, 0])) for ring in rings]

    def frame(
        self,
        places: Sequence[Place],
        shapes: Sequence[shapely.Geometry] = (),
        aspect: float = 1.45,
        least_km: float = 3,
    ) -> None:
        """Fit the view around the places and shapes, and draw the land."""
        points = [
            np.column_stack(self.project(*np.array(places).T)),
            *(ring for shape in shapes for ring in self._rings(shape)),
        ]
        low, high = np.concatenate(points).min(axis=0), np.concatenate(points).max(axis=0)
        x, y = (low + high) / 2
        half_km = 1.1 * max((high - low)[0] / 2, (high - low)[1] / 2 * aspect, least_km)
        self.axes.set(xlim=(x - half_km, x + half_km), ylim=(y - half_km / aspect, y + half_km / aspect))
        view = shapely.box(x - half_km, y - half_km / aspect, x + half_km, y + half_km / aspect)
        for outline in self._run.rows(
            "SELECT state, ST_AsWKB(geometry) AS geometry FROM outlines ORDER BY state NULLS FIRST, area",
        ):
            rings = [
                ring
                for ring in self._rings(shape_of(outline).simplify(half_km / 60_000))
                if np.isfinite(ring).all()
            ]
            rings = [
                ring for ring in rings if view.intersects(shapely.box(*ring.min(axis=0), *ring.max(axis=0)))
            ]
            if rings:
                fill = "white" if outline["state"] else "#eeeeea"
                self.axes.add_collection(
                    PolyCollection(rings, facecolors=fill, linewidths=0),
                    autolim=False,
                )
                # State lines go above any filled area.
                lines = LineCollection(rings, colors="#808080", linewidths=0.4, zorder=2)
                self.axes.add_collection(lines, autolim=False)
        if half_km <= _COUNTY_LINES_KM:
            self._draw_counties(view, with_names=half_km <= _COUNTY_NAMES_KM)

    def _draw_counties(self, view: shapely.Geometry, with_names: bool) -> None:
        query = "SELECT county, ST_AsWKB(geometry) AS geometry FROM county_outlines ORDER BY county_fips"
        rows = self._run.rows(query)
        if not rows:
            return
        shapes = shapely.transform(
            shapely.from_wkb([bytes(row["geometry"]) for row in rows]),
            lambda points: np.column_stack(self._projection(*points.T)),
        )
        in_view = np.flatnonzero(shapely.intersects(shapely.envelope(shapes), view))
        rings = [np.array(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shapes[in_view]))]
        width = 0.5 if with_names else 0.2
        self.axes.add_collection(
            LineCollection(rings, colors="#b9b9b9", linewidths=width, zorder=1.9), autolim=False
        )
        if not with_names:
            return
        for index in in_view.tolist():
            part = shapely.make_valid(shapes[index]).intersection(view)
            # Do not label a sliver at the edge of the map.
            if part.area > view.area / 70:
                self._counties.append((part.centroid.x, part.centroid.y, rows[index]["county"]))

    def _in_view(self, table: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Return the x, y and population of each place in `table` that is near enough to be in view."""
        left, right = self.axes.get_xlim()
        bottom, top = self.axes.get_ylim()
        reach_km = 1.1 * math.hypot(max(-left, right), max(-bottom, top))
        places = self._run.frame(
            f"""SELECT latitude, longitude, population FROM {table}
            WHERE population > 0 AND great_circle_km(latitude, longitude, ?, ?) < ? ORDER BY ALL""",
            *self._center,
            reach_km,
        )
        x, y = self.project(places["latitude"].to_numpy(), places["longitude"].to_numpy())
        return x, y, np.asarray(places["population"])

    def people(self) -> None:
        """Draw a dot for each Census block group, or a circle for each town if the run had no block groups."""
        width_km = self.axes.get_xlim()[1] - self.axes.get_xlim()[0]
        # The dots are rasterized, because a wide view has a quarter of a million of them.
        style: dict[str, Any] = {"color": "#d98e2b", "linewidths": 0, "zorder": 1.8, "rasterized": True}
        if self._run.rows("FROM block_groups LIMIT 1"):
            x, y, _ = self._in_view("block_groups")
            self.axes.scatter(x, y, np.clip(450 / width_km, 0.12, 6), alpha=0.6, **style)
            self.axes.scatter([], [], 6, label="about 1,400 people (a Census block group)", **style)
        else:
            x, y, population = self._in_view("towns")
            size = np.minimum(population / (width_km / 4) ** 1.7, 2500)
            is_visible = size > 0.2
            self.axes.scatter(x[is_visible], y[is_visible], size[is_visible], alpha=0.35, **style)
            self.axes.scatter([], [], 30, label="towns, by population", alpha=0.35, **style)

    def others(
        self, stations: Sequence[tuple[Place, str]], label: str, marker: str = "^", color: str = "#1b7837"
    ) -> None:
        """Mark the stations that are in view, and label as many as there is room for."""
        left, right = self.axes.get_xlim()
        bottom, top = self.axes.get_ylim()
        placed = ((self.project(*place), call_sign) for place, call_sign in stations)
        in_view = [
            (x, y, call_sign, color) for (x, y), call_sign in placed if left < x < right and bottom < y < top
        ]
        self._others += in_view
        if in_view:
            x, y, *_ = zip(*in_view, strict=True)
            self.axes.plot(
                x,
                y,
                marker,
                color=color,
                markeredgecolor="white",
                markeredgewidth=0.4,
                markersize=6,
                zorder=6,
                label=label,
            )

    def contour(self, shape: shapely.Geometry, label: str, **style: Any) -> None:
        """Draw a contour and put it in the legend, if any of it is in view."""
        rings = self._rings(shape, with_cut=False)
        low, high = zip(self.axes.get_xlim(), self.axes.get_ylim(), strict=True)
        if any(((ring > low) & (ring < high)).all(axis=1).any() for ring in rings):
            self.axes.add_collection(LineCollection(rings, zorder=4, **style), autolim=False)
            self.axes.plot([], [], label=label, **style)

    def dots(self, points: shapely.Geometry, label: str, color: str) -> None:
        """Draw a set of points, and put it in the legend if any of them is in view."""
        longitudes, latitudes = shapely.get_coordinates(points).T
        projected = np.column_stack(self.project(latitudes, longitudes))
        low, high = zip(self.axes.get_xlim(), self.axes.get_ylim(), strict=True)
        in_view = projected[((projected > low) & (projected < high)).all(axis=1)]
        if len(in_view):
            self.axes.plot(*in_view.T, ".", color=color, markersize=2, zorder=4, label=label)

    def radials(self, places: Sequence[Place], label: str) -> None:
        """Draw the great circle from the map's center to each place. This projection makes those straight lines."""
        for place in places:
            x, y = self.project(*place)
            self.axes.plot(
                [0, x],
                [0, y],
                "-x",
                color="#555555",
                linewidth=0.6,
                markersize=5,
                markevery=[1],
                zorder=5,
                label=label,
            )

    def area(self, shape: shapely.Geometry, label: str, **style: Any) -> None:
        """Fill an area, and put it in the legend."""
        rings = [Path(ring, closed=True) for ring in self._rings(shapely.orient_polygons(shape))]
        if rings:
            self.axes.add_artist(PathPatch(Path.make_compound_path(*rings), linewidth=0, zorder=1.5, **style))
            self.axes.fill([], [], label=label, linewidth=0, **style)

    def station(self, place: Place, call_sign: str, marker: str = "^") -> None:
        x, y = self.project(*place)
        self.axes.plot(x, y, marker, color="black", markeredgecolor="white", markersize=8, zorder=6)
        self._stations.append((x, y, call_sign))

    def towns(self, count: int) -> None:
        """Set how many of the largest towns `finish` will label, if there is room."""
        self._max_towns = count

    def _draw_text(self, box: Box, x: float, text: str, km_per_point: float, **style: Any) -> None:
        """Draw text against the side of its box that is nearer to its point."""
        side, edge = ("left", box.left) if box.left > x else ("right", box.right)
        position = edge * km_per_point, box.bottom * km_per_point
        self.axes.text(
            *position, text, ha=side, va="bottom", path_effects=_HALO, zorder=7, in_layout=False, **style
        )

    def _draw_labels(self) -> None:
        """Label the stations, towns and counties. The map must already have its final size."""
        left, right = self.axes.get_xlim()
        bottom, top = self.axes.get_ylim()
        km_per_point = (right - left) / (self.axes.get_window_extent().width * 72 / self.axes.figure.dpi)
        view = Box(*(km / km_per_point for km in (left, bottom, right, top)))
        layout = Labels(view)
        layout.reserve(
            Box(view.right - 0.3 * (view.right - view.left), view.bottom, view.right, view.bottom + 22)
        )
        stations = [(x / km_per_point, y / km_per_point, call_sign) for x, y, call_sign in self._stations]
        for x, y, _ in stations:
            layout.mark(x, y, 4)
        for x, y, call_sign in stations:
            box = layout.beside(x, y, call_sign, 8, 5) or Box(x + 5, y, x + 5, y)
            self._draw_text(box, x, call_sign, km_per_point, weight="bold")
        for x, y, call_sign, color in (
            (x / km_per_point, y / km_per_point, name, color) for x, y, name, color in self._others
        ):
            layout.mark(x, y, 3)
            if spot := layout.beside(x, y, call_sign, 6.5, 3.5):
                self._draw_text(spot, x, call_sign, km_per_point, size=6.5, color=color, weight="bold")
        self._label_towns(layout, view, km_per_point)
        for x, y, county in ((x / km_per_point, y / km_per_point, name) for x, y, name in self._counties):
            if spot := layout.near(x, y, county, 6.5):
                self._draw_text(
                    spot, spot.left - 1, county, km_per_point, size=6.5, color="#808080", style="italic"
                )

    def _label_towns(self, layout: Labels, view: Box, km_per_point: float) -> None:
        query = "SELECT town, population, latitude, longitude FROM towns ORDER BY population DESC, town_id"
        towns = self._run.frame(query)
        labeled: list[Place] = []
        xs, ys = (
            km / km_per_point
            for km in self.project(towns["latitude"].to_numpy(), towns["longitude"].to_numpy())
        )
        for index in np.flatnonzero(
            (xs > view.left) & (xs < view.right) & (ys > view.bottom) & (ys < view.top)
        ).tolist():
            if len(labeled) == self._max_towns:
                return
            text = towns["town"][index]
            is_clear = all(math.dist((xs[index], ys[index]), other) > 22 for other in labeled)
            if (
                is_clear
                and layout.mark(xs[index], ys[index], 1.5)
                and (spot := layout.beside(xs[index], ys[index], text, 6.5, 3))
            ):
                self.axes.plot(
                    xs[index] * km_per_point,
                    ys[index] * km_per_point,
                    "o",
                    color="#444444",
                    markersize=2.5,
                    zorder=5,
                )
                self._draw_text(spot, xs[index], text, km_per_point, size=6.5, color="#222222")
                labeled.append((xs[index], ys[index]))

    def scale_bar(self) -> None:
        left, right = self.axes.get_xlim()
        bottom, top = self.axes.get_ylim()
        magnitude = 10 ** math.floor(math.log10((right - left) / 4))
        length_km = max(step * magnitude for step in (1, 2, 5) if step * magnitude <= (right - left) / 4)
        x, y = right - 0.04 * (right - left) - length_km, bottom + 0.04 * (top - bottom)
        self.axes.plot(
            [x, x + length_km], [y, y], color="black", linewidth=2, solid_capstyle="butt", zorder=8
        )
        self.axes.annotate(
            f"{length_km:,g} km",
            (x + length_km / 2, y),
            (0, 3),
            textcoords="offset points",
            ha="center",
            size=6.5,
            path_effects=_HALO,
            zorder=8,
        )

    def finish(self, columns: int = 2, *other_maps: "Map") -> None:
        """Add the scale bar, legend, credits and labels to this map, and to any other maps in the same figure."""
        figure: Any = self.axes.figure
        entries: dict[str, Any] = {}
        for view in (self, *other_maps):
            view.scale_bar()
            handles, labels = view.axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        if self._counties:
            entries["counties, named in gray"] = self.axes.plot([], [], color="#b9b9b9", linewidth=0.8)[0]
        # The credits are the legend's title, so that they span the figure even if the map is narrow.
        legend = figure.legend(
            entries.values(),
            entries,
            title=textwrap.fill(_CREDITS, round(19 * figure.get_figwidth())),
            title_fontsize=5.5,
            loc="outside lower center",
            ncols=min(columns, max(_LEGEND_WIDTH_CHARS // max(map(len, entries), default=1), 1)),
            frameon=False,
            handlelength=3,
        )
        legend.get_title().set_color("#555555")
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        for view in (self, *other_maps):
            view._draw_labels()


def map_around(run: Run, center: Place, height_in: float = 5.2) -> tuple[Figure, Map]:
    figure = new_figure(height_in)
    return figure, Map(run, figure.add_subplot(), center)
