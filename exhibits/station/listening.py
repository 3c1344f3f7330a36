"""How often one station is heard at night, in words and tables."""

from exhibits.station.tables import StationTables
from exhibits.text.cases import Spread
from exhibits.text.listening import GRADES, GRADES_DB, PREDICTION, USUAL_GRADE_DB
from exhibits.text.rounding import Toward, shown
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.wording import grouped, listed, one_tower_title, sentences
from warehouse.store import Row

HOW_WEIGHTED = sentences(
    "Each person counts by the share of night hours in which the grade is reached, so this is the audience of an average "
    "hour, with every gainer on the air. Brackets give the range of the cases.",
    GRADES,
    PREDICTION,
)
_WITH_CHANGE = """(SELECT *, people_after - people_before AS change, people_before - people_after AS lost
    FROM station_listening)"""


def _found(tables: StationTables) -> list[Row]:
    return tables.select(_WITH_CHANGE)


def _people(
    tables: StationTables, column: str, scenario: str, service: str, grade_db: int = USUAL_GRADE_DB
) -> Spread:
    wanted = {"scenario": scenario, "service": service, "grade_db": grade_db}
    return tables.results.cases.spread(_found(tables), column, "people", **wanted)


def skywave_by_the_hour(tables: StationTables) -> str:
    """A Class A's answer where the rules' all-or-nothing count may be zero."""
    today = _people(tables, "people_before", "current", "skywave")
    if not today.high:
        return ""
    losses = {name: _people(tables, "lost", name, "skywave") for name in tables.words.proposals}
    # Under a thousandth of the audience is below what the model can tell; the table has it.
    telling = (name for name, lost in losses.items() if lost.high >= today.low / 1000)
    alike = grouped(telling, lambda name: losses[name].with_range)
    lose = listed([f"{people} {tables.words.under(names)}" for people, names in alike.items()])
    return sentences(
        "Those counts are all or nothing, though skywave comes and goes.",
        f"In an average night hour its skywave can be heard at {USUAL_GRADE_DB} dB by {today.with_range}.",
        f"That would fall by {lose}." if lose else "",
    )


def _change(change: Spread) -> Cell:
    """Gains and losses carry their sign, and the range its own."""
    sizes = Spread({case: abs(value) for case, value in change.by_case.items()}, "people")

    def signed(value: float, toward: Toward = "nearest") -> str:
        return f"{'+' if value > 0 else '-'}{sizes.number(abs(value), toward)}" if value else "0"

    # The ends are rounded outward.
    low, high = change.low, change.high
    ends = signed(low, "down" if low > 0 else "up"), signed(high, "up" if high > 0 else "down")
    return shown(
        change.base, signed(change.base) + (f" ({' to '.join(ends)})" if signed(low) != signed(high) else "")
    )


def hours_heard(tables: StationTables) -> Sheet:
    """Today's audience, and each proposal's change in it."""
    found, words = _found(tables), tables.words
    cells: list[list[Cell]] = [
        [
            f"{service.capitalize()}, {grade_db} dB",
            _people(tables, "people_before", "current", service, grade_db).cell_with_range(),
            *(_change(_people(tables, "change", name, service, grade_db)) for name in words.proposals),
        ]
        for service in ("groundwave", "skywave")
        if any(row["service"] == service and (row["people_before"] or row["people_after"]) for row in found)
        for grade_db in GRADES_DB
    ]
    return Sheet(
        one_tower_title("People who can hear it in an average night hour", tables.unknown_arrays, "night"),
        ("", "Today", *(f"{words.title(name)}: change" for name in words.proposals)),
        cells,
        [row for row in found if row["case_name"] == words.lead_name],
    )
