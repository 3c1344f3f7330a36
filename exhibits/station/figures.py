"""The maps and the polar plot of one station's exhibit."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from am_study import Row, Run, Station
from exhibits.figures.drawing import Figure
from exhibits.figures.maps import Map, Place, line_style, map_around, new_figure, shape_of
from exhibits.station.loss_areas import KEPT, LOST, PARTLY_LOST, loss_areas, us_land
from exhibits.station.tables import StationTables
from exhibits.text.run_words import RunWords
from exhibits.text.spread import without_cases
from exhibits.text.wording import capitalized, figure, grouped, watts

CONTOURS = "(SELECT * REPLACE (ST_AsWKB(geometry) AS geometry) FROM contours)"
COMPASS_AXES = {"projection": "polar", "theta_direction": -1, "theta_offset": np.pi / 2}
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
        "held back by it today, and would gain",
    )
    view.towns(9)
    view.finish(2)
    return drawing


def protection_map(tables: StationTables, station: Station, class_a: Station) -> Figure:
    """Map a Class A station's protected contours, and the studied station's interfering contour in each scenario."""
    run = tables.run
    protected = contours_of(run, class_a.facility_id, "night_protected")
    interfering = contours_of(run, station.facility_id, "night_interfering")
    station_site, class_a_site = (transmitter_site(run, mapped.facility_id) for mapped in (station, class_a))
    drawing, view = map_around(run, station_site, 4.9)
    view.frame(
        [station_site, class_a_site], [shape_of(contour) for contour in protected + interfering], aspect=1.75
    )
    view.people()
    _draw_protected(view, protected, tables.words)
    for contour, names, index in distinct_contours(interfering, tables.words):
        label = (
            f"{station.call_sign} {figure(contour['level_mv_m'])} mV/m 10% skywave at "
            f"{watts(contour['power_w'])}: {names}"
        )
        view.contour(shape_of(contour), label, **line_style(index) | {"linewidth": 0.6})
    view.station(station_site, station.call_sign)
    view.station(class_a_site, class_a.call_sign, "s")
    view.towns(12)
    view.finish(1)
    return drawing


def service_map(tables: StationTables, station: Station, period: str) -> Figure:
    """Map a station's service contours. The station must have at least one contour in `period`."""
    contours = contours_of(tables.run, station.facility_id, f"{period}_service")
    site = transmitter_site(tables.run, station.facility_id, period)
    drawing, view = map_around(tables.run, site, 3.3)
    view.frame([site], [shape_of(contour) for contour in contours], aspect=2.4, least_km=25)
    view.people()
    for contour, names, index in distinct_contours(contours, tables.words):
        view.contour(shape_of(contour), f"{names}: {figure(contour['level_mv_m'])} mV/m", **line_style(index))
    view.station(site, station.call_sign)
    view.towns(18)
    view.finish(2)
    return drawing


def shade_prohibited(axes: Any, radiation: Row, outer_mv_m: float, color: str) -> np.ndarray:
    """Shade the radiation that a row of `night_radiation` prohibits, on polar axes.

    Returns the azimuths in radians, with north at both ends so that the curve closes.
    """
    allowed = np.array(radiation["allowed_by_azimuth_mv_m"], float)
    azimuths = np.radians(np.arange(len(allowed) + 1) * 360 / len(allowed))
    inner_mv_m = np.nan_to_num(allowed, nan=outer_mv_m).clip(max=outer_mv_m)
    style = {"step": "mid", "color": color, "linewidth": 0, "label": "prohibited"}
    axes.fill_between(
        azimuths, np.append(inner_mv_m, inner_mv_m[0]), np.full(len(azimuths), outer_mv_m), **style
    )
    axes.set_ylim(0, outer_mv_m)
    axes.grid(linewidth=0.3)
    return azimuths


def polar_plot(radiation: Sequence[Row], words: RunWords) -> Figure:
    """Plot the pattern at the permitted power and the radiation limits, with one panel for each scenario.

    The permitted power in each row must be greater than zero.
    """
    row_count = math.ceil(len(radiation) / 2)
    drawing = new_figure(2.55 * row_count + 0.3)
    for number, row in enumerate(radiation, 1):
        pattern = np.array(row["pattern_by_azimuth_mv_m"], float)
        axes: Any = drawing.add_subplot(row_count, 2, number, **COMPASS_AXES)
        azimuths = shade_prohibited(axes, row, 4 * pattern.max(), "#a6a6a6")
        axes.plot(
            azimuths, np.append(pattern, pattern[0]), color="black", label="pattern at the permitted power"
        )
        axes.set_title(words.title(row["scenario"]), size=9)
        axes.yaxis.get_major_locator().base.set_params(nbins=4)
        axes.tick_params(labelsize=6.5, pad=-1)
        # The scale goes between two spokes, and away from the pattern's nulls.
        axes.set_rlabel_position(np.degrees(azimuths[pattern.argmax()]) // 45 * 45 + 22.5)
        axes.yaxis.get_major_locator().base.set_params(prune="both")
    drawing.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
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
