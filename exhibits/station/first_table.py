"""A table of one station with a column for each scenario, gathered a row at a time."""

from collections.abc import Iterable, Mapping, Sequence

from am_study import Row
from exhibits.station.lost_listeners import Loss
from exhibits.station.tables import StationTables
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.spread import Spread
from exhibits.text.wording import as_one_tower, capitalised


class ScenarioTable:
    """It rests only on what is shown."""

    def __init__(self, tables: StationTables) -> None:
        self._tables, self._cells, self._found = tables, list[list[Cell]](), list[Row]()
        self._periods, self._rests_on = set[str](), list[str]()

    def add(self, label: str, period: str, figures: Mapping[str, Spread], found: Sequence[Row]) -> None:
        """A row, unless it would be all zeros."""
        if any(figure.high for figure in figures.values()):
            names = self._tables.words.scenarios
            self._cells.append(
                [label, *(figures[name].cell() if name in figures else None for name in names)]
            )
            self._found += found
            self._periods.add(period)
            if period == "critical_hours" and any(figure.unit == "people" for figure in figures.values()):
                self._rests_on.append("critical_hours")

    def add_losses(self, losses: Iterable[Loss], *periods: str) -> None:
        """Those of the leading case. One that only other cases have would be a row of zeros, and is left to the words."""
        for loss in (loss for loss in losses if loss.period in periods and loss.most.figure.base):
            self._cells += loss.lines()
            self._found += loss.found
            self._periods.add(loss.period)
            self._rests_on += loss.rests_on

    def sheet(self, title: str, unit: str = "") -> Sheet:
        unknown, words = self._periods & set(self._tables.unknown_arrays), self._tables.words
        corner = (
            "As one tower" if unknown and unknown == self._periods else capitalised(as_one_tower(unknown))
        )
        corner = corner or unit
        rests_on = ("patterns", *self._rests_on) if unknown else tuple(self._rests_on)
        return Sheet(title, (corner, *map(words.title, words.scenarios)), self._cells, self._found, rests_on)
