"""Plain tables and paragraphs for standard output."""

import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import product

from rich import box, table as rich_table
from rich.console import Console
from rich.text import Text

from am_study.console import printable
from exhibits.text.caveats import HEADING, Caveats
from exhibits.text.table import FormattedTable

Rows = Sequence[Sequence[str]]
# Columns stand two spaces apart, with a line of dashes under the headings.
_BOX = box.Box("    \n    \n -- \n    \n    \n    \n    \n    \n", ascii=True)
_GAP, _ANY_WIDTH = 2, 1_000_000
_NARROWEST_LABEL = 14
_LONGEST_LINE_OF_PROSE = 100
_NUMBER = re.compile(r"[-+]?[\d,.]*(e[-+]\d+)?$|NULL$")


def prose(paragraphs: Iterable[str], width: int) -> str:
    """Wrap paragraphs to a width. Each starts on a new line."""
    wrapper = textwrap.TextWrapper(min(width, _LONGEST_LINE_OF_PROSE), break_on_hyphens=False)
    # Never break a line between a number and its unit.
    joined = (
        re.sub(r"(?<=\d) (?=(k?W|km|dB|mV/m|kHz|[mb]illion)\b)", "\0", text) for text in paragraphs if text
    )
    return "\n".join(map(wrapper.fill, joined)).replace("\0", " ")


def _rendered(
    header: Sequence[str], rows: Rows, to_right: Sequence[bool], label_width: int | None = None
) -> str:
    """A table as plain text. Only the first column wraps, and only if it is wider than `label_width`."""
    table = rich_table.Table(box=_BOX, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
    for position, (heading, is_right) in enumerate(zip(header, to_right, strict=True)):
        widest = label_width if position == 0 else None
        table.add_column(
            Text(heading), justify="right" if is_right else "left", max_width=widest, overflow="fold"
        )
    for row in rows:
        table.add_row(*map(Text, row))
    text = io.StringIO()
    Console(file=text, width=_ANY_WIDTH, color_system=None, force_jupyter=False, legacy_windows=False).print(
        table
    )
    return "\n".join(line.rstrip() for line in text.getvalue().splitlines())


def _on_one_line(cells: Sequence[str]) -> list[str]:
    return [printable(cell).replace("\n", " ") for cell in cells]


def _unwrapped(header: Sequence[str], rows: Rows, to_right: Sequence[bool]) -> str:
    return _rendered(_on_one_line(header), list(map(_on_one_line, rows)), to_right)


def text_table(header: Sequence[str], rows: Rows) -> str:
    """Aligned columns, with numbers to the right. Nothing is wrapped or cut short."""
    return _unwrapped(header, rows, [all(_NUMBER.match(row[k]) for row in rows) for k in range(len(header))])


def _width_of(text: str) -> int:
    return max(map(len, text.splitlines()), default=0)


def _narrower(header: Sequence[str], rows: Rows, width: int) -> Iterable[str]:
    """The table with wrapped labels, and with each combination of the other ways to save width."""
    for in_millions, stacks_headings, stacks_ranges in product((False, True), repeat=3):
        headings = [heading.replace(" ", "\n") if stacks_headings else heading for heading in header[1:]]
        figures = [
            [cell.replace(" million", "M") if in_millions else cell for cell in row[1:]] for row in rows
        ]
        figures = [
            [cell.replace(" (", "\n(", 1) if stacks_ranges else cell for cell in row] for row in figures
        ]
        used = sum(_GAP + max(map(_width_of, column)) for column in zip(headings, *figures, strict=True))
        cells = [[row[0], *rest] for row, rest in zip(rows, figures, strict=True)]
        to_right = [False, *(True for _ in headings)]
        yield _rendered([header[0], *headings], cells, to_right, max(width - used, _NARROWEST_LABEL))


def fitted_table(header: Sequence[str], rows: Rows, width: int) -> str:
    """Fit a column of labels and columns of numbers within a width, in as few lines as possible. Split the
    table if necessary.
    """
    header, rows = _on_one_line(header), list(map(_on_one_line, rows))
    plain = _rendered(header, rows, [False, *(True for _ in header[1:])])
    if _width_of(plain) <= width:
        return plain
    tables = list(_narrower(header, rows, width))
    fitting = [table for table in tables if _width_of(table) <= width]
    if fitting or len(header) <= 2:
        return min(fitting or tables[-1:], key=lambda table: table.count("\n"))
    half = (len(header) + 2) // 2
    parts = (slice(1, half), slice(half, None))
    return "\n\n".join(
        fitted_table([header[0], *header[part]], [[row[0], *row[part]] for row in rows], width)
        for part in parts
    )


def table_text(table: FormattedTable, width: int) -> str:
    """Format a table with its title and note. Only the note is wrapped."""
    parts = (
        table.title,
        _unwrapped(table.sheet.header, table.texts, table.numeric),
        prose([table.note], width),
    )
    return "\n".join(filter(None, parts))


def one_screen(lines: int, layouts: Iterable[Sequence[str]]) -> str:
    """Return the first layout that fits within a number of lines, or the last layout if none fits."""
    for blocks in layouts:
        text = "\n\n".join(filter(None, blocks))
        if text.count("\n") < lines:
            break
    return printable(text)


def caveats_text(caveats: Caveats, width: int) -> str:
    notes = caveats.in_full()
    return prose([HEADING, *notes], width) if notes else ""


def stacked_table(header: Sequence[str], rows: Rows, width: int) -> str:
    """Fit labels and numbers within a width. Each heading wraps to the width of its column's widest word or number."""
    header, rows = _on_one_line(header), list(map(_on_one_line, rows))
    to_right = [False, *(True for _ in header[1:])]
    plain = _rendered(header, rows, to_right)
    if _width_of(plain) <= width:
        return plain
    if len(header) > 4:
        rows = [[row[0], *(cell.replace(" million", "M") for cell in row[1:])] for row in rows]
    # "Alt. 1" and "Class A" are not broken.
    header = [re.sub(r" (?=[\dA]\b)", "\0", heading) for heading in header]
    widths = [
        max(map(len, (*heading.split(), *cells)))
        for heading, *cells in list(zip(header, *rows, strict=True))[1:]
    ]
    label_width = max(width - sum(widths) - _GAP * len(widths), _NARROWEST_LABEL)
    headings = [
        textwrap.fill(heading, each).replace("\0", " ")
        for heading, each in zip(header[1:], widths, strict=True)
    ]
    hanging = textwrap.TextWrapper(label_width, subsequent_indent="    ", break_on_hyphens=False)
    labeled = [[hanging.fill(row[0]), *row[1:]] for row in rows]
    return _rendered([header[0], *headings], labeled, to_right)
