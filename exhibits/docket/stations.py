"""The docket exhibit's lists of stations. Stations with known antennas always come first."""

from collections.abc import Sequence
from functools import partial

from am_study import Row
from exhibits.decision.names import short_title
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import sentence
from exhibits.text.places import town_name
from exhibits.text.rounding import people_cell
from exhibits.text.sheet import Cell, ColumnSpec, ResultSheet, sheet
from exhibits.text.wording import WHEN, grouped

MAX_RANKED_ROWS = 10
# For each change: the column that has today's figure, its heading, and the first word of the change's heading.
_CHANGES = {
    "people_gained": ("people_served_today", "Served today", "Gained"),
    "people_lost": ("people_served_today", "Served today", "Lost"),
    "skywave_listeners_lost": ("skywave_listeners_today", "Listeners today", "Lost"),
}


def _stations(docket: Docket, period: str = "night") -> list[Row]:
    """Return a row for each station. Its `under` has the station's changes, by proposal."""
    rows = (row for row in docket.answers["changes_by_station"] if row["period"] == period)
    return [
        each[0] | {"under": {row["scenario"]: row for row in each}}
        for each in grouped(rows, lambda row: row["facility_id"]).values()
    ]


def _value(scenario: str, column: str, station: Row) -> float | None:
    value: float | None = station["under"][scenario][column]
    return value


def _people(scenario: str, column: str, station: Row) -> Cell:
    return people_cell(_value(scenario, column, station))


def _ranked(docket: Docket, stations: Sequence[Row], column: str) -> tuple[list[Row], str]:
    """Sort stations by a column, under the proposal that makes its total largest. Return that proposal too."""
    outlook = docket.outlook
    ranked_by = outlook.most_affecting(lambda name: sum(_value(name, column, each) or 0 for each in stations))

    def rank(station: Row) -> tuple[bool, list[float], str]:
        figures = [-(_value(name, column, station) or 0) for name in (ranked_by, *outlook.proposals)]
        return not station["antenna_known"], figures, station["call_sign"]

    return sorted(stations, key=rank), ranked_by


def station_columns(stations: Sequence[Row]) -> dict[str, ColumnSpec]:
    """Return the columns that identify a station. One marks the single-tower models, if the list has any."""
    columns: dict[str, ColumnSpec] = {
        "Station": "call_sign",
        "kHz": lambda station: str(station["frequency_khz"]),
        "Community": lambda station: ", ".join(filter(None, (town_name(station["city"]), station["state"]))),
    }
    if not all(station["antenna_known"] for station in stations):
        columns["Modeled as a single tower"] = lambda station: not station["antenna_known"]
    return columns


def _changed(docket: Docket, column: str) -> tuple[list[Row], str]:
    stations = [each for each in _stations(docket) if any(row[column] for row in each["under"].values())]
    return _ranked(docket, stations, column)


def _change_sheet(docket: Docket, title: str, stations: Sequence[Row], column: str) -> ResultSheet:
    today_column, today_heading, word = _CHANGES[column]
    columns = station_columns(stations)
    columns[today_heading] = lambda station: people_cell(station[today_column])
    for name in docket.outlook.proposals:
        columns[f"{word}, {short_title(docket.words.title(name))}"] = partial(_people, name, column)
    return sheet(title, stations, columns)


def most_affected(docket: Docket, column: str, title: str) -> tuple[ResultSheet, str]:
    """Tabulate the stations with known antennas that have the largest nighttime change. Return its note too."""
    stations, ranked_by = _changed(docket, column)
    known = [station for station in stations if station["antenna_known"]]
    note = sentence(
        "note.ranked",
        under=docket.words.under([ranked_by]),
        shown=min(len(known), MAX_RANKED_ROWS),
        known=len(known),
        single_towers=len(stations) - len(known),
    )
    return _change_sheet(docket, title, known[:MAX_RANKED_ROWS], column), note


