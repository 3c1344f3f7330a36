"""One of the notice's questions with its answer, and what the answers share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from exhibits.docket.view import Docket
from exhibits.figures.drawing import Figure
from exhibits.text.cases import Spread, without_cases
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.wording import grouped, sentences
from warehouse.store import Row

# One row of a table: its figure under each scenario.
Figures = Callable[[str], Cell]


@dataclass(frozen=True)
class Question:
    """An answer in words, and one small table or one chart. `note` goes under either."""

    heading: str
    answer: str
    table: Sheet | None = None
    note: str = ""
    chart: tuple[str, Callable[[], Figure]] | None = None


def total(found: Iterable[Row], column: str, **wanted: object) -> int:
    """A column's sum over the rows that have the wanted values."""
    return sum(row[column] or 0 for row in found if all(row[key] == value for key, value in wanted.items()))


def listeners(found: Iterable[Row], column: str, **wanted: object) -> Spread:
    """The same for a count of listeners that is worked in the base case only."""
    return without_cases(total(found, column, **wanted), "listeners")


def under_each(docket: Docket, clause: Callable[[str], str]) -> str:
    """A sentence for each proposal, which those with the same answer share."""
    alike = grouped(docket.proposals, clause)
    return sentences(*(f"Under {docket.words.names(names, 'or')}, {text}." for text, names in alike.items()))


def by_scenario(
    title: str, docket: Docket, lines: Mapping[str, Figures], found: Sequence[Row], with_current: bool = False
) -> Sheet:
    """A row for each figure, and a column for each proposal."""
    scenarios = docket.scenarios if with_current else docket.proposals
    cells: list[list[Cell]] = [[label, *map(figure, scenarios)] for label, figure in lines.items()]
    return Sheet(title, ("", *map(docket.words.title, scenarios)), cells, found)
