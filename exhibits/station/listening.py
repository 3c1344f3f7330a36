"""How often one station is heard at night."""

from am_study import Row
from exhibits.station.tables import StationTables
from exhibits.text.listening import DEFAULT_GRADE_DB, GRADES_DB
from exhibits.text.rounding import RoundingDirection, formatted_number
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread
from exhibits.text.wording import single_tower_title

_WITH_CHANGE = "(SELECT *, people_after - people_before AS change FROM station_listening)"


def hourly_rows(tables: StationTables, wave: str) -> list[Row]:
    """Return the primary case's rows, which list the caveats that apply."""
    primary_case = tables.words.primary_case_name
    return [
        row
        for row in tables.select(_WITH_CHANGE)
        if (row["service"], row["case_name"]) == (wave, primary_case)
    ]


def hourly_people(
    tables: StationTables, column: str, scenario: str, wave: str, grade_db: int = DEFAULT_GRADE_DB
) -> Spread:
    """Count people, weighting each by the share of nighttime hours in which they can hear the station."""
    filters = {"scenario": scenario, "service": wave, "grade_db": grade_db}
    return tables.results.cases.spread(tables.select(_WITH_CHANGE), column, "people", **filters)


def _change(change: Spread) -> Cell:
    """Format a change and its range, with a sign on each number."""
    magnitudes = Spread({case: abs(value) for case, value in change.by_case.items()}, "people")

    def signed(value: float, toward: RoundingDirection = "nearest") -> str:
        return f"{'+' if value > 0 else '-'}{magnitudes.number(abs(value), toward)}" if value else "0"

    return formatted_number(change.base, signed(change.base))


def hours_heard(tables: StationTables) -> ResultSheet:
    """Tabulate today's audience and the change under each proposal."""
    words = tables.words
    waves = ("groundwave", "skywave")
    cells: list[list[Cell]] = [
        [
            f"{wave.capitalize()}, {grade_db} dB",
            hourly_people(tables, "people_before", "current", wave, grade_db).cell(),
            *(_change(hourly_people(tables, "change", name, wave, grade_db)) for name in words.proposals),
        ]
        for wave in waves
        if any(row["people_before"] or row["people_after"] for row in hourly_rows(tables, wave))
        for grade_db in GRADES_DB
    ]
    return ResultSheet(
        single_tower_title("People who can hear it in an average night hour", tables.unknown_arrays, "night"),
        ("", "Today", *(f"{words.title(name)}: change" for name in words.proposals)),
        cells,
        [row for wave in waves for row in hourly_rows(tables, wave)],
        ("prediction",),
    )
