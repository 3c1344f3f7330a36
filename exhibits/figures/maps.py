"""A base map: equal-area projection, land, state and county lines, people, towns, scale bar, legend and credits.

Whatever is drawn on it differs by line style or marker as well as by colour, so that it reads in greyscale.
"""

import math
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
_COUNTY_LINES_KM, _COUNTY_NAMES_KM = 650, 160
# About as many as fit across a figure.
_LEGEND_LETTERS = 104
WITH_COMMAS = FuncFormatter(lambda value, _: f"{value:,.10g}")
Place = tuple[float, float]


def line_style(index: int) -> dict[str, Any]:
    return LINE_STYLES[index % len(LINE_STYLES)]


def shape_of(row: Row) -> shapely.Geometry:
    return shapely.from_wkb(bytes(row["geometry"]))


def new_figure(height_in: float, is_narrow: bool = False) -> Figure:
    """As wide as a page's text, or as a phone's."""
    return Figure(figsize=(3.3 if is_narrow else 6.5, height_in), layout="constrained")


class Map:
    """Coordinates on the axes are km from the centre."""

    def __init__(self, run: Run, axes: Axes, centre: Place) -> None:
        self._run, self.axes = run, axes
        self._projection = Proj(proj="laea", lat_0=centre[0], lon_0=centre[1], ellps="GRS80", units="km")
        self._stations: list[tuple[float, float, str]] = []
        self._centre, self._most_towns = centre, 0
        # Each one's x, y and name, and a station's colour, the first to be placed first.
        self._others: list[tuple[float, float, str, str]] = []
        self._counties: list[tuple[float, float, str]] = []
        axes.set(xticks=[], yticks=[], aspect="equal", facecolor="#dfeaf2")

    def project(self, latitude: Any, longitude: Any) -> Any:
        return self._projection(longitude, latitude)

    def _rings(self, shape: shapely.Geometry, with_cut: bool = True) -> list[np.ndarray]:
        rings = [np.array(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shape))]
        for ring in () if with_cut else rings:
            # The cut at the date line is no part of a contour.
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
        """Fit the view around these, and draw the land."""
        points = [
            np.column_stack(self.project(*np.array(places).T)),
            *(ring for s in shapes for ring in self._rings(s)),
        ]
        low, high = np.concatenate(points).min(axis=0), np.concatenate(points).max(axis=0)
        (x, y), half_km = (
            (low + high) / 2,
            1.1 * max((high - low)[0] / 2, (high - low)[1] / 2 * aspect, least_km),
        )
        self.axes.set(xlim=(x - half_km, x + half_km), ylim=(y - half_km / aspect, y + half_km / aspect))
        view = shapely.box(x - half_km, y - half_km / aspect, x + half_km, y + half_km / aspect)
        for outline in self._run.rows(
            "SELECT state, ST_AsWKB(geometry) AS geometry FROM outlines ORDER BY state NULLS FIRST, area",
        ):
            rings = [
                r for r in self._rings(shape_of(outline).simplify(half_km / 60_000)) if np.isfinite(r).all()
            ]
            if rings := [
                ring for ring in rings if view.intersects(shapely.box(*ring.min(axis=0), *ring.max(axis=0)))
            ]:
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
        if not (found := self._run.rows(query)):
            return
        shapes = shapely.transform(
            shapely.from_wkb([bytes(row["geometry"]) for row in found]),
            lambda points: np.column_stack(self._projection(*points.T)),
        )
        in_view = np.flatnonzero(shapely.intersects(shapely.envelope(shapes), view))
        rings = [np.array(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shapes[in_view]))]
        width = 0.5 if with_names else 0.2
        self.axes.add_collection(
            LineCollection(rings, colors="#b9b9b9", linewidths=width, zorder=1.9), autolim=False
        )
        for k in in_view.tolist() if with_names else ():
            # A sliver at the map's edge goes unnamed.
            if (part := shapely.make_valid(shapes[k]).intersection(view)).area > view.area / 70:
                self._counties.append((part.centroid.x, part.centroid.y, found[k]["county"]))

    def _in_view(self, table: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The x, y and population of a table's places."""
        (left, right), (bottom, top) = self.axes.get_xlim(), self.axes.get_ylim()
        reach_km = 1.1 * math.hypot(max(-left, right), max(-bottom, top))
        found = self._run.frame(
            f"""SELECT latitude, longitude, population FROM {table}
            WHERE population > 0 AND great_circle_km(latitude, longitude, ?, ?) < ? ORDER BY ALL""",
            *self._centre,
            reach_km,
        )
        x, y = self.project(found["latitude"].to_numpy(), found["longitude"].to_numpy())
        return x, y, np.asarray(found["population"])

    def people(self) -> None:
        """A dot for each Census block group; or, if the run had none, a disc for each town."""
        width_km = self.axes.get_xlim()[1] - self.axes.get_xlim()[0]
        # As pixels, since a wide view has a quarter of a million.
        style: dict[str, Any] = {"color": "#d98e2b", "linewidths": 0, "zorder": 1.8, "rasterized": True}
        if self._run.rows("FROM block_groups LIMIT 1"):
            x, y, _ = self._in_view("block_groups")
            self.axes.scatter(x, y, np.clip(450 / width_km, 0.12, 6), alpha=0.6, **style)
            self.axes.scatter([], [], 6, label="about 1,400 people (a Census block group)", **style)
        else:
            x, y, population = self._in_view("towns")
            size = np.minimum(population / (width_km / 4) ** 1.7, 2500)
            is_seen = size > 0.2
            self.axes.scatter(x[is_seen], y[is_seen], size[is_seen], alpha=0.35, **style)
            self.axes.scatter([], [], 30, label="towns, by population", alpha=0.35, **style)

    def others(
        self, stations: Sequence[tuple[Place, str]], label: str, marker: str = "^", color: str = "#1b7837"
    ) -> None:
        """Mark those in view, and name as many as there is room for."""
        (left, right), (bottom, top) = self.axes.get_xlim(), self.axes.get_ylim()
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
        rings, (low, high) = (
            self._rings(shape, with_cut=False),
            zip(self.axes.get_xlim(), self.axes.get_ylim(), strict=True),
        )
        if any(((ring > low) & (ring < high)).all(axis=1).any() for ring in rings):
            self.axes.add_collection(LineCollection(rings, zorder=4, **style), autolim=False)
            self.axes.plot([], [], label=label, **style)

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

    def towns(self, most: int) -> None:
        """Name the largest towns in view that there is room for, once the map is finished."""
        self._most_towns = most

    def _write(self, box: Box, x: float, text: str, km_a_point: float, **style: Any) -> None:
        """Set the text against the side of its box that is nearer to its point."""
        side, edge = ("left", box.left) if box.left > x else ("right", box.right)
        at = edge * km_a_point, box.bottom * km_a_point
        self.axes.text(
            *at, text, ha=side, va="bottom", path_effects=_HALO, zorder=7, in_layout=False, **style
        )

    def _label(self) -> None:
        """This needs the map's final size."""
        (left, right), (bottom, top) = self.axes.get_xlim(), self.axes.get_ylim()
        km_a_point = (right - left) / (self.axes.get_window_extent().width * 72 / self.axes.figure.dpi)
        view = Box(*(km / km_a_point for km in (left, bottom, right, top)))
        room = Labels(view)
        room.reserve(
            Box(view.right - 0.3 * (view.right - view.left), view.bottom, view.right, view.bottom + 22)
        )
        stations = [(x / km_a_point, y / km_a_point, call_sign) for x, y, call_sign in self._stations]
        for x, y, _ in stations:
            room.mark(x, y, 4)
        for x, y, call_sign in stations:
            box = room.beside(x, y, call_sign, 8, 5) or Box(x + 5, y, x + 5, y)
            self._write(box, x, call_sign, km_a_point, weight="bold")
        for x, y, call_sign, color in (
            (x / km_a_point, y / km_a_point, name, color) for x, y, name, color in self._others
        ):
            room.mark(x, y, 3)
            if spot := room.beside(x, y, call_sign, 6.5, 3.5):
                self._write(spot, x, call_sign, km_a_point, size=6.5, color=color, weight="bold")
        self._name_towns(room, view, km_a_point)
        for x, y, county in ((x / km_a_point, y / km_a_point, name) for x, y, name in self._counties):
            if spot := room.near(x, y, county, 6.5):
                self._write(
                    spot, spot.left - 1, county, km_a_point, size=6.5, color="#808080", style="italic"
                )

    def _name_towns(self, room: Labels, view: Box, km_a_point: float) -> None:
        query = "SELECT town, population, latitude, longitude FROM towns ORDER BY population DESC, town_id"
        towns, named = self._run.frame(query), list[Place]()
        xs, ys = (
            km / km_a_point
            for km in self.project(towns["latitude"].to_numpy(), towns["longitude"].to_numpy())
        )
        for k in np.flatnonzero(
            (xs > view.left) & (xs < view.right) & (ys > view.bottom) & (ys < view.top)
        ).tolist():
            if len(named) == self._most_towns:
                return
            text = towns["town"][k]
            is_clear = all(math.dist((xs[k], ys[k]), other) > 22 for other in named)
            if (
                is_clear
                and room.mark(xs[k], ys[k], 1.5)
                and (spot := room.beside(xs[k], ys[k], text, 6.5, 3))
            ):
                self.axes.plot(
                    xs[k] * km_a_point, ys[k] * km_a_point, "o", color="#444444", markersize=2.5, zorder=5
                )
                self._write(spot, xs[k], text, km_a_point, size=6.5, color="#222222")
                named.append((xs[k], ys[k]))

    def scale_bar(self) -> None:
        (left, right), (bottom, top) = self.axes.get_xlim(), self.axes.get_ylim()
        power = 10 ** math.floor(math.log10((right - left) / 4))
        length_km = max(step * power for step in (1, 2, 5) if step * power <= (right - left) / 4)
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

    def finish(self, columns: int = 2, *beside: "Map") -> None:
        """Add the scale bar, legend, credits and labels, to this map and to any beside it in the figure."""
        figure: Any = self.axes.figure
        entries: dict[str, Any] = {}
        for view in (self, *beside):
            view.scale_bar()
            handles, labels = view.axes.get_legend_handles_labels()
            entries |= dict(zip(labels, handles, strict=True))
        if self._counties:
            entries["counties, named in grey"] = self.axes.plot([], [], color="#b9b9b9", linewidth=0.8)[0]
        # As the legend's title the credits span the figure, however narrow the map is.
        legend = figure.legend(
            entries.values(),
            entries,
            title=_CREDITS,
            title_fontsize=5.5,
            loc="outside lower center",
            ncols=min(columns, max(_LEGEND_LETTERS // max(map(len, entries), default=1), 1)),
            frameon=False,
            handlelength=3,
        )
        legend.get_title().set_color("#555555")
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        for view in (self, *beside):
            view._label()


def map_around(run: Run, centre: Place, height_in: float = 5.2) -> tuple[Figure, Map]:
    figure = new_figure(height_in)
    return figure, Map(run, figure.add_subplot(), centre)
