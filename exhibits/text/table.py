"""Prepares a sheet for display, and registers its caveats."""

from dataclasses import dataclass, replace
from functools import cached_property

from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ResultSheet
from exhibits.text.wording import cell_text


@dataclass(frozen=True)
class FormattedTable:
    """A sheet that is ready to print, with its note.

    Paragraphs can refer to it by its `key`. A `landscape` table is printed on pages of its own.
    """

    sheet: ResultSheet
    note: str
    key: str = ""
    landscape: bool = False

    @property
    def title(self) -> str:
        return self.sheet.title

    @property
    def numeric(self) -> list[bool]:
        """Whether each column is free of text, and so is aligned to the right."""
        return [
            not any(isinstance(row[column], str) for row in self.sheet.cells)
            for column in range(len(self.sheet.header))
        ]

    def is_continuation(self, row: int) -> bool:
        """Return whether a row continues the one above it, and so is indented.

        Such a row starts with a lowercase letter, in a table whose first row starts with a capital.
        """
        return self.texts[row][0][:1].islower() and self.texts[0][0][:1].isupper()

    @cached_property
    def texts(self) -> list[list[str]]:
        return [list(map(cell_text, row)) for row in self.sheet.cells]


def as_table(sheet: ResultSheet, words: RunWords, caveats: Caveats, note: str = "") -> FormattedTable:
    """Register a sheet's caveats, and show the titles of the scenarios in any column that is headed "scenario"."""
    caveats.add_from(sheet)
    cells = [
        [
            words.titles(str(cell).split(", ")) if heading.lower() == "scenario" else cell
            for heading, cell in zip(sheet.header, row, strict=True)
        ]
        for row in sheet.cells
    ]
    return FormattedTable(replace(sheet, cells=cells), note)
