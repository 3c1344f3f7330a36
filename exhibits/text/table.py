"""A sheet in the reader's words, marked with what it rests on."""

from dataclasses import dataclass, replace
from functools import cached_property

from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.wording import cell_text, sentences


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    note: str
    marks: str

    @property
    def title(self) -> str:
        return sentences(self.sheet.title, self.marks)

    @property
    def numeric(self) -> list[bool]:
        return [
            not any(isinstance(row[k], str) for row in self.sheet.cells)
            for k in range(len(self.sheet.header))
        ]

    def goes_on(self, row: int) -> bool:
        """Whether a row goes on from the one above, and so is indented: it starts in lower case, and the first does not."""
        return self.texts[row][0][:1].islower() and self.texts[0][0][:1].isupper()

    @cached_property
    def texts(self) -> list[list[str]]:
        return [list(map(cell_text, row)) for row in self.sheet.cells]


def _without_one_basis(sheet: Sheet) -> Sheet:
    """A basis that is the same all down its column needs only the title's mark."""
    if "basis" not in sheet.header:
        return sheet
    k = sheet.header.index("basis")
    if len({row[k] for row in sheet.cells}) > 1:
        return sheet
    header, cells = sheet.header[:k] + sheet.header[k + 1 :], [row[:k] + row[k + 1 :] for row in sheet.cells]
    return replace(sheet, header=header, cells=cells)


def as_table(sheet: Sheet, words: RunWords, caveats: Caveats, note: str = "") -> Table:
    def in_words(heading: str, cell: Cell) -> Cell:
        if heading == "scenario":
            return words.titles(str(cell).split(", "))
        return caveats.marks([str(cell)]) if heading == "basis" else cell

    marks, sheet = caveats.of(sheet), _without_one_basis(sheet)
    cells = [[in_words(*pair) for pair in zip(sheet.header, row, strict=True)] for row in sheet.cells]
    header = tuple("rests on" if heading == "basis" else heading for heading in sheet.header)
    return Table(replace(sheet, header=header, cells=cells), note, marks)
