"""The maps and the polar plot of one station's exhibit."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from exhibits.figures.drawing import Figure
from exhibits.figures.maps import Map, Place, line_style, map_around, new_figure, shape_of
from exhibits.station.loss_areas import KEPT, LOST, PARTLY_LOST, loss_areas, us_land
from exhibits.station.tables import StationTables
from exhibits.text.cases import without_cases
from exhibits.text.wording import figure, scenario_label, watts
from warehouse.store import Connection, Row

CONTOURS = "(SELECT * REPLACE (ST_AsWKB(geometry) AS geometry) FROM contours)"
_AREAS: dict[str, dict[str, Any]] = {
    KEPT: {"facecolor": "#a9d0e8"},
    PARTLY_LOST: {"facecolor": "#f4a582"},
    LOST: {"facecolor": "#b2182b"},
}


def contours_of(connection: Connection, facility_id: int, kind: str | None = None) -> list[Row]:
    found = StationTables(connection, facility_id).select(CONTOURS)
    return sorted((row for row in found if kind in (None, row["kind"])), key=lambda row: row["kind"])


def night_site(connection: Connection, facility_id: int, period: str = "night") -> Place:
    operation = StationTables(connection, facility_id).select(
        "operations", order=f"period <> '{period}', period DESC"
    )[0]
    return operation["latitude"], operation["longitude"]


def distinct_contours(contours: Sequence[Row]) -> Iterator[tuple[Row, str]]:
    """Each different contour once, with the scenarios that share it."""
    alike: dict[bytes, list[Row]] = {}
    for contour in contours:
        alike.setdefault(bytes(contour["geometry"]), []).append(contour)
    for same in alike.values():
        yield same[0], ", ".join(scenario_label(contour["scenario"]) for contour in same)


def _distinct(contours: Sequence[Row], scenarios: Sequence[str]) -> Iterator[tuple[Row, str, dict[str, Any]]]:
    for contour, names in distinct_contours(contours):
        yield contour, names, line_style(scenarios.index(contour["scenario"]))


def _draw_protected(view: Map, contours: Sequence[Row], scenarios: Sequence[str]) -> None:
    for contour, names, style in _distinct(contours, scenarios):
        view.contour(
            shape_of(contour),
            f"{contour['call_sign']} {figure(contour['level_mv_m'])} mV/m {contour['wave']}: {names}",
            **style,
        )


def protection_map(connection: Connection, station: Row, class_a: Row, scenarios: Sequence[str]) -> Figure:
    """The Class A's protected contours, and the station's interfering contour under each scenario."""
    protected = contours_of(connection, class_a["facility_id"], "night_protected")
    interfering = contours_of(connection, station["facility_id"], "night_interfering")
    own, theirs = (night_site(connection, each["facility_id"]) for each in (station, class_a))
    drawing, view = map_around(connection, own, 4.9)
    view.frame([own, theirs], [shape_of(contour) for contour in protected + interfering], aspect=1.75)
    _draw_protected(view, protected, scenarios)
    for contour, names, style in _distinct(interfering, scenarios):
        label = (
            f"{station['call_sign']} {figure(contour['level_mv_m'])} mV/m 10% skywave at "
            f"{watts(contour['power_w'])}: {names}"
        )
        view.contour(shape_of(contour), label, **style | {"linewidth": 0.6})
    view.station(own, station["call_sign"])
    view.station(theirs, class_a["call_sign"], "s")
    view.towns(12)
    view.finish(1)
    return drawing


def service_map(connection: Connection, station: Row, period: str, scenarios: Sequence[str]) -> Figure | None:
    contours, site = (
        contours_of(connection, station["facility_id"], f"{period}_service"),
        night_site(connection, station["facility_id"], period),
    )
    if not contours:
        return None
    drawing, view = map_around(connection, site, 4.3)
    view.frame([site], [shape_of(contour) for contour in contours], aspect=1.8, least_km=20)
    for contour, names, style in _distinct(contours, scenarios):
        view.contour(
            shape_of(contour),
            f"{figure(contour['level_mv_m'])} mV/m at {watts(contour['power_w'])}: {names}",
            **style,
        )
    view.station(site, station["call_sign"])
    view.towns(18, with_people=True)
    view.finish(1)
    return drawing


def polar_plot(radiation: Sequence[Row]) -> Figure:
    """A panel a scenario: the pattern at the permitted power, and the limit in each direction."""
    lines = -(-len(radiation) // 2)
    drawing = new_figure(2.55 * lines + 0.3)
    for k, row in enumerate(radiation, 1):
        allowed, pattern = (
            np.array(row[f"{name}_by_azimuth_mv_m"], float) for name in ("allowed", "pattern")
        )
        azimuths = np.radians(np.arange(len(allowed) + 1) * 360 / len(allowed))
        axes: Any = drawing.add_subplot(
            lines, 2, k, projection="polar", theta_direction=-1, theta_offset=np.pi / 2
        )
        outer = 4 * (pattern.max() or 1.0)
        axes.bar(
            azimuths[:-1],
            np.nan_to_num(outer - allowed).clip(0),
            azimuths[1],
            np.nan_to_num(allowed),
            color="#a6a6a6",
            label="prohibited",
        )
        axes.plot(
            azimuths, np.append(pattern, pattern[0]), color="black", label="pattern at the permitted power"
        )
        axes.set_ylim(0, outer)
        axes.set_title(scenario_label(row["scenario"]) + ": no power permitted" * (not pattern.any()), size=9)
        axes.yaxis.get_major_locator().base.set_params(nbins=4)
        axes.tick_params(labelsize=6.5, pad=-1)
        axes.grid(linewidth=0.3)
        # The scale goes between two spokes, and away from the pattern's nulls.
        axes.set_rlabel_position(np.degrees(azimuths[pattern.argmax()]) // 45 * 45 + 22.5)
        axes.yaxis.get_major_locator().base.set_params(prune="both")
    drawing.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return drawing


def loss_map(connection: Connection, station: Row, cells: Mapping[str, Sequence[Row]]) -> Figure:
    """Where one of a Class A's night services is kept and lost: a panel for the cells of each scenario."""
    site, land, across = (
        night_site(connection, station["facility_id"]),
        us_land(connection),
        min(len(cells), 2),
    )
    down = -(-len(cells) // across)
    drawing, views = new_figure(4.1 if across == 1 else 0.6 + 2.75 * down), []
    for k, (scenario, found) in enumerate(cells.items(), 1):
        view, areas = Map(connection, drawing.add_subplot(down, across, k), site), loss_areas(found, land)
        view.frame([site], list(areas.values()), aspect=1.8 if across == 1 else 1.25, least_km=60)
        for fate, area in areas.items():
            view.area(area, fate, **_AREAS[fate])
        before, after = (sum(cell[f"population_{when}"] for cell in found) for when in ("before", "after"))
        lost = without_cases(before - after, "people").span
        view.axes.set_title(f"{scenario_label(scenario)}: lost by {lost}", size=8.5)
        view.station(site, station["call_sign"], "s")
        view.towns(10 // across + 1)
        views.append(view)
    views[0].finish(3, *views[1:])
    return drawing
