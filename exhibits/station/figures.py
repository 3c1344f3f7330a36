"""A station's stored contours, and the maps of a Class A station's protection and losses."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from am_study import Row, Run, Station
from exhibits.figures.drawing import Figure
from exhibits.figures.maps import Map, Place, line_style, map_around, new_figure, shape_of
from exhibits.station.loss_areas import KEPT, LOST, PARTLY_LOST, loss_areas, us_land
from exhibits.station.tables import StationTables
from exhibits.text.run_words import RunWords
from exhibits.text.spread import without_cases
from exhibits.text.wording import capitalized, figure, grouped

CONTOURS = "(SELECT * REPLACE (ST_AsWKB(geometry) AS geometry) FROM contours)"
_AREA_STYLES: dict[str, dict[str, Any]] = {
    KEPT: {"facecolor": "#a9d0e8"},
    PARTLY_LOST: {"facecolor": "#f4a582"},
    LOST: {"facecolor": "#b2182b"},
}


def contours_of(run: Run, facility_id: int, kind: str | None = None) -> list[Row]:
    rows = StationTables(run, facility_id).select(CONTOURS)
    return sorted((row for row in rows if kind in (None, row["kind"])), key=lambda row: row["kind"])


def transmitter_site(run: Run, facility_id: int, period: str = "night") -> Place:
    """Return a station's transmitter site in `period`, or its site in another period if it has no such operation."""
    operation = StationTables(run, facility_id).select(
        "operations", order=f"period <> '{period}', period DESC"
    )[0]
    return operation["latitude"], operation["longitude"]


def distinct_contours(contours: Sequence[Row], words: RunWords) -> Iterator[tuple[Row, str, int]]:
    """Yield each distinct contour, the titles of the scenarios that share it, and the first scenario's index."""
    for identical in grouped(contours, lambda contour: bytes(contour["geometry"])).values():
        scenarios = [contour["scenario"] for contour in identical]
        names = (
            words.title(scenarios[0])
            if len(identical) == 1
            else words.under(scenarios, "and").removeprefix("under ")
        )
        yield identical[0], capitalized(names), words.scenarios.index(scenarios[0])


def _draw_protected(view: Map, contours: Sequence[Row], words: RunWords) -> None:
    for contour, names, index in distinct_contours(contours, words):
        label = f"{contour['call_sign']} {figure(contour['level_mv_m'])} mV/m {contour['wave']}: {names}"
        view.contour(shape_of(contour), label, **line_style(index))


def class_a_protection_map(tables: StationTables, station: Station, protected: Sequence[Row]) -> Figure:
    """Map a Class A station's protected contours, and the stations it limits that would gain under any proposal."""
    site = transmitter_site(tables.run, station.facility_id)
    gainers = {row["call_sign"]: row for row in tables.limited_stations_that_gain()}.values()
    drawing, view = map_around(tables.run, site, 2.85)
    view.frame([site], [shape_of(contour) for contour in protected], aspect=2.9)
    view.people()
    _draw_protected(view, protected, tables.words)
    view.station(site, station.call_sign, "s")
    view.others(
        [((row["latitude"], row["longitude"]), row["call_sign"]) for row in gainers],
        "stations that it limits today, and that would gain power",
    )
    view.towns(9)
    view.finish(2)
    return drawing


def loss_map(tables: StationTables, station: Station, cells: Mapping[str, Sequence[Row]]) -> Figure:
    """Map where a Class A station keeps and loses one nighttime service, with one panel for each scenario."""
    run = tables.run
    column_count = min(len(cells), 2)
    site = transmitter_site(run, station.facility_id)
    land = us_land(run)
    row_count = math.ceil(len(cells) / column_count)
    protected = contours_of(run, station.facility_id, "night_protected")
    drawing = new_figure(4.1 if column_count == 1 else 0.6 + 2.75 * row_count)
    views = []
    for number, (scenario, scenario_cells) in enumerate(cells.items(), 1):
        view = Map(run, drawing.add_subplot(row_count, column_count, number), site)
        areas = loss_areas(scenario_cells, land)
        view.frame([site], list(areas.values()), aspect=1.8 if column_count == 1 else 1.25, least_km=60)
        for status, area in areas.items():
            view.area(area, status, **_AREA_STYLES[status])
        for contour in (row for row in protected if row["scenario"] == scenario):
            view.contour(shape_of(contour), "the contour that the proposal protects", **line_style(0))
        before, after = (
            sum(cell[f"population_{when}"] for cell in scenario_cells) for when in ("before", "after")
        )
        lost = without_cases(before - after, "people")
        view.axes.set_title(f"{tables.words.title(scenario)}: lost by {lost}", size=8.5)
        view.station(site, station.call_sign, "s")
        view.towns(10 // column_count + 1)
        views.append(view)
    views[0].finish(3, *views[1:])
    return drawing