def skywave_losses(docket: Docket) -> tuple[ResultSheet, str]:
    """List every station that would lose skywave listeners, unless `most_affected` already shows them all."""
    column = "skywave_listeners_lost"
    stations, ranked_by = _changed(docket, column)
    if len(stations) <= MAX_RANKED_ROWS and all(station["antenna_known"] for station in stations):
        stations = []
    title = "Class A stations that would lose skywave listeners in an average nighttime hour"
    table = _change_sheet(docket, title, stations, column).with_caveats("prediction")
    return table, sentence("note.sorted", figure=f"the loss {docket.words.under([ranked_by])}")


def night_gains(docket: Docket) -> tuple[ResultSheet, str]:
    """List the stations that would gain nighttime power under any proposal."""
    gaining = [each for each in _stations(docket) if any(row["gains"] for row in each["under"].values())]
    stations, ranked_by = _ranked(docket, gaining, "allowed_w")
    columns = station_columns(stations) | {"Allowed today (W)": "allowed_today_w"}
    for name in docket.outlook.proposals:
        columns[f"{docket.words.title(name)} (W)"] = partial(_value, name, "allowed_w")
    table = sheet("Stations that would gain nighttime power", stations, columns)
    return table, sentence("note.sorted", figure=f"the power {docket.words.under([ranked_by])}")


def losing_alerts(docket: Docket) -> tuple[ResultSheet, str]:
    """List the stations that could no longer monitor any entry point, with the people that each serves."""

    def proposals(grade_db: int, station: Row) -> str:
        names = (
            name
            for name in docket.outlook.proposals
            if _value(name, f"loses_alerts_at_{grade_db}_db", station)
        )
        return short_title(docket.words.titles(names)) or "-"

    best_today = {
        row["facility_id"]: row["best_today"]
        for row in docket.answers["stations_below_half"]
        if row["scenario"] != "current"
    }
    stations = [
        station
        for station in _stations(docket)
        if any(
            row["loses_alerts_at_14_db"] or row["loses_alerts_at_20_db"] for row in station["under"].values()
        )
    ]
    stations.sort(
        key=lambda each: (not each["antenna_known"], -(each["people_served_today"] or 0), each["call_sign"])
    )
    columns = station_columns(stations)
    columns |= {
        "People served at night": lambda station: people_cell(station["people_served_today"]),
        "Best entry point today": lambda station: best_today[station["facility_id"]],
        "Loses a usable signal (14 dB) under": partial(proposals, 14),
        "Loses a clear signal (20 dB) under": partial(proposals, 20),
    }
    table = sheet(
        "Each station that could no longer monitor an AM Primary Entry Point at night", stations, columns
    )
    return table, sentence("note.sorted", figure="the people served")


def every_station(docket: Docket, period: str) -> ResultSheet:
    """Tabulate every station's changes in one period, for the workbook."""
    stations = sorted(_stations(docket, period), key=lambda each: (each["state"] or "", each["call_sign"]))
    columns = station_columns(stations)
    columns |= {
        "Facility ID": lambda station: str(station["facility_id"]),
        "Class": "station_class",
        "Daytimer": "is_daytimer",
        "Allowed today (W)": "allowed_today_w",
        "People served today": "people_served_today",
    }
    changes = {"Allowed (W)": "allowed_w", "People gained": "people_gained", "People lost": "people_lost"}
    if period == "night":
        columns["Skywave listeners today"] = "skywave_listeners_today"
        changes |= {
            "Skywave listeners lost": "skywave_listeners_lost",
            "Lowest power in any case (W)": "lowest_w",
            "Highest power in any case (W)": "highest_w",
        }
    for name in docket.outlook.proposals:
        for heading, column in changes.items():
            columns[f"{docket.words.title(name)}: {heading}"] = partial(_value, name, column)
    return sheet(f"Every station {WHEN[period]}", stations, columns)
