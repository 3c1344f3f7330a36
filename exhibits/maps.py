"""A base map: equal-area projection, land and state lines, towns, scale bar, legend and credits.

Whatever is drawn on it differs by line style or marker as well as by colour, so that it reads in greyscale.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib import patheffects
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from pyproj import Proj

from warehouse.store import Connection, Row, rows

LINE_STYLES: list[dict[str, Any]] = [
    {"color": "black", "linestyle": "-", "linewidth": 1.3},
    {"color": "#b35806", "linestyle": ":", "linewidth": 1.7},
    {"color": "#2166ac", "linestyle": "--", "linewidth": 1.4},
    {"color": "#b2182b", "linestyle": "-.", "linewidth": 1.4},
    {"color": "#1b7837", "linestyle": (0, (6, 1, 1, 1, 1, 1)), "linewidth": 1.4},
]
_HALO = [patheffects.withStroke(linewidth=2.2, foreground="white")]
_CREDITS = (
    "Lambert azimuthal equal-area. Outlines: US Census Bureau, Natural Earth. Towns: "
    "GeoNames (CC BY 4.0). Stations: FCC."
)
Place = tuple[float, float]


def line_style(index: int) -> dict[str, Any]:
    return LINE_STYLES[index % len(LINE_STYLES)]


def shape_of(row: Row) -> shapely.Geometry:
    return shapely.from_wkb(bytes(row["geometry"]))


def new_figure(height_in: float) -> Figure:
    return Figure(figsize=(6.5, height_in), layout="constrained")


class Map:
    """Coordinates on the axes are km from the centre."""

    def __init__(self, connection: Connection, axes: Axes, centre: Place) -> None:
        self._connection, self.axes = connection, axes
        self._projection = Proj(proj="laea", lat_0=centre[0], lon_0=centre[1], ellps="GRS80", units="km")
        self._labelled: list[Place] = []
        axes.set(xticks=[], yticks=[], aspect="equal", facecolor="#dfeaf2")

    def project(self, latitude: Any, longitude: Any) -> Any:
        return self._projection(longitude, latitude)

    def _rings(self, shape: shapely.Geometry, whole: bool = True) -> list[np.ndarray]:
        rings = [np.array(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shape))]
        for ring in () if whole else rings:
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
        for outline in rows(
            self._connection,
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
                    PolyCollection(rings, facecolors=fill, edgecolors="#909090", linewidths=0.45),
                    autolim=False,
                )

    def contour(self, shape: shapely.Geometry, label: str, **style: Any) -> None:
        """Draw a contour and put it in the legend, if any of it is in view."""
        rings, (low, high) = (
            self._rings(shape, whole=False),
            zip(self.axes.get_xlim(), self.axes.get_ylim(), strict=True),
        )
        if any(((ring > low) & (ring < high)).all(axis=1).any() for ring in rings):
            self.axes.add_collection(LineCollection(rings, zorder=4, **style), autolim=False)
            self.axes.plot([], [], label=label, **style)

    def label(self, x: float, y: float, text: str, **style: Any) -> None:
        self._labelled.append((x, y))
        self.axes.annotate(
            text,
            (x, y),
            (4, 3),
            textcoords="offset points",
            path_effects=_HALO,
            zorder=7,
            clip_on=True,
            **style,
        )

    def station(self, place: Place, call_sign: str, marker: str = "^") -> None:
        x, y = self.project(*place)
        self.axes.plot(x, y, marker, color="black", markeredgecolor="white", markersize=8, zorder=6)
        self.label(x, y, call_sign, weight="bold")

    def towns(self, most: int, with_people: bool = False) -> None:
        """Label the largest towns in view that do not crowd one another."""
        towns = self._connection.sql(
            "SELECT town, population, latitude, longitude FROM towns ORDER BY population DESC, town_id"
        ).pl()
        xs, ys = self.project(towns["latitude"].to_numpy(), towns["longitude"].to_numpy())
        (left, right), (bottom, top) = self.axes.get_xlim(), self.axes.get_ylim()
        wide, tall = right - left, top - bottom
        in_view = (
            (xs > left + 0.02 * wide)
            & (xs < right - 0.14 * wide)
            & (ys > bottom + 0.1 * tall)
            & (ys < top - 0.05 * tall)
        )
        most += len(self._labelled)
        for k in np.flatnonzero(in_view).tolist():
            if all(abs(xs[k] - x) > 0.16 * wide or abs(ys[k] - y) > 0.04 * tall for x, y in self._labelled):
                self.axes.plot(xs[k], ys[k], "o", color="#444444", markersize=2.5, zorder=5)
                self.label(
                    xs[k],
                    ys[k],
                    towns["town"][k] + f" ({towns['population'][k]:,})" * with_people,
                    size=6.5,
                    color="#222222",
                )
                if len(self._labelled) == most:
                    return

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

    def finish(self, columns: int = 2) -> None:
        self.scale_bar()
        self.axes.set_xlabel(_CREDITS, size=5.5, color="#555555")
        if self.axes.get_legend_handles_labels()[0]:
            self.axes.figure.legend(
                *self.axes.get_legend_handles_labels(),
                loc="outside lower center",
                ncols=columns,
                frameon=False,
                handlelength=3,
            )


def map_around(connection: Connection, centre: Place, height_in: float = 5.2) -> tuple[Figure, Map]:
    figure = new_figure(height_in)
    return figure, Map(connection, figure.add_subplot(), centre)
