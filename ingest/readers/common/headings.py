"""Which of our columns a user's heading names, and in what unit."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ingest.readers.common import values
from ingest.readers.common.units import Units, unit_key

# Patterns of a cell: a number other than 0, with any unit; and a yes.
FIGURE = r"[-+−]?(?=[\d.,]*[1-9])[\d.,]+(e[-+]?\d+)? ?([a-zµ°º%]\S{,8})?"
YES = r"1([.,]0*)?|y|yes|t|true|x|on|✓|✔"


def column_name(cell: str) -> str:
    """A header cell in lower case, with underscores between its words."""
    return re.sub(r"[^a-z0-9]+", "_", cell.lower()).strip("_")


def _letters(cell: str) -> str:
    return column_name(cell).replace("_", "")


@dataclass(frozen=True)
class Column:
    """One of our columns. `telling` and `weighty` are patterns by which `lookalikes` knows it under another name."""

    also: str = ""  # its other names, in words
    units: Units = field(default_factory=dict)
    is_required: bool = True
    needs_unit: bool = False  # its other names say nothing of the unit on their own
    is_large: bool = False  # never under 6, so 1,300 is thousands
    is_text: bool = False  # it holds words, so its commas and digits are not those of a quantity
    telling: str = ""  # of words in a heading, as `column_name` gives them
    weighty: str = FIGURE  # of a cell that could change an answer; empty for a mere label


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
    return [(_letters(name), unit_key(unit)) for name, unit in ways]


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
        return {
            _letters(spelt): name for spelt, name in (also | {name: name for name in self.columns}).items()
        }

    def match(self, cells: Sequence[str]) -> dict[str, list[Heading]]:
        """The headings that name each of our columns. Where our own name is there, no other is taken for it."""
        own, spellings = set(map(_letters, self.columns)), self._spellings()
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

    def likeness(self, cell: str) -> dict[str, float]:
        """How like a heading is to the nearest of each column's names, from 0 to 1."""
        shares, typed = dict.fromkeys(self.columns, 0.0), _letters(cell)[:100]
        for spelt, name in self._spellings().items():
            shares[name] = max(shares[name], difflib.SequenceMatcher(None, spelt, typed).ratio())
        return shares

    def nearest(self, cell: str) -> str:
        """The column whose name, or one of whose other names, is most like a heading."""
        shares = self.likeness(cell)
        return max(shares, key=shares.__getitem__)

    def found_and_needed(self, cells: Sequence[str]) -> str:
        """For a message about a header."""
        found = ", ".join(text[:40] for cell in cells[:40] if (text := values.text(cell)))
        return f"its columns are {found}; {self.title} needs {', '.join(self.required)}"
