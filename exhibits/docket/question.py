"""One of the notice's questions with its answer, and what the answers share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from exhibits.docket.view import Docket
from exhibits.figures.drawing import Figure
from exhibits.text.cases import Spread, without_cases
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.wording import scenario_label, sentences, under
from warehouse.store import Row

# One row of a table: its figure under each scenario.
Figures = Callable[[str], Cell]
EACH_STATION = "A person counts as a listener once for each station."
ONE_TOWER_NOTE = (
    '"As one tower" is for stations whose own array is unknown, with a single tower in its place.'
)


@dataclass(frozen=True)
class Question:
    """An answer in words, and one small table or one chart. `note` goes under either."""

    asked: str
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


def with_range(spread: Spread) -> str:
    """Such as "808 stations (629 to 1,566)"."""
    return spread.in_base + f" ({spread.ends})" * spread.varies


def under_each(docket: Docket, clause: Callable[[str], str]) -> str:
    """A sentence for each proposal, which those with the same answer share."""
    alike: dict[str, list[str]] = {}
    for name in docket.proposals:
        alike.setdefault(clause(name), []).append(name)
    return sentences(*(f"U{under(names)[1:]}, {said}." for said, names in alike.items()))


def by_scenario(
    title: str, scenarios: Sequence[str], lines: Mapping[str, Figures], found: Sequence[Row]
) -> Sheet:
    """A row for each figure, and a column for each scenario."""
    cells: list[list[Cell]] = [[label, *map(figure, scenarios)] for label, figure in lines.items()]
    return Sheet(title, ("", *map(scenario_label, scenarios)), cells, found)
