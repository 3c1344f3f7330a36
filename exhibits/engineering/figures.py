"""The statement's drawings: the protection map, the service map, the pattern and the site plan."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from am_study import Row
from am_study.one_station.allocation import Allocation
from exhibits.engineering.protection_tables import Line
from exhibits.engineering.subject import Subject
from exhibits.figures.drawing import Circle, Figure
from exhibits.figures.maps import Place, line_style, map_around, new_figure, shape_of
from exhibits.station.figures import transmitter_site
from exhibits.text.wording import figure

_STATIONS_FRAMED = 3
_PROTECTED_COLOR = "#555555"
# The pattern always labels the lowest few limits, and then any others that nearly apply.
_MIN_LABELS = 6
_MAX_LABELS = 14
_LABEL_SPACING_DEG = 19.0


def _site(subject: Subject, line: Line) -> Place:
    """Return a protected station's site, or the protected point if it has no license."""
    facility_id = line.protection.facility_id
    if facility_id is None or line.protection.rule == "permit":
        return line.protection.point
    return transmitter_site(subject.run, facility_id)


def protection_map(subject: Subject, night: Allocation, lines: Sequence[Line]) -> Figure:
    """Map the protected stations and contours, and the proposed antenna's interfering contours."""
    site = night.operation.latitude, night.operation.longitude
    names = {id(line.protection): line.station.call_sign for line in lines}
    shapes = [shape for shape in night.shapes if id(shape.protection) in names]
    near = [line for line in lines if line.protection.is_near]
    framed = [line.protection.point for line in (*near, *lines[:_STATIONS_FRAMED])]
    # The other interfering contours can be thousands of kilometers wide, and matter only where they meet a limit.
    framed_shapes = [
        shape.geometry
        for shape in shapes
        if (shape.kind == "protected" and shape.protection.is_near)
        or (shape.kind == "interfering" and shape.protection is lines[0].protection)
    ]
    drawing, view = map_around(subject.run, site, 5.0)
    view.frame([site, *framed], framed_shapes, aspect=1.6, least_km=60)
    interfering_count = 0
    for shape in shapes:
        name = names[id(shape.protection)]
        if shape.kind == "interfering":
            interfering_count += 1
            label = f"{subject.call} {figure(1000 * shape.level_mv_m)} µV/m {shape.wave} (limit at {name})"
            view.contour(shape.geometry, label, **line_style(interfering_count + 1))
        elif shape.kind == "boundary":
            view.dots(shape.geometry, "edge of an area that a treaty protects", _PROTECTED_COLOR)
        else:
            label = f"protected {figure(shape.level_mv_m)} mV/m {shape.wave} contour"
            style = {"linestyle": "-" if shape.wave == "groundwave" else ":", "linewidth": 1.0}
            view.contour(shape.geometry, label, color="black", **style)
    view.radials([line.protection.point for line in near], "path to a limiting point")
    view.station(site, subject.call)
    by_station = {line.protection.facility_id: line for line in reversed(lines)}
    stations = sorted(by_station.values(), key=lambda line: line.number)
    view.others(
        [(_site(subject, line), f"{line.station.call_sign} ({line.number})") for line in stations],
        "protected station",
        marker="s",
    )
    view.towns(8)
    view.finish(2)
    return drawing


def service_map(subject: Subject, site: Place, contours: Sequence[tuple[str, Row]]) -> Figure:
    """Map some service contours, each with its label. The proposed contour is first."""
    drawing, view = map_around(subject.run, site, 4.2)
    view.frame([site], [shape_of(contour) for _, contour in contours], aspect=1.85, least_km=12)
    view.people()
    for index, (label, contour) in enumerate(contours):
        view.contour(shape_of(contour), label, **line_style(2 * index))
    view.station(site, subject.call)
    view.towns(14)
    view.finish(2)
    return drawing


def _spread(azimuths_deg: Sequence[float]) -> list[float]:
    """Move ascending azimuths apart until there is room for a label at each."""
    spread_deg = list(azimuths_deg)
    for _ in range(200):
        for one, other in pairwise([*range(len(spread_deg)), 0]):
            gap_deg = spread_deg[other] - spread_deg[one] + (360 if other <= one else 0)
            shift_deg = max(_LABEL_SPACING_DEG - gap_deg, 0) / 2
            spread_deg[one] -= shift_deg
            spread_deg[other] += shift_deg
    return spread_deg


