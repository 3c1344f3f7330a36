"""What FM means for one station: its community's other stations, its translator, and its listeners' other services."""

from collections.abc import Sequence

from am_study import Row, Station
from exhibits.station.first_table import count_cell
from exhibits.station.tables import StationTables
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_order
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import WHEN, grouped

_ROWS = {
    "gain_first_service": "Gain their first service {when}",
    "gain_second_service": "Gain their second service {when}",
    "lose_only_service": "Lose their only service {when}",
    "become_underserved": "Are left with fewer than {well_served} services {when}",
}


def _counts(tables: StationTables) -> list[Row]:
    return tables.select(
        "aural_stations", "fm_radius_pct = 100", "period <> 'night', period <> 'day', scenario"
    )


def describe_community(tables: StationTables, station: Station) -> str:
    """Say whether a daytimer is its community's only station, and name its translator. Return "" for other stations."""
    rows = tables.select("daytimer_communities", order="facility_id") if station.is_daytimer else []
    if not rows:
        return ""
    (row,) = rows
    return sentence(
        "station.community",
        call=station.call_sign,
        city=tables.words.place(station),
        is_only=row["is_only_local_station"],
        has_translator=row["has_translator"],
        translator=row["translator_call_sign"],
        mhz=row["translator_frequency_mhz"] and f"{row['translator_frequency_mhz']:.1f}",
        is_likely=row["translator_basis"] == "likely",
    )


def describe_underserved(tables: StationTables, station: Station, scenario: str) -> str:
    """Count the people who would lose a station's service and have few others, or return "" if there are none."""
    losses = [
        {"when": WHEN[row["period"]], "only": row["lose_only_service"], "few": row["become_underserved"]}
        for row in _counts(tables)
        if row["scenario"] == scenario and (row["lose_only_service"] or row["become_underserved"])
    ]
    if not losses:
        return ""
    return sentence(
        "station.underserved", call=station.call_sign, losses=losses, well_served=tables.run.info.well_served
    )


def underserved_listeners(tables: StationTables, scenarios: Sequence[str] = ()) -> ResultSheet:
    """Tabulate the station's listeners who have few other services. Rows that are zero throughout are omitted.

    The columns are `scenarios`, or by default every proposal.
    """
    words = tables.words
    scenarios = scenarios or proposals_in_order(words)
    rows = _counts(tables)
    cells: list[list[Cell]] = []
    for period, period_rows in grouped(rows, lambda row: row["period"]).items():
        by_scenario = {row["scenario"]: row for row in period_rows}
        for column, label in _ROWS.items():
            people = [by_scenario[scenario][column] for scenario in scenarios]
            if any(people):
                title = label.format(when=WHEN[period], well_served=tables.run.info.well_served)
                cells.append([title, *map(count_cell, people)])
    header = ("People who", *map(words.title, scenarios))
    return ResultSheet(
        "Effect on listeners who have few other AM or FM services", header, cells, rows, ("fm_contours",)
    )


def describe_other_services(tables: StationTables, station: Station, scenarios: Sequence[str] = ()) -> str:
    """Return the sentence that takes the place of an empty table of underserved listeners."""
    if underserved_listeners(tables, scenarios).cells or not tables.has_population:
        return ""
    return sentence(
        "station.other_services",
        call=station.call_sign,
        is_fm_counted=not tables.run.why_fm_is_not_counted,
        can_gain=station.station_class != "A",
        well_served=tables.run.info.well_served,
    )
