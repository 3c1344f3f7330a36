"""Determines whether the decimal mark in a table's numbers is a point or a comma."""

import re
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum

# A mark is certainly decimal if it follows a lone 0, four digits or the other mark, or if the digits after it are
# not three. The pattern is searched for in a cell, so a unit or a dollar sign may stand beside the number.
_DECIMAL = r"(?<![\d.,])(?:(?:0?|\d{{4,}}|\d[\d{other}]*{other}\d{{3}}){mark}\d+|\d+{mark}(?:\d\d?|\d{{4,}}))(?![\d.,])"
_DECIMAL_COMMA = re.compile(_DECIMAL.format(mark=",", other=r"\."))
_DECIMAL_POINT = re.compile(_DECIMAL.format(mark=r"\.", other=","))


class DecimalMark(Enum):
    """What a column's numbers show about its decimal mark. It decides how `1,200` and `1.200` are read."""

    POINT = "point"
    COMMA = "comma"
    UNKNOWN = "unknown"  # No number identifies it, and the table's separator suggests a decimal comma.
    MIXED = "mixed"


def _infer_mark(cells: Iterable[str]) -> DecimalMark | None:
    text = "\n".join(cell[:60] for cell in cells)
    has_comma = _DECIMAL_COMMA.search(text)
    has_point = _DECIMAL_POINT.search(text)
    if has_comma and has_point:
        return DecimalMark.MIXED
    if has_comma:
        return DecimalMark.COMMA
    return DecimalMark.POINT if has_point else None


def decimal_marks(columns: Mapping[str, Sequence[str]], separator: str) -> dict[str, DecimalMark]:
    """Infer each column's decimal mark from its own cells, or else from the table's other numbers.

    A semicolon between cells proves nothing, because people who write `$45,000` choose it to keep their commas.
    """
    default = DecimalMark.UNKNOWN if separator == ";" else DecimalMark.POINT
    in_table = _infer_mark(cell for cells in columns.values() for cell in cells) or default
    return {name: _infer_mark(cells) or in_table for name, cells in columns.items()}
