"""Builds a station's table one row at a time, with a column for each scenario."""

from collections.abc import Iterable, Mapping, Sequence

from am_study import Row
from exhibits.station.lost_listeners import ListenerLoss
from exhibits.station.tables import StationTables
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.spread import Spread
from exhibits.text.wording import capitalized, single_tower_label


class ScenarioTable:
    """Collects a table's rows, and only the caveats that apply to the rows that are shown."""

    def __init__(self, tables: StationTables) -> None:
        self._tables = tables
        self._cells: list[list[Cell]] = []
        self._source_rows: list[Row] = []
        self._periods: set[str] = set()
        self._caveat_names: list[str] = []

    def add(self, label: str, period: str, figures: Mapping[str, Spread], source_rows: Sequence[Row]) -> None:
        """Add a row, unless it would be all zeros."""
        if any(figure.high for figure in figures.values()):
            names = self._tables.words.scenarios
            self._cells.append(
                [label, *(figures[name].cell() if name in figures else None for name in names)]
            )
            self._source_rows += source_rows
            self._periods.add(period)
            if period == "critical_hours" and any(figure.unit == "people" for figure in figures.values()):
                self._caveat_names.append("critical_hours")

    def add_losses(self, losses: Iterable[ListenerLoss], *periods: str) -> None:
        """Add the losses in the primary case. A loss that occurs only in other cases is described in the text
        instead.
        """
        for loss in losses:
            if loss.period not in periods or not loss.most.figure.base:
                continue
            self._cells += loss.lines()
            self._source_rows += loss.source_rows
            self._periods.add(loss.period)
            self._caveat_names += loss.caveat_names

    def sheet(self, title: str, unit: str = "") -> ResultSheet:
        single_tower_periods = self._periods & set(self._tables.unknown_arrays)
        words = self._tables.words
        if not single_tower_periods:
            first_heading = unit
        elif single_tower_periods == self._periods:
            first_heading = "As one tower"
        else:
            first_heading = capitalized(single_tower_label(single_tower_periods))
        caveat_names = (
            ("patterns", *self._caveat_names) if single_tower_periods else tuple(self._caveat_names)
        )
        return ResultSheet(
            title,
            (first_heading, *map(words.title, words.scenarios)),
            self._cells,
            self._source_rows,
            caveat_names,
        )