def _label_limits(axes: Any, night: Allocation, lines: Sequence[Line], outer_mv_m: float) -> None:
    """Draw a line toward each limiting station, with its name and margin outside the plot."""
    chosen = [
        line
        for index, line in enumerate(lines[:_MAX_LABELS])
        if index < _MIN_LABELS or line.protection.is_near
    ]
    by_azimuth = sorted(
        ((line.protection.path.azimuth_deg, line) for line in chosen if line.protection.path),
        key=lambda pair: pair[0],
    )
    for (azimuth_deg, line), label_deg in zip(
        by_azimuth, _spread([pair[0] for pair in by_azimuth]), strict=True
    ):
        is_near = line.protection.is_near
        color = "#b2182b" if is_near else "#555555"
        azimuth, label = np.radians([azimuth_deg, label_deg])
        field_mv_m = float(night.antenna.field_mv_m(azimuth_deg))
        axes.plot(
            [azimuth, azimuth, label],
            [field_mv_m, outer_mv_m, 1.08 * outer_mv_m],
            color=color,
            linewidth=1.0 if is_near else 0.5,
            clip_on=False,
        )
        axes.text(
            label,
            1.21 * outer_mv_m,
            f"{line.station.call_sign} ({line.number})\n{azimuth_deg:.1f}°\n{line.protection.margin_db:.2f} dB",
            ha="center",
            va="center",
            size=7,
            color=color,
            weight="bold" if is_near else "normal",
            bbox={"facecolor": "white", "linewidth": 0, "pad": 0.5},
        )


def pattern_plot(night: Allocation, lines: Sequence[Line]) -> Figure:
    """Plot the horizontal plane pattern on a full page."""
    antenna = night.antenna
    drawing = Figure(figsize=(6.5, 7.0))
    axes: Any = drawing.add_axes(
        (0.15, 0.19, 0.7, 0.7 * 6.5 / 7.0), projection="polar", theta_direction=-1, theta_offset=np.pi / 2
    )
    azimuths_deg = np.arange(0, 360.1, 0.5)
    fields_mv_m = antenna.field_mv_m(azimuths_deg)
    outer_mv_m = (1.2 if antenna.is_array else 1.5) * fields_mv_m.max()
    axes.plot(np.radians(azimuths_deg), fields_mv_m, color="black", linewidth=1.5, label="standard pattern")
    if antenna.has_standard_pattern:
        theoretical_mv_m = antenna.theoretical_mv_m(azimuths_deg)
        style = {"color": "#2166ac", "linestyle": "--", "linewidth": 0.9, "label": "theoretical pattern"}
        axes.plot(np.radians(azimuths_deg), theoretical_mv_m, **style)
    _label_limits(axes, night, lines, outer_mv_m)
    axes.set_ylim(0, outer_mv_m)
    # The azimuth scale is inside the rim, which leaves the outside free for the stations' names.
    axes.set_thetagrids(range(0, 360, 10), [f"{deg}°" if deg % 30 == 0 else "" for deg in range(0, 360, 10)])
    axes.tick_params(axis="x", pad=-19, labelsize=7)
    axes.tick_params(axis="y", labelsize=7)
    axes.set_yticks([tick for tick in axes.get_yticks() if 0 < tick < 0.9 * outer_mv_m])
    axes.set_rlabel_position(azimuths_deg[fields_mv_m.argmax()] // 30 * 30 + 15)
    axes.grid(linewidth=0.3)
    if antenna.has_standard_pattern:
        drawing.legend(loc="lower center", ncols=2, frameon=False)
    return drawing


def site_plan(night: Allocation) -> Figure:
    """Draw each tower with its quarter-wave ground system."""
    drawing = new_figure(3.3)
    axes = drawing.add_subplot(aspect="equal")
    radial_m = 90 * night.meters_per_degree
    for number, position_rad in enumerate(night.antenna.positions_rad, 1):
        north_m, east_m = np.degrees([position_rad.real, position_rad.imag]) * night.meters_per_degree
        axes.add_patch(
            Circle((east_m, north_m), radial_m, facecolor="#2166ac14", edgecolor="#808080", linewidth=0.6)
        )
        axes.plot(east_m, north_m, "^", color="black", markersize=7)
        axes.annotate(str(number), (east_m, north_m), (6, 3), textcoords="offset points", weight="bold")
    axes.annotate(
        "True north",
        (0.06, 0.96),
        (0.06, 0.78),
        "axes fraction",
        ha="center",
        arrowprops={"arrowstyle": "->"},
    )
    axes.set(xlabel="Meters east", ylabel="Meters north", adjustable="datalim")
    axes.margins(0.06)
    axes.grid(linewidth=0.3)
    return drawing
