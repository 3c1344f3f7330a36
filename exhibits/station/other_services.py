"""What FM means for one station: its community's other stations, its translator, and its listeners' other services."""

from am_study import Row, Station
from exhibits.station.tables import StationTables
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import without_cases
from exhibits.text.wording import WHEN, grouped

_ROWS = {
    "gain_first_service": "Gain their first service {when}",
    "gain_second_service": "Gain their second service {when}",
    "lose_only_service": "Lose their only service {when}",
    "become_underserved": "Fall below {well_served} services {when}",
    "class_a_groundwave_only_after": "Have only Class A groundwave service {when}",
    "class_a_skywave_only_after": "Have only Class A skywave service {when}",
    "lose_last_skywave": "Lose their last skywave service {when}",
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
        city=tables.words.place(station),
        is_only=row["is_only_local_station"],
        has_translator=row["has_translator"],
        translator=row["translator_call_sign"],
        mhz=row["translator_frequency_mhz"] and f"{row['translator_frequency_mhz']:.1f}",
        is_likely=row["translator_basis"] == "likely",
    )


def underserved_listeners(tables: StationTables) -> ResultSheet:
    """Tabulate the station's listeners who have few other services. Rows that are zero throughout are omitted."""
    words = tables.words
    rows = _counts(tables)
    cells: list[list[Cell]] = []
    for period, period_rows in grouped(rows, lambda row: row["period"]).items():
        by_scenario = {row["scenario"]: row for row in period_rows}
        for column, label in _ROWS.items():
            people = [by_scenario[scenario][column] for scenario in words.scenarios]
            if any(people):
                title = label.format(when=WHEN[period], well_served=tables.run.info.well_served)
                cells.append([title, *(without_cases(count, "people").cell() for count in people)])
    header = ("", *map(words.title, words.scenarios))
    return ResultSheet(
        "Its listeners who have few other services, AM or FM", header, cells, rows, ("fm_contours",)
    )


def describe_other_services(tables: StationTables, station: Station) -> str:
    """Return the sentence that takes the place of an empty table of underserved listeners."""
    if underserved_listeners(tables).cells or not tables.has_population:
        return ""
    return sentence(
        "station.other_services",
        call=station.call_sign,
        why_not=tables.run.why_fm_is_not_counted,
        well_served=tables.run.info.well_served,
    )
