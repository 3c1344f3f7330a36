"""A station's presunrise and postsunset powers, as one table of twelve months."""

import calendar

from am_study import Row
from am_study.wording import listed
from exhibits.station.tables import StationTables, local_hours
from exhibits.text.paragraphs import sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import grouped, sentences, single_tower_title

_POWER_COLUMNS = {"usable_w": "power", "first_half_hour_w": "power in the first half hour"}


def _cause(row: Row, words: RunWords) -> str:
    return "its nighttime power" if (row["usable_w"] or 0) > (row["permitted_w"] or 0) else words.set_by(row)


def _group_scenarios(months: list[Row], words: RunWords) -> list[tuple[list[str], list[Row]]]:
    """Group the scenarios that agree in every month, and return each group's names and rows."""
    by_scenario = grouped(months, lambda row: row["scenario"])

    def monthly_results(name: str) -> tuple[object, ...]:
        return tuple(
            (_cause(row, words), *(row[column] for column in _POWER_COLUMNS)) for row in by_scenario[name]
        )

    return [(names, by_scenario[names[0]]) for names in grouped(by_scenario, monthly_results).values()]


def _limits_note(period: str, groups: list[tuple[list[str], list[Row]]], words: RunWords) -> str:
    causes: dict[str, list[str]] = {}
    for names, rows in groups:
        reasons = dict.fromkeys(_cause(row, words) for row in rows if row["binding_rule"] != "no_period")
        causes.setdefault(listed(list(reasons), "or") or words.label("no_period"), []).extend(names)
    return sentence(
        "note.twilight",
        period=period,
        paragraph=groups[0][1][0]["paragraph"],
        causes=[(cause, words.under(names, "and")) for cause, names in causes.items()],
    )


def twilight_year(tables: StationTables) -> tuple[ResultSheet, str]:
    """Return the table, and a note on what limits the powers. Scenarios that agree share a column."""
    rows = tables.twilight_rows()
    notes = []
    columns: dict[str, list[Cell]] = {"Month": list(calendar.month_abbr[1:])}
    for period in ("presunrise", "postsunset"):
        groups = _group_scenarios([row for row in rows if row["period"] == period], tables.words)
        if not groups:
            continue
        columns[f"{period.capitalize()} hours (local time)"] = list(map(local_hours, groups[0][1]))
        for names, months in groups:
            under = f" {tables.words.under(names, 'and')}" if len(groups) > 1 else ""
            for column, quantity in _POWER_COLUMNS.items():
                if column == "usable_w" or any(row[column] is not None for row in months):
                    columns[f"{period.capitalize()} {quantity}{under} (W)"] = [row[column] for row in months]
        notes.append(_limits_note(period, groups, tables.words))
    has_power = any(row["usable_w"] for row in rows)
    cells = list(map(list, zip(*columns.values(), strict=True))) if has_power else []
    title = single_tower_title("Presunrise and postsunset power", tables.unknown_arrays, "day")
    return ResultSheet(title, tuple(columns), cells, rows), sentences(*notes)
