"""An exhibit's content, in a form that every output format renders alike."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from am_study import Row, RunInfo
from exhibits.figures.drawing import Figure, titled_files
from exhibits.text.caveats import HEADING, Caveats
from exhibits.text.lists import list_marker
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import Sheet
from exhibits.text.table import Table, as_table
from exhibits.text.wording import sentences

DOCKET = (
    "Before the Federal Communications Commission",
    "In the Matter of Revitalization of the AM Radio Service",
    "MB Docket No. 13-249",
)
SAMPLE_MARK = "SAMPLE DATA: neighbouring stations are missing. Not for filing."


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    """`lead` holds the first words of `text`, if they are to be bold."""

    text: str
    lead: str = ""

    @property
    def marker(self) -> str:
        """The number or bullet that `text` begins with, if the paragraph is a list item."""
        return "" if self.lead else list_marker(self.text)


@dataclass(frozen=True)
class Picture:
    """Its title and source are drawn in it, so that the file can stand alone. One that is `pinned` never floats."""

    name: str
    title: str
    caption: str
    png: bytes
    svg: bytes
    height_in: float
    pinned: bool


Block = Heading | Paragraph | Table | Picture


@dataclass
class Document:
    """`name` is safe as a file name. `more_tables` go into the workbook only.

    The parts of one page share their `caveats`.
    """

    name: str
    title: str
    label: str
    filer: str | None
    run_info: RunInfo
    words: RunWords
    caveats: Caveats
    blocks: list[Block] = field(default_factory=list)
    more_tables: list[Table] = field(default_factory=list)
    contours: list[Row] = field(default_factory=list)
    engineer: str = ""

    @property
    def byline(self) -> str:
        parts = [f"{word} {name}" for word, name in (("for", self.filer), ("by", self.engineer)) if name]
        return " ".join(["Prepared", *parts]) if parts else ""

    @property
    def mark(self) -> str:
        return SAMPLE_MARK if self.run_info.is_sample else ""

    def heading(self, text: str, level: int = 1) -> None:
        self.blocks.append(Heading(text, level))

    def say(self, *texts: str, lead: str = "") -> None:
        """A paragraph for each text, the first of them after a `lead` in bold."""
        for k, text in enumerate(filter(None, texts)):
            self.blocks.append(Paragraph(text) if k else Paragraph(sentences(lead, text), lead))

    def write(self, template: str, /, **facts: object) -> None:
        self.say(*paragraphs(template, **facts))

    def table(self, sheet: Sheet, note: str = "") -> None:
        """Add a table, unless it has no rows."""
        if sheet.cells:
            self.blocks.append(as_table(sheet, self.words, self.caveats, note))

    def to_workbook(self, sheet: Sheet, note: str = "") -> None:
        """Add a table that is too long to print."""
        self.more_tables.append(as_table(sheet, self.words, self.caveats, note))

    def cases(self, sheets: Sequence[Sheet], *findings: str) -> None:
        """The figures in each case, if there are any to compare."""
        if sheets:
            self.heading("The cases")
            self.say(*findings, sentence("cases", words=self.words))
            for each in sheets:
                self.table(each)

    def picture(
        self,
        name: str,
        figure: Figure,
        template: str,
        rests_on: Iterable[str] = (),
        pinned: bool = False,
        **facts: object,
    ) -> None:
        """The template's first paragraph is the title, and the rest the caption."""
        title, *caption = paragraphs(template, words=self.words, **facts)
        if self.mark:
            figure.text(0.5, 0.5, "SAMPLE DATA", ha="center", va="center", size=34, alpha=0.13, rotation=20)
        png, svg = titled_files(figure, title, self.words.source_line)
        said = sentences(*caption, self.caveats.marks(rests_on))
        self.blocks.append(Picture(name, title, said, png, svg, float(figure.get_figheight()), pinned))

    def rests_on_here(self) -> None:
        """Keep a place for the caveats, which are known only at the end."""
        self.heading(HEADING)

    def finish(self) -> None:
        """Put the caveats in their place, and drop any heading that has nothing under it."""
        blocks = list[Block]()
        for block in self.blocks:
            blocks.append(block)
            if block == Heading(HEADING):
                blocks += [Paragraph(sentences(mark, text), mark) for mark, text in self.caveats.in_full()]
        self.blocks = [
            block
            for block, after in pairwise([*blocks, Heading("")])
            if not (isinstance(block, Heading) and isinstance(after, Heading) and after.level <= block.level)
        ]
