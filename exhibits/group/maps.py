"""A group's map: the contours and skywave losses of Class A stations, or else each station marked by what changes."""

import numpy as np
import shapely

from exhibits.figures.drawing import Figure
from exhibits.figures.maps import Place, line_style, map_around, shape_of
from exhibits.group.members import GAINS_POWER, Group, Member
from exhibits.station.figures import CONTOURS
from exhibits.station.loss_areas import us_land
from exhibits.text.wording import PERIODS, grouped

# The shade for a fall in the share of hours that reaches each number of percentage points.
_SHADES = {1: "#fde0c5", 5: "#f8ad7d", 10: "#e0603f", 20: "#99201b"}
_NIGHT_GAIN = "gains nighttime power"
_DAY_GAIN = "gains daytime power only"
_LOSS = "gains no power, and loses listeners"
_SINGLE_TOWER = "changes, but is modeled as a single tower"
_NO_CHANGE = "no change"
_MARKERS = {
    _NIGHT_GAIN: ("^", "#1b7837"),
    _DAY_GAIN: ("D", "#2166ac"),
    _LOSS: ("v", "#b2182b"),
    _SINGLE_TOWER: ("X", "#777777"),
    _NO_CHANGE: (".", "#555555"),
}
_MAX_FULLY_LABELED = 20


def _site(member: Member) -> Place:
    return member.station.latitude, member.station.longitude


def _middle(members: list[Member]) -> Place:
    """Return the median site, which is not thrown off by a station across the date line."""
    latitude, longitude = np.median([_site(member) for member in members], axis=0)
    return float(latitude), float(longitude)


def _category(member: Member) -> str:
    for period, category in (("night", _NIGHT_GAIN), ("day", _DAY_GAIN)):
        if member.value(period, GAINS_POWER):
            return _SINGLE_TOWER if member.is_single_tower(period) else category
    changed = [period for period in PERIODS if period != "critical_hours" and member.changes_in(period)]
    if not changed:
        return _NO_CHANGE
    return _SINGLE_TOWER if all(map(member.is_single_tower, changed)) else _LOSS


def stations_map(group: Group) -> Figure | None:
    """Mark each station by what changes for it at night or by day. Return None if nothing does."""
    by_category = grouped(group.members, _category)
    changing = [member for member in group.members if _category(member) != _NO_CHANGE]
    if not changing:
        return None
    framed = group.members if group.scope.state else changing
    drawing, view = map_around(group.run, _middle(framed), 4.2)
    view.frame(list(map(_site, framed)), aspect=1.75, least_km=150)
    is_crowded = len(group.members) > _MAX_FULLY_LABELED
    for category, style in _MARKERS.items():
        is_labeled = not is_crowded or category not in (_SINGLE_TOWER, _NO_CHANGE)
        marks = [
            (_site(each), each.call_sign if is_labeled else "") for each in by_category.get(category, ())
        ]
        view.others(marks, category, *style)
    view.towns(8)
    view.finish(3)
    return drawing


def _skywave_losses(group: Group, members: list[Member]) -> dict[int, shapely.Geometry]:
    """Return the area of each shade. A map cell takes the largest fall of any of the stations."""
    falls_pct: dict[tuple[float, float], float] = {}
    for member in members:
        for cell in member.tables.select("skywave_listening_maps", order="latitude, longitude"):
            if cell["scenario"] == group.scenario:
                center = cell["longitude"], cell["latitude"]
                fall_pct = round(100 * (cell["share_before"] - cell["share_after"]), 6)
                falls_pct[center] = max(fall_pct, falls_pct.get(center, 0))
    by_step = grouped(
        falls_pct, lambda center: max((step for step in _SHADES if step <= falls_pct[center]), default=0)
    )
    land = us_land(group.run).simplify(0.02)
    areas = {}
    for step in sorted(set(by_step) - {0}):
        centers = np.array(by_step[step])
        squares = shapely.union_all(shapely.box(*(centers - 0.5).T, *(centers + 0.5).T))
        areas[step] = shapely.MultiPolygon([part for part in shapely.get_parts(squares & land) if part.area])
    return areas


def class_a_map(group: Group) -> Figure | None:
    """Draw the protected contours and skywave losses of the stations with known antennas, or return None."""
    members = group.known("night")
    contours = [
        row
        for member in members
        for row in member.tables.select(CONTOURS, "kind = 'night_protected'")
        if row["scenario"] in ("current", group.scenario)
    ]
    if not contours:
        return None
    areas = _skywave_losses(group, members)
    drawing, view = map_around(group.run, _middle(members), 4.2)
    view.frame(list(map(_site, members)), [*map(shape_of, contours), *areas.values()], aspect=1.85)
    next_steps = dict(zip(_SHADES, list(_SHADES)[1:], strict=False))
    for step, area in areas.items():
        span = f"{step} to {next_steps[step]}" if step in next_steps else f"{step} or more"
        view.area(area, f"{span} percentage points", facecolor=_SHADES[step])
    for contour in contours:
        is_today = contour["scenario"] == "current"
        style = line_style(0) | {"linewidth": 0.9} if is_today else line_style(2) | {"linestyle": "-"}
        view.contour(shape_of(contour), f"protected {'today' if is_today else group.under}", **style)
    for member in members:
        view.station(_site(member), member.call_sign, ".")
    view.towns(8)
    view.finish(3)
    return drawing
