"""An exhibit's content, in a form that every output format renders alike."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from exhibits.figures.drawing import Figure, as_bytes
from exhibits.render.columns import column_widths
from exhibits.station.answer import Answer
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Cell, Sheet
from exhibits.text.wording import BASES, basis_label, capitalised, cell_text
from warehouse.caveats import SAMPLE_CAVEAT
from warehouse.store import Row

DOCKET = (
    "Before the Federal Communications Commission",
    "In the Matter of Revitalization of the AM Radio Service",
    "MB Docket No. 13-249",
)
SAMPLE_MARK = "SAMPLE DATA: neighbouring stations are missing. Not for filing."
_CASES = (
    "Where the rules leave a reading open, the night study is worked once for each fair reading. A case changes one "
    "reading at a time, so two changed together could fall outside the range. Every other table and map is of {0} "
    "unless it says otherwise. Day, critical-hours and twilight figures are worked in {0} only."
)


@dataclass(frozen=True)
class Heading:
    text: str
    new_page: bool = False


@dataclass(frozen=True)
class Paragraph:
    """`lead` holds the first words of `text`, if they are to be bold."""

    text: str
    lead: str = ""


@dataclass(frozen=True)
class Table:
    """A sheet in a filing's words, with its assumptions beneath it."""

    sheet: Sheet
    note: str

    @property
    def numeric(self) -> list[bool]:
        return [
            not any(isinstance(row[k], str) for row in self.sheet.cells)
            for k in range(len(self.sheet.header))
        ]

    @cached_property
    def texts(self) -> list[list[str]]:
        return [list(map(cell_text, row)) for row in self.sheet.cells]

    @property
    def indented(self) -> list[bool]:
        """Text that follows a figure stands off from it, lest the two read as one."""
        return [after and not figure for after, figure in pairwise([False, *self.numeric])]

    @property
    def widths(self) -> list[float]:
        return column_widths(self.sheet.header, self.texts, self.indented)


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    png: bytes
    svg: bytes
    height_in: float


Block = Heading | Paragraph | Table | Picture


def _in_words(heading: str, cell: Cell, words: RunWords) -> Cell:
    if heading == "scenario":
        return words.titles(str(cell).split(", "))
    return basis_label(str(cell)) if heading == "basis" else cell


def _without_one_basis(sheet: Sheet) -> tuple[Sheet, str]:
    """A basis that is the same all down its column is said once, in a note."""
    if "basis" not in sheet.header:
        return sheet, ""
    k = sheet.header.index("basis")
    if len(bases := {str(row[k]) for row in sheet.cells}) != 1:
        return sheet, ""
    header, cells = sheet.header[:k] + sheet.header[k + 1 :], [row[:k] + row[k + 1 :] for row in sheet.cells]
    return replace(sheet, header=header, cells=cells), bases.pop()


def as_table(sheet: Sheet, words: RunWords, note: str = "") -> Table:
    sheet, basis = _without_one_basis(sheet)
    notes = [note]
    for name, meaning in BASES.items():
        if name == basis:
            notes.append(f"Basis of every row: {basis_label(name)} ({meaning}).")
        elif name in sheet.bases:
            notes.append(f"{basis_label(name).capitalize()}: {meaning}.")
    notes += [f"{capitalised(caveat)}." for caveat in sorted(sheet.caveats - {SAMPLE_CAVEAT})]
    cells = [[_in_words(*pair, words) for pair in zip(sheet.header, row, strict=True)] for row in sheet.cells]
    return Table(replace(sheet, cells=cells), " ".join(filter(None, notes)))


@dataclass
class Document:
    """`name` is safe as a file name. `more_tables` go into the workbook only."""

    name: str
    title: str
    label: str
    filer: str | None
    run: Row
    words: RunWords
    blocks: list[Block] = field(default_factory=list)
    more_tables: list[Table] = field(default_factory=list)
    contours: list[Row] = field(default_factory=list)

    @property
    def mark(self) -> str:
        return SAMPLE_MARK if self.run["is_sample"] else ""

    def heading(self, text: str, new_page: bool = False) -> None:
        self.blocks.append(Heading(text, new_page))

    def say(self, *sentences: str, lead: str = "") -> None:
        if text := " ".join(filter(None, (lead, *sentences))):
            self.blocks.append(Paragraph(text, lead))

    def table(self, sheet: Sheet, note: str = "") -> None:
        """Add a table, unless it has no rows."""
        if sheet.cells:
            self.blocks.append(as_table(sheet, self.words, note))

    def to_workbook(self, sheet: Sheet, note: str = "") -> None:
        """Add a table that is too long to print."""
        self.more_tables.append(as_table(sheet, self.words, note))

    def open_with(self, answer: Answer) -> None:
        for paragraph in (answer.subject, *answer.findings):
            self.say(paragraph)
        self.table(answer.table, answer.note)
        self.cases(answer.by_case)

    def cases(self, sheets: Sequence[Sheet]) -> None:
        """Start the second page with the cases, if there are any to compare."""
        if sheets:
            self.heading("The cases", new_page=True)
            self.say(_CASES.format(self.words.lead))
            for each in sheets:
                self.table(each)

    def picture(self, name: str, figure: Figure, caption: str) -> None:
        if self.mark:
            figure.text(0.5, 0.5, "SAMPLE DATA", ha="center", va="center", size=34, alpha=0.13, rotation=20)
        if mark := self.words.lead_mark("Case: {}"):
            figure.text(0.995, 0.005, mark, ha="right", va="bottom", size=7)
        png, svg = as_bytes(figure, "png"), as_bytes(figure, "svg")
        self.blocks.append(Picture(name, caption, png, svg, float(figure.get_figheight())))
