"""An exhibit's content, independent of the output format."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

from am_study import Row, RunInfo
from exhibits.figures.drawing import Figure, titled_files
from exhibits.text.caveats import HEADING, Caveats
from exhibits.text.lists import list_marker
from exhibits.text.paragraphs import paragraphs, sentence
from exhibits.text.run_words import RunWords
from exhibits.text.sheet import ResultSheet
from exhibits.text.table import FormattedTable, as_table
from exhibits.text.wording import sentences

COMMISSION = ("Before the", "Federal Communications Commission", "Washington, D.C. 20554")
MATTER = ("In the Matter of", "Revitalization of the AM Radio Service")
DOCKET = "MB Docket No. 13-249"
SAMPLE_MARK = "SAMPLE DATA: neighboring stations are missing. Not for filing."
ParagraphStyle = Literal["body", "unnumbered", "command"]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    """A paragraph of text. `lead` holds the first words of `text` if they are to be bold.

    A filing gives each paragraph of the `body` style a `number`, when it is printed.
    """

    text: str
    lead: str = ""
    style: ParagraphStyle = "body"
    number: int | None = None

    @property
    def marker(self) -> str:
        """The number or bullet that `text` begins with, if the paragraph is a list item."""
        return "" if self.lead else list_marker(self.text)


@dataclass(frozen=True)
class Picture:
    """A chart or map. Its title and source are part of the image, so the file can be used by itself.

    Paragraphs can refer to it by its `name`.
    """

    name: str
    title: str
    caption: str
    png: bytes
    svg: bytes
    height_in: float


Block = Heading | Paragraph | FormattedTable | Picture


@dataclass
class Document:
    """The blocks of an exhibit, or of one part of a web page.

    `name` is safe to use as a file name. `more_tables` go only into the workbook. All parts of one web page share
    the same `caveats`. `filing` says what the exhibit is filed as. If `has_cover` is true, the caption and the contents
    have pages of their own.
    """

    name: str
    title: str
    label: str
    filer: str | None
    run_info: RunInfo
    words: RunWords
    caveats: Caveats
    blocks: list[Block] = field(default_factory=list)
    more_tables: list[FormattedTable] = field(default_factory=list)
    contours: list[Row] = field(default_factory=list)
    engineer: str = ""
    filing: str = ""
    date: str = ""
    has_cover: bool = False

    @property
    def bylines(self) -> list[str]:
        lines = [
            f"Prepared {word} {name}" for word, name in (("for", self.filer), ("by", self.engineer)) if name
        ]
        return [*lines, self.date] if self.date else lines

    @property
    def mark(self) -> str:
        return SAMPLE_MARK if self.run_info.is_sample else ""

    def heading(self, text: str, level: int = 1) -> None:
        self.blocks.append(Heading(text, level))

    def add_paragraphs(self, *texts: str, lead: str = "", style: ParagraphStyle = "body") -> None:
        """Add a paragraph for each nonempty text. The first paragraph begins with `lead`, in bold."""
        for index, text in enumerate(filter(None, texts)):
            if index == 0:
                self.blocks.append(Paragraph(sentences(lead, text), lead, style))
            else:
                self.blocks.append(Paragraph(text, "", style))

    def write(self, template: str, /, **facts: object) -> None:
        """Render a paragraph template, and add its paragraphs."""
        self.add_paragraphs(*paragraphs(template, **facts))

    def table(self, sheet: ResultSheet, note: str = "", key: str = "", landscape: bool = False) -> None:
        """Add a table, unless it has no rows. A paragraph can cite it with `reference(key)`."""
        if sheet.cells:
            table = as_table(sheet, self.words, self.caveats, note)
            self.blocks.append(replace(table, key=key, landscape=landscape))

    def to_workbook(self, sheet: ResultSheet, note: str = "") -> None:
        """Add a table to the workbook only, because it is too long to print."""
        self.more_tables.append(as_table(sheet, self.words, self.caveats, note))

    def cases(self, sheets: Sequence[ResultSheet], *findings: str) -> None:
        """Add the section that compares the cases, unless `sheets` is empty."""
        if sheets:
            self.heading("Sensitivity to assumptions")
            self.add_paragraphs(*findings, sentence("cases", words=self.words))
            for sheet in sheets:
                self.table(sheet)

    def picture(
        self,
        name: str,
        figure: Figure,
        template: str,
        caveat_names: Iterable[str] = (),
        **facts: object,
    ) -> None:
        """Add a figure. The template's first paragraph is the title, and the rest are the caption."""
        title, *caption = paragraphs(template, words=self.words, **facts)
        if self.mark:
            figure.text(0.5, 0.5, "SAMPLE DATA", ha="center", va="center", size=34, alpha=0.13, rotation=20)
        png, svg = titled_files(figure, title, self.words.source_line)
        self.caveats.add(caveat_names)
        self.blocks.append(Picture(name, title, sentences(*caption), png, svg, float(figure.get_figheight())))

    def reserve_caveats_section(self) -> None:
        """Reserve a place for the caveats, which are not all known until the document is finished."""
        self.heading(HEADING)

    def finish(self) -> None:
        """Insert the caveats, and remove any heading that has nothing under it."""
        blocks: list[Block] = []
        for block in self.blocks:
            blocks.append(block)
            if block == Heading(HEADING):
                blocks += map(Paragraph, self.caveats.in_full())
        self.blocks = [
            block
            for block, next_block in pairwise([*blocks, Heading("")])
            if not (
                isinstance(block, Heading)
                and isinstance(next_block, Heading)
                and next_block.level <= block.level
            )
        ]
