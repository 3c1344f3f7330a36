"""Plain tables and paragraphs for standard output."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import product, zip_longest

from am_study.console import printable
from exhibits.text.caveats import HEADING, Caveats
from exhibits.text.table import Table
from exhibits.text.wording import sentences

Rows = Sequence[Sequence[str]]
_GAP = "  "
_NARROWEST_LABEL = 14
_LONGEST_LINE_OF_PROSE = 100
_NUMBER = re.compile(r"[-+]?[\d,.]*(e[-+]\d+)?$|NULL$")


def prose(paragraphs: Iterable[str], width: int) -> str:
    """Paragraphs wrapped to a width, each from a new line."""
    wrapper = textwrap.TextWrapper(min(width, _LONGEST_LINE_OF_PROSE), break_on_hyphens=False)
    # A figure stays with its unit.
    joined = (
        re.sub(r"(?<=\d) (?=(k?W|km|dB|mV/m|kHz|[mb]illion)\b)", "\0", text) for text in paragraphs if text
    )
    return "\n".join(map(wrapper.fill, joined)).replace("\0", " ")


def _aligned(header_lines: Rows, rows: Rows, to_right: Sequence[bool]) -> str:
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in [*header_lines, *rows]]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(len(header_lines), ["-" * width for width in widths])
    return "\n".join(
        _GAP.join(
            c.rjust(w) if right else c.ljust(w) for c, w, right in zip(row, widths, to_right, strict=True)
        ).rstrip()
        for row in cells
    )


def text_table(header: Sequence[str], rows: Rows) -> str:
    """Aligned columns, numbers to the right; nothing is cut short."""
    return _aligned([header], rows, [all(_NUMBER.match(row[k]) for row in rows) for k in range(len(header))])


def _ranges_below(rows: Rows) -> Iterator[list[str]]:
    for label, *figures in rows:
        above, _, below = zip(*(figure.partition(" (") for figure in figures), strict=True)
        yield [label, *above]
        if any(below):
            yield ["", *(text and f"({text}" for text in below)]


def _folded(header_lines: Rows, rows: Rows, width: int) -> str:
    """With the first column wrapped to what room the others leave."""
    columns = list(zip(*header_lines, *rows, strict=True))[1:]
    room = max(width - sum(len(_GAP) + max(map(len, column)) for column in columns), _NARROWEST_LABEL)
    lines, waiting = list[list[str]](), list[str]()
    for label, *figures in rows:
        # The rest of a label can share the line of its ranges.
        if label:
            lines += [[part, *("" for _ in figures)] for part in waiting]
            waiting = textwrap.wrap(label, room, subsequent_indent=_GAP) if len(label) > room else [label]
        lines.append([waiting.pop(0) if waiting else "", *figures])
    lines += [[part, *("" for _ in columns)] for part in waiting]
    return _aligned(header_lines, lines, [False, *(True for _ in columns)])


def fitted_table(header: Sequence[str], rows: Rows, width: int) -> str:
    """A column of labels and columns of figures, within a width and in few lines. Failing that, in two parts."""
    plain = _aligned([header], rows, [False, *(True for _ in header[1:])])
    if max(map(len, plain.splitlines())) <= width:
        return plain
    shorter = [[label, *(cell.replace(" million", "M") for cell in figures)] for label, *figures in rows]
    folded = list(
        zip_longest(*(textwrap.wrap(header[0], _NARROWEST_LABEL), *map(str.split, header[1:])), fillvalue="")
    )
    headers: list[Rows] = [[header], folded]
    tables = [
        _folded(header_lines, list(_ranges_below(cells)) if has_ranges_below else cells, width)
        for cells, header_lines, has_ranges_below in product((rows, shorter), headers, (False, True))
    ]
    fitting = [table for table in tables if max(map(len, table.splitlines())) <= width]
    if fitting or len(header) <= 2:
        return min(fitting or tables[-1:], key=lambda table: table.count("\n"))
    half = (len(header) + 2) // 2
    parts = (slice(1, half), slice(half, None))
    return "\n\n".join(
        fitted_table([header[0], *header[part]], [[row[0], *row[part]] for row in rows], width)
        for part in parts
    )


def table_text(table: Table, width: int) -> str:
    """As wide as it needs. Its note is wrapped."""
    parts = (
        table.title,
        _aligned([table.sheet.header], table.texts, table.numeric),
        prose([table.note], width),
    )
    return "\n".join(filter(None, parts))


def one_screen(lines: int, layouts: Iterable[Sequence[str]]) -> str:
    """The first way of setting out some blocks that keeps within a number of lines, or else the last."""
    for blocks in layouts:
        text = "\n\n".join(filter(None, blocks))
        if text.count("\n") < lines:
            break
    return printable(text)


def caveats_text(caveats: Caveats, width: int) -> str:
    said = [sentences(mark, text) for mark, text in caveats.in_full()]
    return prose([HEADING, *said], width) if said else ""
