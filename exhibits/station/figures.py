"""A station's transmitter site and stored contours."""

from collections.abc import Iterator, Sequence

from am_study import Row, Run
from exhibits.figures.maps import Place
from exhibits.station.tables import StationTables
from exhibits.text.run_words import RunWords
from exhibits.text.wording import capitalized, grouped

CONTOURS = "(SELECT * REPLACE (ST_AsWKB(geometry) AS geometry) FROM contours)"


def contours_of(run: Run, facility_id: int, kind: str | None = None) -> list[Row]:
    rows = StationTables(run, facility_id).select(CONTOURS)
    return sorted((row for row in rows if kind in (None, row["kind"])), key=lambda row: row["kind"])


def transmitter_site(run: Run, facility_id: int, period: str = "night") -> Place:
    """Return a station's transmitter site in `period`, or its site in another period if it has no such operation."""
    operation = StationTables(run, facility_id).select(
        "operations", order=f"period <> '{period}', period DESC"
    )[0]
    return operation["latitude"], operation["longitude"]


def distinct_contours(contours: Sequence[Row], words: RunWords) -> Iterator[tuple[Row, str, int]]:
    """Yield each distinct contour, the titles of the scenarios that share it, and the first scenario's index."""
    for identical in grouped(contours, lambda contour: bytes(contour["geometry"])).values():
        scenarios = [contour["scenario"] for contour in identical]
        names = (
            words.title(scenarios[0])
            if len(identical) == 1
            else words.under(scenarios, "and").removeprefix("under ")
        )
        yield identical[0], capitalized(names), words.scenarios.index(scenarios[0])
