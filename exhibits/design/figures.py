"""The drawings of a designed array: its site plan, its pattern and its service contours."""

from collections.abc import Sequence
from typing import Any

from am_study import Row, Run
from exhibits.figures.drawing import Circle, Figure
from exhibits.figures.maps import line_style, map_around, new_figure, shape_of
from exhibits.station.figures import COMPASS_AXES, shade_prohibited, transmitter_site
from exhibits.text.wording import figure, watts


def site_plan(towers: Sequence[Row], radial_m: float) -> Figure:
    drawing = new_figure(3.3)
    axes = drawing.add_subplot(aspect="equal")
    for tower in towers:
        position = tower["east_m"], tower["north_m"]
        axes.add_patch(Circle(position, radial_m, facecolor="#2166ac14", edgecolor="#808080", linewidth=0.6))
        axes.plot(*position, "^", color="black", markersize=7)
        axes.annotate(str(tower["tower"]), position, (6, 3), textcoords="offset points", weight="bold")
    axes.annotate(
        "true north",
        (0.06, 0.96),
        (0.06, 0.78),
        "axes fraction",
        ha="center",
        arrowprops={"arrowstyle": "->"},
    )
    axes.set(xlabel="meters east", ylabel="meters north", adjustable="datalim")
    axes.margins(0.06)
    axes.grid(linewidth=0.3)
    return drawing


def pattern_in_limits(radiation: Row, pattern: Sequence[Row], height_in: float) -> Figure:
    drawing = new_figure(height_in)
    horizontal = [row for row in pattern if row["elevation_deg"] == 0]
    axes: Any = drawing.add_subplot(**COMPASS_AXES)
    azimuths = shade_prohibited(
        axes, radiation, 1.35 * max(row["standard_mv_m"] for row in horizontal), "#bdbdbd"
    )
    closed = [*horizontal, horizontal[0]]
    axes.plot(azimuths, [row["standard_mv_m"] for row in closed], color="black", label="standard pattern")
    theoretical = [row["theoretical_mv_m"] for row in closed]
    axes.plot(
        azimuths, theoretical, color="#2166ac", linestyle="--", linewidth=0.9, label="theoretical pattern"
    )
    axes.set_rlabel_position(
        max(horizontal, key=lambda row: row["standard_mv_m"])["azimuth_deg"] // 30 * 30 + 15
    )
    axes.set_thetagrids(range(0, 360, 30))
    drawing.legend(loc="outside lower center", ncols=3, frameon=False)
    return drawing


def service_before_and_after(run: Run, answer: Row, contours: Sequence[Row]) -> Figure:
    site = transmitter_site(run, answer["facility_id"])
    drawing, view = map_around(run, site, 4.0)
    view.frame([site], [shape_of(contour) for contour in contours], aspect=1.8, least_km=20)
    view.people()
    for contour in contours:
        label = f"{contour['kind']}: {figure(contour['level_mv_m'])} mV/m at {watts(contour['power_w'])}"
        view.contour(shape_of(contour), label, **line_style(0 if contour["kind"] == "design" else 2))
    view.station(site, answer["call_sign"])
    view.towns(14)
    view.finish()
    return drawing
