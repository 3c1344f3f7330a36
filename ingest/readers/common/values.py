"""Parses cell text as numbers and names. A value that cannot be parsed raises ValueError with the reason."""

import re
import unicodedata
from collections.abc import Sequence

# NaN does not count as blank, because it is the result of a failed calculation.
_BLANKS = frozenset({"", "-", "--", "–", "—", "n/a", "null", "none", "na", "\\n"})
_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f\ufffe\uffff]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2})?")
_GROUPED = re.compile(r"[1-9]\d{0,2}([ ,.']\d{3})+")

_GROUPED_WITH_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2}((,\d{3})+\.|(\.\d{3})+,)\d*")


def text(cell: str | None) -> str | None:
    """Return the text without control characters or extra spaces, or None if it is blank."""
    cell = cell or ""
    if not (cell.isascii() and cell.isprintable()):
        cell = _CONTROL.sub(" ", unicodedata.normalize("NFC", cell)).replace("\u200b", "")
    cleaned = " ".join(cell.split())
    return None if cleaned in ("", "-") else cleaned


def code(cell: str | None) -> str | None:
    """Return the cleaned text in upper case, or None if it is blank."""
    cleaned = text(cell)
    return cleaned and unicodedata.normalize("NFKC", cleaned).upper()


def clean_cell(cell: str | None) -> str | None:
    """Return a cell without a spreadsheet's quoting, or None if it is blank or a placeholder such as a dash."""
    # Spreadsheets protect a number as ="007" or '007.
    cleaned = unicodedata.normalize("NFKC", cell or "").replace("−", "-").strip().lstrip("='").strip('"')
    return None if cleaned.lower() in _BLANKS else cleaned


def number(cell: str | None, name: str, decimal_comma: bool = False) -> float | None:
    """Parse a cell of the column `name`, or return None if it is blank. Without `decimal_comma`, 1,000 is ambiguous."""
    cleaned = clean_cell(cell)
    if cleaned is None:
        return None
    cleaned = re.sub(r"(?<=\d)[ '](?=\d{3}(\D|$))", "", cleaned)
    if "," in cleaned and "." in cleaned:
        if not _GROUPED_WITH_DECIMALS.fullmatch(cleaned):
            raise ValueError(f"{name} {cell!r} is not a number")
        grouping = "," if cleaned.index(",") < cleaned.index(".") else "."
        cleaned = cleaned.replace(grouping, "").replace(",", ".")
    elif "," in cleaned:
        if not decimal_comma and _GROUPED.fullmatch(cleaned.lstrip("+-")):
            raise ValueError(f"{name} {cell!r} could be a decimal or thousands; write it without the comma")
        cleaned = cleaned.replace(",", ".")
    if not _NUMBER.fullmatch(cleaned) or len(cleaned) > 40:
        raise ValueError(f"{name} {cell!r} is not a number")
    return float(cleaned)


def integer(cell: str | None, name: str) -> int | None:
    """Parse a whole number in the column `name`, or return None if it is blank. Thousands separators are allowed."""
    if cell and cell.isascii() and cell.isdigit() and len(cell) < 16:
        return int(cell)
    cleaned = clean_cell(cell)
    if cleaned and _GROUPED.fullmatch(cleaned) and not re.fullmatch(r"\d+\.000", cleaned):
        cleaned = re.sub(r"\D", "", cleaned)
    value = number(cleaned, name)
    if value is not None and (not value.is_integer() or abs(value) > 1e15):
        raise ValueError(f"{name} {cell!r} is not a whole number")
    return None if value is None else int(value)


def watts(kilowatts: float | None) -> float | None:
    """Convert kilowatts to watts, rounding away floating-point noise."""
    return None if kilowatts is None else round(kilowatts * 1000, 6)


def degrees(parts: Sequence[str], name: str) -> float:
    """Convert a hemisphere, degrees, minutes and seconds to signed degrees, with north and east positive."""
    d, m, s = (number(part, name, decimal_comma=True) for part in parts[1:])
    hemisphere = parts[0].strip().upper()
    if d is None or hemisphere not in (("N", "S") if name == "latitude" else ("E", "W")):
        raise ValueError(f"{name} is missing or has no hemisphere")
    if not (0 <= (m or 0) <= 60 and 0 <= (s or 0) <= 60):
        raise ValueError(f"{name} has minutes or seconds over 60")
    return (abs(d) + (m or 0) / 60 + (s or 0) / 3600) * (-1 if hemisphere in "SW" else 1)
