"""A station's presunrise and postsunset powers, as one table of twelve months."""

import calendar

from exhibits.station.tables import StationTables
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.wording import (
    RULES,
    in_a_sentence,
    listed,
    one_tower_title,
    scenario_label,
    sentences,
    set_by,
)
from warehouse.store import Row

_POWERS = {"permitted_w": "W", "first_half_hour_w": "first half hour W"}


def _alike(months: list[Row]) -> list[tuple[list[str], list[Row]]]:
    """The scenarios that agree in every month, with their rows."""
    by_scenario: dict[str, list[Row]] = {}
    for row in months:
        by_scenario.setdefault(row["scenario"], []).append(row)
    groups: dict[object, tuple[list[str], list[Row]]] = {}
    for name, found in by_scenario.items():
        key = tuple((set_by(row), *(row[column] for column in _POWERS)) for row in found)
        groups.setdefault(key, ([], found))[0].append(name)
    return list(groups.values())


def _hours(row: Row) -> str | None:
    return row["start_local"] and f"{row['start_local']:%H:%M}-{row['end_local']:%H:%M}"


def _what_sets(period: str, groups: list[tuple[list[str], list[Row]]]) -> str:
    causes: dict[str, list[str]] = {}
    for names, found in groups:
        reasons = dict.fromkeys(set_by(row) for row in found if row["binding_rule"] != "no_period")
        causes.setdefault(listed(list(reasons), "or") or RULES["no_period"], []).extend(names)
    said = "; ".join(
        cause + f" ({listed([in_a_sentence(name) for name in names])})" * (len(causes) > 1)
        for cause, names in causes.items()
    )
    paragraph = groups[0][1][0]["paragraph"]
    return f"{period.capitalize()}{f', §73.99{paragraph}' if paragraph else ''}, is set by: {said}."


def twilight_year(tables: StationTables) -> tuple[Sheet, str]:
    """The table, and a note of what sets its powers. Scenarios that agree share a column."""
    found, notes = tables.twilight_rows(), []
    columns: dict[str, list[Cell]] = {"month": list(calendar.month_abbr[1:])}
    for period in ("presunrise", "postsunset"):
        if not (groups := _alike([row for row in found if row["period"] == period])):
            continue
        columns[f"{period}, local time"] = list(map(_hours, groups[0][1]))
        for names, months in groups:
            who = ", ".join(map(scenario_label, names)) if groups[1:] else "every scenario"
            for column, unit in _POWERS.items():
                if column == "permitted_w" or any(row[column] is not None for row in months):
                    columns[f"{period} {unit}: {who}"] = [row[column] for row in months]
        notes.append(_what_sets(period, groups))
    cells = list(map(list, zip(*columns.values(), strict=True))) if found else []
    title = one_tower_title("Presunrise and postsunset power", tables.unknown_arrays, "day")
    return Sheet(title, tuple(columns), cells, found), sentences(*notes)
