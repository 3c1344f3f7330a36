"""A small titled table, which the terminal and every form of exhibit can show."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from am_study import Row

Cell = str | int | float | None
Pick = str | Callable[[Row], Cell]


@dataclass(frozen=True)
class Sheet:
    """A table whose numbers are still numbers. `found` holds the warehouse rows that it was made from.

    `rests_on` names the templates of any caveats beyond those rows' own.
    """

    title: str
    header: tuple[str, ...]
    cells: list[list[Cell]]
    found: Sequence[Row] = ()
    rests_on: tuple[str, ...] = ()

    def resting_on(self, *names: str) -> "Sheet":
        return replace(self, rests_on=(*self.rests_on, *names))

    @property
    def bases(self) -> set[str]:
        return {row["basis"] for row in self.found if row.get("basis")}


def sheet(title: str, found: Sequence[Row], columns: Mapping[str, Pick]) -> Sheet:
    """`columns` maps each heading to a column's name, or to a function of the row."""

    def cell(row: Row, pick: Pick) -> Any:
        value = row[pick] if isinstance(pick, str) else pick(row)
        return ("yes" if value else "no") if isinstance(value, bool) else value

    return Sheet(
        title, tuple(columns), [[cell(row, pick) for pick in columns.values()] for row in found], found
    )


def scenario_sheet(title: str, found: Sequence[Row], columns: Mapping[str, Pick]) -> Sheet:
    """The same, between each row's scenario and its basis."""
    return sheet(title, found, {"scenario": "scenario", **columns, "basis": "basis"})
