"""The maps and the polar plot of one station's exhibit."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from exhibits.maps import Map, Place, line_style, map_around, new_figure, shape_of
from exhibits.station_tables import StationTables
from exhibits.wording import figure, scenario_label, watts
from warehouse.store import Connection, Row

_CELL_MARKS: dict[tuple[str, bool], dict[str, Any]] = {
    ("secondary", False): {"marker": ".", "s": 16, "color": "#9ecae1"},
    ("primary", False): {"marker": "s", "s": 6, "color": "#a0a0a0"},
    ("secondary", True): {"marker": "x", "s": 9, "color": "#b2182b"},
    ("primary", True): {"marker": "D", "s": 11, "color": "black"},
}


def contours_of(connection: Connection, facility_id: int, kind: str | None = None) -> list[Row]:
    source = "(SELECT * REPLACE (ST_AsWKB(geometry) AS geometry) FROM contours ORDER BY kind)"
    found = StationTables(connection, facility_id).select(source)
    return sorted((row for row in found if kind in (None, row["kind"])), key=lambda row: row["kind"])


def night_site(connection: Connection, facility_id: int, period: str = "night") -> Place:
    operation = StationTables(connection, facility_id).select(
        "operations", order=f"period <> '{period}', period DESC"
    )[0]
    return operation["latitude"], operation["longitude"]


def _distinct(contours: Sequence[Row], scenarios: Sequence[str]) -> Iterator[tuple[Row, str, dict[str, Any]]]:
    """Each different contour once, with the scenarios that share it and the first one's line style."""
    alike: dict[bytes, list[Row]] = {}
    for contour in contours:
        alike.setdefault(bytes(contour["geometry"]), []).append(contour)
    for same in alike.values():
        yield (
            same[0],
            ", ".join(scenario_label(c["scenario"]) for c in same),
            line_style(scenarios.index(same[0]["scenario"])),
        )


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
    drawing, view = map_around(connection, site)
    view.frame([site], [shape_of(contour) for contour in contours], least_km=20)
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
    drawing = new_figure(2.9 * lines + 0.3)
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
    drawing.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return drawing


def loss_map(connection: Connection, station: Row, scenario: str, scenarios: Sequence[str]) -> Figure:
    """Where a Class A's night service is kept and lost under one scenario."""
    tables, site = (
        StationTables(connection, station["facility_id"]),
        night_site(connection, station["facility_id"]),
    )
    cells = [
        c for c in tables.select("class_a_cells", order="latitude, longitude") if c["scenario"] == scenario
    ]
    contours = [
        c
        for c in contours_of(connection, station["facility_id"], "night_protected")
        if c["scenario"] in ("current", scenario)
    ]
    drawing, view = map_around(connection, site, 4.2)
    view.frame([site, *((c["latitude"], c["longitude"]) for c in cells)], aspect=1.8, least_km=100)
    for (service, is_lost), style in _CELL_MARKS.items():
        found = [
            c
            for c in cells
            if c["service"] == service and (c["population_after"] < c["population_before"]) == is_lost
        ]
        if found:
            x, y = view.project([c["latitude"] for c in found], [c["longitude"] for c in found])
            label = f"{service} service {'lost, wholly or in part' if is_lost else 'kept'}"
            view.axes.scatter(
                x,
                y,
                label=label,
                linewidths=0.6 * (style["marker"] == "x"),
                zorder=3,
                rasterized=True,
                **style,
            )
    _draw_protected(view, contours, scenarios)
    view.station(site, station["call_sign"], "s")
    view.towns(10)
    view.finish()
    return drawing
