"""Maps of where a Class A station loses listeners, and of where it is protected."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from am_study import Row, Station
from exhibits.figures.drawing import Figure
from exhibits.figures.maps import Map, line_style, map_around, shape_of
from exhibits.station.figures import contours_of, transmitter_site
from exhibits.station.loss_areas import KEPT, LOST, PARTLY_LOST, cells_to_map, loss_areas, us_land
from exhibits.station.tables import StationTables
from exhibits.text.wording import figure

_HEIGHT_IN = 3.3
_ASPECT = 2.35
_MAX_TOWNS = 10
# A fall in the share of hours is shaded in the highest four of these steps that it reaches, in percentage points.
_STEPS_PCT = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 40)
_SHADES = ("#fde0c5", "#f8ad7d", "#e0603f", "#99201b")
_AREA_COLORS = {KEPT: "#a9d0e8", PARTLY_LOST: "#f4a582", LOST: "#b2182b"}


class ClassAMaps:
    """Draws one station's maps for one proposal. A method returns None if its map would be blank."""

    def __init__(self, tables: StationTables, station: Station, scenario: str) -> None:
        self._tables = tables
        self._station = station
        self._scenario = scenario
        self._site = transmitter_site(tables.run, station.facility_id)

    @cached_property
    def _land(self) -> shapely.Geometry:
        return us_land(self._tables.run)

    def _start(self, shapes: Sequence[shapely.Geometry]) -> tuple[Figure, Map]:
        drawing, view = map_around(self._tables.run, self._site, _HEIGHT_IN)
        view.frame([self._site], shapes, aspect=_ASPECT, least_km=60)
        view.station(self._site, self._station.call_sign, "s")
        view.towns(_MAX_TOWNS)
        return drawing, view

    def skywave_loss(self, interferers: Sequence[Row]) -> Figure | None:
        """Shade the fall in hours of clear reception, and mark the strongest new interferers."""
        cells = [
            cell
            for cell in self._tables.select("skywave_listening_maps", order="latitude, longitude")
            if cell["scenario"] == self._scenario
        ]
        falls_pct = np.round([100 * (cell["share_before"] - cell["share_after"]) for cell in cells], 6)
        steps_pct = [step for step in _STEPS_PCT if step <= falls_pct.max(initial=0)][-len(_SHADES) :]
        if not steps_pct:
            return None
        centers = np.array([(cell["longitude"], cell["latitude"]) for cell in cells])
        squares = shapely.box(*(centers - 0.5).T, *(centers + 0.5).T)
        land = self._land.simplify(0.02)
        areas = {}
        for low, high, color in zip(steps_pct, [*steps_pct[1:], np.inf], _SHADES, strict=False):
            parts = shapely.get_parts(
                shapely.union_all(squares[(falls_pct >= low) & (falls_pct < high)]) & land
            )
            span = f"{low:g} or more" if np.isinf(high) else f"{low:g} to {high:g}"
            areas[f"{span} percentage points", color] = shapely.MultiPolygon(
                [part for part in parts if part.area]
            )
        drawing, view = self._start(list(areas.values()))
        for (label, color), area in areas.items():
            view.area(area, label, facecolor=color)
        marked = [((row["latitude"], row["longitude"]), row["call_sign"]) for row in interferers]
        view.others(marked, "strongest new interferers", color="#08306b")
        view.finish(3)
        return drawing

    @cached_property
    def groundwave_cells(self) -> list[Row]:
        """The cells of nighttime primary service, or [] if the proposal does not reduce that service."""
        return cells_to_map(self._tables).get(self._scenario, [])

    def groundwave_loss(self) -> Figure | None:
        """Shade where nighttime primary service is kept and lost."""
        if not self.groundwave_cells:
            return None
        areas = loss_areas(self.groundwave_cells, self._land)
        drawing, view = self._start(list(areas.values()))
        for status, area in areas.items():
            view.area(area, status, facecolor=_AREA_COLORS[status])
        view.finish(3)
        return drawing

    def protected_contours(self, period: str) -> list[Row]:
        """Return the contours that today's rules and the proposal protect, at night or by day."""
        contours = contours_of(self._tables.run, self._station.facility_id, f"{period}_protected")
        return [row for row in contours if row["scenario"] in ("current", self._scenario)]

    def protection(self, period: str) -> Figure | None:
        contours = self.protected_contours(period)
        if not contours:
            return None
        drawing, view = self._start([shape_of(contour) for contour in contours])
        for contour in contours:
            title = self._tables.words.title(contour["scenario"])
            label = f"{title}: {figure(contour['level_mv_m'])} mV/m {contour['wave']}"
            view.contour(shape_of(contour), label, **line_style(0 if contour["scenario"] == "current" else 3))
        view.finish(2)
        return drawing
