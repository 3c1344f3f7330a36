"""Plain tables for standard output."""

import re
from collections.abc import Sequence

from flows.steps.console import printable


def text_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Aligned columns, figures to the right; nothing is cut short."""
    cells = [[printable(cell).replace("\n", " ") for cell in row] for row in [header, *rows]]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    numeric = [
        all(re.match(r"[-+]?[\d,.]*(e[-+]\d+)?( W)?$|none$|NULL$", cell) for cell in column[1:])
        for column in zip(*cells, strict=True)
    ]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join(
        "  ".join(
            c.rjust(w) if right else c.ljust(w) for c, w, right in zip(row, widths, numeric, strict=True)
        ).rstrip()
        for row in cells
    )
