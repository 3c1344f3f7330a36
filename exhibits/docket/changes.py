"""The notice's question about the RSS rollback and the new daytime overlap table."""

from exhibits.docket.question import SINGLE_TOWER_ROW, Question, question, total
from exhibits.docket.view import Docket
from exhibits.text.sheet import Cell, ResultSheet

_CHANGES = {"night": "RSS rollback, at night", "day": "New overlap table, by day"}
_ROWS = (
    ("Stations that gain power, known antennas", "stations_gaining", True),
    (SINGLE_TOWER_ROW, "stations_gaining", False),
    ("Stations that lose listeners, known antennas", "stations_losing", True),
    ("and gain no power", "stations_losing_without_a_gain", True),
    (SINGLE_TOWER_ROW, "stations_losing", False),
)


def each_change_alone(docket: Docket) -> Question | None:
    rows = docket.answers["changes_alone"]
    if not rows:
        return None

    def counts(column: str, antenna_known: bool) -> list[int]:
        return [total(rows, column, period=period, antenna_known=antenna_known) for period in _CHANGES]

    cells: list[list[Cell]] = [
        [label, *counts(column, is_known)]
        for label, column, is_known in _ROWS
        if any(counts(column, is_known)) or (label != SINGLE_TOWER_ROW and any(counts(column, False)))
    ]
    title = "The RSS rollback and the new overlap table, with no change to Class A protection"
    return question(
        "each_change",
        ResultSheet(title, ("", *_CHANGES.values()), cells, docket.cases.caveats),
        gaining=counts("stations_gaining", True),
        losing=counts("stations_losing", True),
        has_population=docket.outlook.has_population,
        has_single_towers=any(not row["antenna_known"] for row in rows),
    )
