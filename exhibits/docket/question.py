"""One of the notice's questions with its answer, and what the answers share."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from am_study import Row
from exhibits.docket.view import Docket
from exhibits.figures.drawing import Figure
from exhibits.text.paragraphs import paragraphs
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.spread import Spread, without_cases

# One row of a table: its figure under each scenario.
Figures = Callable[[str], Cell | Spread]


@dataclass(frozen=True)
class Chart:
    """`template` holds its title and caption. `figures` are those of the answer, whose ranges the reader is told of."""

    name: str
    draw: Callable[..., Figure]  # takes `is_narrow`
    template: str
    facts: Mapping[str, object] = field(default_factory=dict)
    rests_on: Sequence[str] = ()
    figures: Sequence[Spread] = ()


@dataclass(frozen=True)
class Question:
    """An answer in words, and one small table or one chart.

    `note` goes under a table. `queries` names the built-in queries that gave the figures.
    """

    name: str
    heading: str
    answer: list[str]
    shown: Sheet | Chart | None
    note: str
    queries: Sequence[str] = ()


def question(name: str, shown: Sheet | Chart | None = None, note: str = "", /, **facts: object) -> Question:
    """The template's first paragraph is the heading."""
    heading, *answer = paragraphs(f"question.{name}", **facts) or [""]
    return Question(name, heading, answer, shown, note)


def total(found: Iterable[Row], column: str, **wanted: object) -> int:
    """A column's sum over the rows that have the wanted values."""
    return sum(row[column] or 0 for row in found if all(row[key] == value for key, value in wanted.items()))


def listeners(found: Iterable[Row], column: str, **wanted: object) -> Spread:
    """The same for a count of listeners that is worked in one case."""
    return without_cases(total(found, column, **wanted), "listeners")


def stations(found: Iterable[Row], column: str, **wanted: object) -> Spread:
    return without_cases(total(found, column, **wanted), "stations")


def by_scenario(
    title: str, docket: Docket, lines: Mapping[str, Figures], found: Sequence[Row], with_current: bool = False
) -> Sheet:
    """A row for each figure that is ever more than nothing, and a column for each proposal."""
    scenarios, cells = docket.scenarios if with_current else docket.proposals, list[list[Cell]]()
    for label, figure in lines.items():
        figures = list(map(figure, scenarios))
        if any(each.high if isinstance(each, Spread) else each for each in figures):
            cells.append([label, *(each.cell() if isinstance(each, Spread) else each for each in figures)])
    return Sheet(title, ("", *map(docket.words.title, scenarios)), cells, found)
