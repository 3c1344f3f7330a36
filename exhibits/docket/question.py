"""A question from the notice with its answer, and helpers for building answers."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from am_study import Row
from exhibits.docket.view import Docket
from exhibits.text.paragraphs import paragraphs
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread, without_cases

# The commands' reports use this module, and matplotlib is slow to load.
if TYPE_CHECKING:
    from exhibits.figures.drawing import Figure

# A table row, as a function that returns the figure for a scenario.
RowFunction = Callable[[str], Cell | Spread]
SINGLE_TOWER_ROW = "plus, modeled as a single tower"


@dataclass(frozen=True)
class Chart:
    """A chart that has not been drawn yet.

    `template` contains its title and caption.
    """

    name: str
    draw: Callable[..., "Figure"]  # takes `is_narrow`
    template: str
    facts: Mapping[str, object] = field(default_factory=dict)
    caveat_names: Sequence[str] = ()


@dataclass(frozen=True)
class Question:
    """A written answer, with at most one small table or chart.

    `note` is printed below a table. `queries` names the built-in queries that produced the figures.
    """

    name: str
    heading: str
    answer: list[str]
    shown: ResultSheet | Chart | None
    note: str
    queries: Sequence[str] = ()


def question(
    name: str, illustration: ResultSheet | Chart | None = None, note: str = "", /, **facts: object
) -> Question:
    """Render a question's template. Its first paragraph is the heading, and the rest are the answer."""
    heading, *answer = paragraphs(f"question.{name}", **facts) or [""]
    return Question(name, heading, answer, illustration, note)


def total(rows: Iterable[Row], column: str, **filters: object) -> int:
    """Sum a column over the rows that match `filters`."""
    return sum(row[column] or 0 for row in rows if all(row[key] == value for key, value in filters.items()))


def listeners(rows: Iterable[Row], column: str, **filters: object) -> Spread:
    """Sum a single-case count of listeners over the rows that match `filters`."""
    return without_cases(total(rows, column, **filters), "listeners")


def stations(rows: Iterable[Row], column: str, **filters: object) -> Spread:
    """Sum a single-case count of stations over the rows that match `filters`."""
    return without_cases(total(rows, column, **filters), "stations")


def by_antenna(
    label: str, known: RowFunction, single_tower: RowFunction, docket: Docket
) -> list[tuple[str, RowFunction]]:
    """Return a total's rows: the stations with known antennas, and then those modeled as a single tower."""
    if not _has_figures(single_tower, docket.scenarios):
        return [(label, known)]
    if not _has_figures(known, docket.scenarios):
        return [(f"{label}, modeled as a single tower", single_tower)]
    return [(f"{label}, known antennas", known), (SINGLE_TOWER_ROW, single_tower)]


def _cell(value: Cell | Spread) -> Cell:
    return value.cell() if isinstance(value, Spread) else value


def _has_figures(figure: RowFunction, scenarios: Sequence[str]) -> bool:
    return any(_cell(figure(name)) for name in scenarios)


def by_scenario(
    title: str,
    docket: Docket,
    table_rows: Mapping[str, RowFunction] | Sequence[tuple[str, RowFunction]],
    source_rows: Sequence[Row],
    with_current: bool = False,
) -> ResultSheet:
    """Build a sheet with a column for each proposal. Rows that are zero throughout are omitted."""
    scenarios = ["current", *docket.outlook.proposals] if with_current else docket.outlook.proposals
    cells: list[list[Cell]] = [
        [label, *(_cell(figure(name)) for name in scenarios)]
        for label, figure in (table_rows.items() if isinstance(table_rows, Mapping) else table_rows)
        if _has_figures(figure, scenarios)
    ]
    return ResultSheet(title, ("", *map(docket.words.title, scenarios)), cells, source_rows)
