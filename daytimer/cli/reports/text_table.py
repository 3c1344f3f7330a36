"""Plain tables and paragraphs for standard output."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from itertools import zip_longest

from exhibits.text.sheet import Sheet
from exhibits.text.wording import cell_text
from flows.steps.console import printable

_GAP = "  "
_NARROWEST_LABEL = 16
_LONGEST_LINE_OF_PROSE = 100


def prose(paragraphs: Iterable[str], width: int) -> str:
    """Paragraphs wrapped to a width, with hanging indents."""
    wrapper = textwrap.TextWrapper(
        min(width, _LONGEST_LINE_OF_PROSE), subsequent_indent="  ", break_on_hyphens=False
    )
    return "\n".join(wrapper.fill(paragraph) for paragraph in paragraphs if paragraph)


def _aligned(header_lines: Sequence[Sequence[str]], rows: Sequence[Sequence[str]]) -> str:
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in [*header_lines, *rows]]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    numeric = [
        all(
            re.match(
                r"[-+]?[\d,.]*(e[-+]\d+)?( k?W| [mb]illion|M|%)?$|(under|over) [\d.]+%$|none$|off$|NULL$",
                cell,
            )
            for cell in column[len(header_lines) :]
        )
        for column in zip(*cells, strict=True)
    ]
    cells.insert(len(header_lines), ["-" * width for width in widths])
    return "\n".join(
        _GAP.join(
            c.rjust(w) if right else c.ljust(w) for c, w, right in zip(row, widths, numeric, strict=True)
        ).rstrip()
        for row in cells
    )


def text_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns, figures to the right; nothing is cut short."""
    return _aligned([header], rows)


def fitted_table(header: Sequence[str], rows: Sequence[Sequence[str]], width: int) -> str:
    """The same within a width, as far as folding the headings and the first column can bring it there."""
    table = text_table(header, rows)
    if max(map(len, table.splitlines())) <= width:
        return table
    headings = [header[:1], *(heading.split() for heading in header[1:])]
    header_lines = list(zip_longest(*headings, fillvalue=""))
    figures_width = sum(
        len(_GAP) + max(map(len, column)) for column in list(zip(*header_lines, *rows, strict=True))[1:]
    )
    shorter = [[label, *(cell.replace(" million", "M") for cell in figures)] for label, *figures in rows]
    if width - figures_width < _NARROWEST_LABEL and shorter != list(map(list, rows)):
        return fitted_table(header, shorter, width)
    folded = []
    for label, *figures in rows:
        *above, last = textwrap.wrap(
            label, max(width - figures_width, _NARROWEST_LABEL), subsequent_indent=_GAP
        )
        folded += [*([line, *[""] * len(figures)] for line in above), [last, *figures]]
    return _aligned(header_lines, folded)


def sheet_text(table: Sheet) -> str:
    return f"{table.title}\n{text_table(table.header, [list(map(cell_text, row)) for row in table.cells])}"
