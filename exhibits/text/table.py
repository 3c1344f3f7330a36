"""Prepares a sheet for display, with scenario titles and footnote marks."""

from dataclasses import dataclass, replace
from functools import cached_property

from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import cell_text, sentences


@dataclass(frozen=True)
class FormattedTable:
    """A sheet that is ready to print, with its note and the footnote marks for its title."""

    sheet: ResultSheet
    note: str
    marks: str

    @property
    def title(self) -> str:
        return sentences(self.sheet.title, self.marks)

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


def _drop_uniform_basis(sheet: ResultSheet) -> ResultSheet:
    """Drop the basis column if every row has the same basis. The footnote mark in the title then covers it."""
    if "basis" not in sheet.header:
        return sheet
    index = sheet.header.index("basis")
    if len({row[index] for row in sheet.cells}) > 1:
        return sheet
    header = sheet.header[:index] + sheet.header[index + 1 :]
    cells = [row[:index] + row[index + 1 :] for row in sheet.cells]
    return replace(sheet, header=header, cells=cells)


def as_table(sheet: ResultSheet, words: RunWords, caveats: Caveats, note: str = "") -> FormattedTable:
    """Register a sheet's caveats, and replace its scenario and basis codes with display text."""

    def display_value(heading: str, cell: Cell) -> Cell:
        if heading == "scenario":
            return words.titles(str(cell).split(", "))
        return caveats.marks([str(cell)]) if heading == "basis" else cell

    marks = caveats.of(sheet)
    sheet = _drop_uniform_basis(sheet)
    cells = [[display_value(*pair) for pair in zip(sheet.header, row, strict=True)] for row in sheet.cells]
    header = tuple("rests on" if heading == "basis" else heading for heading in sheet.header)
    return FormattedTable(replace(sheet, header=header, cells=cells), note, marks)
