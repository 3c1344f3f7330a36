"""Matches the headings in a user's table to daytimer's columns, and identifies their units."""

import difflib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ingest.readers.common import values
from ingest.readers.common.units import Units, unit_key

# Cell patterns for a nonzero number with an optional unit, and for a "yes" value.
NONZERO_NUMBER = r"[-+−]?(?=[\d.,]*[1-9])[\d.,]+(e[-+]?\d+)? ?([a-zµ°º%]\S{,8})?"
YES = r"1([.,]0*)?|y|yes|t|true|x|on|✓|✔"


def column_name(cell: str) -> str:
    """Normalize a heading to lower case, with underscores between its words."""
    return re.sub(r"[^a-z0-9]+", "_", cell.lower()).strip("_")


def _letters(cell: str) -> str:
    return column_name(cell).replace("_", "")


@dataclass(frozen=True)
class ColumnSpec:
    """A column that daytimer reads from a user's table.

    `lookalikes` uses `keyword_pattern` and `value_pattern` to detect this column under an unrecognized heading.
    """

    aliases: str = ""  # Other accepted headings, separated by commas.
    units: Units = field(default_factory=dict)
    is_required: bool = True
    needs_unit: bool = False  # The aliases do not imply a unit, so the heading or the cell must state one.
    is_large: bool = False  # Values are never under 6, so the comma in 1,300 is a thousands separator.
    is_text: bool = False  # The column holds text, so its commas and digits are not parsed as numbers.
    keyword_pattern: str = (
        ""  # Matches words that suggest this column, in a heading normalized by `column_name`.
    )
    value_pattern: str = NONZERO_NUMBER  # Matches a cell that could change a result. It is empty for a label.


class MatchedHeading(NamedTuple):
    """A user's heading: its text, its column index, and the factor that converts its unit to ours, if known."""

    text: str
    column_index: int
    factor: float | None


def _name_unit_splits(cell: str) -> list[tuple[str, str]]:
    """List the ways to split a heading into a name and a unit. The unit may be in brackets or be the last words."""
    splits = [(cell, "")]
    if bracketed := re.fullmatch(r"(?s)(.*?)[(\[](.*)[)\]]\W*", cell):
        splits.append((bracketed[1], bracketed[2]))
    splits += [
        (cell[: gap.start()], cell[gap.end() :]) for gap in re.finditer(r"(?:[\s,_]+in)?[\s,_]+|(?=°)", cell)
    ]
    return [(_letters(name), unit_key(unit)) for name, unit in splits]


@dataclass(frozen=True)
class TableSpec:
    """A kind of table, with its columns keyed by daytimer's names for them."""

    title: str
    columns: Mapping[str, ColumnSpec]
    warns_of_extra_columns: bool = True  # False for a published file, whose extra columns are not mistakes.

    @property
    def required(self) -> list[str]:
        """The names of the required columns."""
        return [name for name, column in self.columns.items() if column.is_required]

    def _spellings(self) -> dict[str, str]:
        """Map each accepted heading, without spaces or punctuation, to its column name."""
        aliases = {
            alias: name
            for name, column in self.columns.items()
            for alias in column.aliases.split(",")
            if alias
        }
        return {
            _letters(spelling): name
            for spelling, name in (aliases | {name: name for name in self.columns}).items()
        }

    def match(self, cells: Sequence[str]) -> dict[str, list[MatchedHeading]]:
        """Return the headings that match each column. If the column's exact name is present, its aliases are ignored."""
        exact_names = set(map(_letters, self.columns))
        spellings = self._spellings()
        exact: dict[str, list[MatchedHeading]] = {}
        by_alias: dict[str, list[MatchedHeading]] = {}
        for column_index, cell in enumerate(cells):
            text = " ".join(cell.split()).strip('"')[:100]
            for spelling, unit in _name_unit_splits(text):
                name = spellings.get(spelling)
                if name is None or (unit and unit not in self.columns[name].units):
                    continue
                column = self.columns[name]
                factor: float | None = 1.0
                if unit:
                    factor = column.units[unit]
                elif column.needs_unit and spelling not in exact_names:
                    factor = None
                matches = exact if spelling in exact_names and not unit else by_alias
                matches.setdefault(name, []).append(MatchedHeading(text, column_index, factor))
                break
        return by_alias | exact

    def missing_columns(self, cells: Sequence[str]) -> list[str]:
        """Return the required columns that are missing from a header."""
        matches = self.match(cells)
        return [name for name in self.required if name not in matches]

    def similarity(self, cell: str) -> dict[str, float]:
        """Score a heading's similarity to each column, from 0 to 1, using the column's closest accepted name."""
        scores = dict.fromkeys(self.columns, 0.0)
        text = _letters(cell)[:100]
        for spelling, name in self._spellings().items():
            scores[name] = max(scores[name], difflib.SequenceMatcher(None, spelling, text).ratio())
        return scores

    def nearest(self, cell: str) -> str:
        """Return the column whose name or alias is most similar to a heading."""
        scores = self.similarity(cell)
        return max(scores, key=scores.__getitem__)

    def describe_columns(self, cells: Sequence[str]) -> str:
        """Describe a header's columns and the required columns, for an error message."""
        present = ", ".join(text[:40] for cell in cells[:40] if (text := values.text(cell)))
        return f"its columns are {present}; {self.title} needs {', '.join(self.required)}"
