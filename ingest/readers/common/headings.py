"""Which of our columns a user's heading names, and in what unit."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ingest.readers.common.units import Units, unit_key


def column_name(cell: str) -> str:
    """A header cell in lower case, with underscores between its words."""
    return re.sub(r"[^a-z0-9]+", "_", cell.lower()).strip("_")


@dataclass(frozen=True)
class Column:
    """`also` lists its other names, in words. With `needs_unit`, those say nothing of the unit on their own."""

    also: str = ""
    units: Units = field(default_factory=dict)
    is_required: bool = True
    needs_unit: bool = False


class Heading(NamedTuple):
    """A user's heading: its words, its place, and the worth of its unit in ours, if it gives one."""

    typed: str
    place: int
    factor: float | None


def _readings(cell: str) -> list[tuple[str, str]]:
    """Each way to take a heading as a name and a unit, which may be in brackets or its last words."""
    ways = [(cell, "")]
    if bracketed := re.fullmatch(r"(?s)(.*?)[(\[](.*)[)\]]\W*", cell):
        ways.append((bracketed[1], bracketed[2]))
    ways += [
        (cell[: gap.start()], cell[gap.end() :]) for gap in re.finditer(r"(?:[\s,_]+in)?[\s,_]+|(?=°)", cell)
    ]
    return [(column_name(name).replace("_", ""), unit_key(unit)) for name, unit in ways]


@dataclass(frozen=True)
class Headings:
    """A kind of table, and its columns by our names."""

    title: str
    columns: Mapping[str, Column]
    names_ignored: bool = True  # false for a published file, whose other columns are no slip

    @property
    def required(self) -> list[str]:
        """The columns that every such table has."""
        return [name for name, column in self.columns.items() if column.is_required]

    def _spellings(self) -> dict[str, str]:
        """Our name for each known heading, which is spelt without spaces."""
        also = {
            other: name for name, column in self.columns.items() for other in column.also.split(",") if other
        }
        return {column_name(spelt).replace("_", ""): name for spelt, name in also.items()}

    def match(self, cells: Sequence[str]) -> dict[str, list[Heading]]:
        """The headings that name each of our columns. Where our own name is there, no other is taken for it."""
        own = {name.replace("_", ""): name for name in self.columns}
        spellings = self._spellings() | own
        exact: dict[str, list[Heading]] = {}
        other: dict[str, list[Heading]] = {}
        for place, cell in enumerate(cells):
            typed = " ".join(cell.split()).strip('"')[:100]
            for spelt, unit in _readings(typed):
                if (name := spellings.get(spelt)) is None or (unit and unit not in self.columns[name].units):
                    continue
                column = self.columns[name]
                factor = (
                    column.units[unit] if unit else None if column.needs_unit and spelt not in own else 1.0
                )
                (exact if spelt in own and not unit else other).setdefault(name, []).append(
                    Heading(typed, place, factor)
                )
                break
        return other | exact

    def lacks(self, cells: Sequence[str]) -> list[str]:
        """The required columns that a row of headings does not name."""
        found = self.match(cells)
        return [name for name in self.required if name not in found]

    def nearest(self, cell: str) -> str | None:
        """The column whose name, or one of whose other names, is most like a heading."""
        spellings = self._spellings() | {name.replace("_", ""): name for name in self.columns}
        close = difflib.get_close_matches(column_name(cell).replace("_", "")[:100], spellings, 1, 0)
        return spellings[close[0]] if close else None

    def found_and_needed(self, cells: Sequence[str]) -> str:
        """For a message about a header."""
        found = ", ".join(cell.strip()[:40] for cell in cells[:40] if cell.strip())
        return f"its columns are {found}; {self.title} needs {', '.join(self.required)}"
