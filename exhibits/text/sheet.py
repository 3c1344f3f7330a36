"""A small titled table that can be shown in the terminal or in any exhibit format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from am_study import Row

Cell = str | int | float | None
ColumnSpec = str | Callable[[Row], Cell]


@dataclass(frozen=True)
class ResultSheet:
    """A table whose numbers have not yet been converted to text.

    `source_rows` holds the warehouse rows that it was built from. `caveat_names` names the templates of any caveats that
    apply in addition to those listed in the rows.
    """

    title: str
    header: tuple[str, ...]
    cells: list[list[Cell]]
    source_rows: Sequence[Row] = ()
    caveat_names: tuple[str, ...] = ()

    def with_caveats(self, *names: str) -> "ResultSheet":
        """Return a copy to which these caveats also apply."""
        return replace(self, caveat_names=(*self.caveat_names, *names))

    @property
    def bases(self) -> set[str]:
        return {row["basis"] for row in self.source_rows if row.get("basis")}


def sheet(title: str, rows: Sequence[Row], columns: Mapping[str, ColumnSpec]) -> ResultSheet:
    """Build a sheet from rows. `columns` maps each heading to a column name or to a function of the row."""

    def cell(row: Row, column: ColumnSpec) -> Any:
        value = row[column] if isinstance(column, str) else column(row)
        return ("yes" if value else "no") if isinstance(value, bool) else value

    return ResultSheet(
        title, tuple(columns), [[cell(row, column) for column in columns.values()] for row in rows], rows
    )


def scenario_sheet(title: str, rows: Sequence[Row], columns: Mapping[str, ColumnSpec]) -> ResultSheet:
    """Build a sheet whose first column is each row's scenario."""
    return sheet(title, rows, {"Scenario": "scenario", **columns})
