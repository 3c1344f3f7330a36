"""How often one station is heard at night."""

from am_study import Row
from exhibits.station.first_table import count_cell
from exhibits.station.tables import StationTables
from exhibits.text.listening import DEFAULT_GRADE_DB, GRADES_DB
from exhibits.text.rounding import formatted_number, people_text
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread
from exhibits.text.wording import single_tower_title

_WITH_CHANGE = "(SELECT *, people_after - people_before AS change FROM station_listening)"


def _hourly_rows(tables: StationTables, wave: str) -> list[Row]:
    """Return the primary case's rows, which list the caveats that apply."""
    primary_case = tables.words.primary_case_name
    return [
        row
        for row in tables.select(_WITH_CHANGE)
        if (row["service"], row["case_name"]) == (wave, primary_case)
    ]


def _hourly_people(
    tables: StationTables, column: str, scenario: str, wave: str, grade_db: int = DEFAULT_GRADE_DB
) -> Spread:
    """Count people, weighting each by the share of nighttime hours in which they can hear the station."""
    filters = {"scenario": scenario, "service": wave, "grade_db": grade_db}
    return tables.results.cases.spread(tables.select(_WITH_CHANGE), column, "people", **filters)


def _change(change: Spread) -> Cell:
    """Format a change in listeners, with its sign."""
    sign = "+" if change.base > 0 else "-"
    return formatted_number(change.base, sign + people_text(abs(change.base)) if change.base else "none")


def hours_heard(tables: StationTables) -> ResultSheet:
    """Tabulate today's audience and the change under each proposal. The table is empty if nothing changes."""
    words = tables.words
    waves = ("groundwave", "skywave")
    cells: list[list[Cell]] = [
        [
            f"{wave.capitalize()} at {grade_db} dB",
            count_cell(_hourly_people(tables, "people_before", "current", wave, grade_db).base),
            *(_change(_hourly_people(tables, "change", name, wave, grade_db)) for name in words.proposals),
        ]
        for wave in waves
        if any(row["change"] for row in _hourly_rows(tables, wave))
        for grade_db in GRADES_DB
    ]
    return ResultSheet(
        single_tower_title("Listeners in an average nighttime hour", tables.unknown_arrays, "night"),
        ("Signal and grade", "Today", *(f"Change {words.under([name])}" for name in words.proposals)),
        cells,
        [row for wave in waves for row in _hourly_rows(tables, wave)],
        ("prediction",),
    )
