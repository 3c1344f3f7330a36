"""Parses the industry's notations for coordinates, call signs, periods, and yes or no. Bad input raises ValueError."""

import re
import unicodedata

from ingest.readers.common import values

_YES = frozenset(
    {"y", "yes", "t", "true", "1", "on", "x", "✓", "✔", "si", "sí", "oui", "wahr", "vrai", "verdadero"}
)
_NO = frozenset({"n", "no", "f", "false", "0", "off", "non", "falsch", "faux", "falso"})
PERIODS = frozenset({"day", "night", "critical_hours"})
_PERIOD_WORDS = {
    **dict.fromkeys(("d", "day", "days", "daytime"), ("day",)),
    **dict.fromkeys(("n", "nig", "night", "nights", "nite", "nighttime"), ("night",)),
    **dict.fromkeys(("c", "ch", "cri", "crit", "critical", "critical_hours"), ("critical_hours",)),
    **dict.fromkeys(("u", "unl", "unlimited", "both", "full", "fulltime"), ("day", "night")),
    **dict.fromkeys(("and", "only", "time", "hours", "hrs"), ()),
}
_HEMISPHERES = {"latitude": ("NORTH", "SOUTH"), "longitude": ("EAST", "WEST")}
# The usual form, which a national table has tens of thousands of, and which needs no cleaning.
_DECIMAL_DEGREES = re.compile(r"-?[0-9]{1,3}\.[0-9]+")
_PART = r"(\d+(?:[.,]\d+)?)"
_DEGREES_MINUTES_SECONDS = re.compile(
    rf"{_PART} ?(?:°|deg\w*|d)?"
    rf"(?:[-: ]{{0,3}}(?<=\D){_PART} ?(?:'|min\w*|m)?"
    rf"(?:[-: ]{{0,3}}(?<=\D){_PART} ?(?:''|\"|sec\w*|s)?)?)?",
    re.IGNORECASE,
)
_MARKS = str.maketrans("º˚′’‘´`″”“−–—", "°°'''''\"\"\"---")


def yes_or_no(cell: str | None, name: str) -> bool | None:
    """Parse a yes or no value. Return None if the cell is blank."""
    if (word := values.clean_cell(cell)) is None:
        return None
    word = re.sub(r"(?<=^[01])[.,]0*$", "", word.lower())
    if word not in _YES | _NO:
        raise ValueError(f"{name} {cell!r} is neither yes nor no")
    return word in _YES


def call_sign(cell: str | None) -> str | None:
    """Return a call sign in upper case, without the `(AM)` or `-AM` that may follow it."""
    text = values.code(cell)
    return text and re.sub(r"(?<=\w{3})(?: ?\(AM\)| ?- ?AM| AM)$", "", text)


def periods(cell: str, name: str) -> frozenset[str]:
    """Parse a list of periods, written as words or as the letters D, N, C and U."""
    words = [word for word in re.split(r"[\s,;/&+-]+", cell.lower()) if word]
    if words == ["nd"]:
        raise ValueError(
            f"{name} {cell!r} could mean non-directional, or night and day: "
            "write `no` for non-directional, or `DN` for day and night"
        )
    words = [part for word in words for part in (word if re.fullmatch("[dnc]{2,3}", word) else [word])]
    listed = frozenset(period for word in words for period in _PERIOD_WORDS.get(word, ()))
    if not listed or not all(word in _PERIOD_WORDS for word in words):
        raise ValueError(f"{name} {cell!r} must list periods: day, night or critical hours, or D, N and C")
    return listed


def directional_periods(cell: str | None, name: str) -> frozenset[str]:
    """Parse the periods that use a directional antenna, given as a list, as yes or no, or as a mode such as DA-N."""
    text = (values.clean_cell(cell) or "").lower()
    mode = re.sub(r"[\s-]", "", text)
    if re.fullmatch(r"|nd[123udna]|non(da|directional)|omni(directional)?", mode):
        return frozenset()
    if re.fullmatch(r"da[123u]?|directional|all", mode):
        return PERIODS
    if mode in ("dan", "dad"):
        return frozenset({"night"} if mode == "dan" else {"day", "critical_hours"})
    # N by itself means night, not no.
    if mode != "n" and (mode in _YES | _NO or re.fullmatch(r"[01][.,]0*", mode)):
        return PERIODS if yes_or_no(cell, name) else frozenset()
    return periods(text.upper(), name)


def _hemisphere(text: str, name: str, axis: str) -> tuple[str, int | None]:
    """Split a coordinate into its digits and the sign of its hemisphere, which is None if no hemisphere is given."""
    # In 43d23m34s the last letter is seconds.
    has_letter_units = re.search(r"\dm ?[\d.,]+ ?s$", text, re.IGNORECASE)
    hemisphere = r"north|south|east|west|[nsew]"
    before = re.match(rf"({hemisphere})\.? ?(?=[-+\d])", text, re.IGNORECASE)
    after = (
        None
        if has_letter_units
        else re.search(rf"(?:(?<![a-z])|(?<=\d[dms]))({hemisphere})\.?$", text, re.IGNORECASE)
    )
    match = before or after
    if not match:
        return text, None
    letters = [word[0] for word in _HEMISPHERES[axis]]
    if match[1][0].upper() not in letters:
        raise ValueError(
            f"{name} {text!r} is not {' or '.join(letters)}: are latitude and longitude swapped?"
        )
    digits = text[match.end() :] if before else text[: match.start()]
    digits = digits.strip(" -") if after and not digits.startswith("-") else digits.strip()
    return digits, 1 if match[1][0].upper() == letters[0] else -1


def coordinate(cell: str | None, name: str, axis: str, default_sign: int = 1) -> float | None:
    """Parse a `latitude` or `longitude` as signed degrees, from decimal degrees or degrees, minutes and seconds.

    `default_sign` applies if the cell has neither a sign nor a hemisphere.
    """
    max_degrees = 90 if axis == "latitude" else 180
    if cell and _DECIMAL_DEGREES.fullmatch(cell) and abs(float(cell)) <= max_degrees:
        return float(cell) if cell.startswith("-") else float(cell) * default_sign
    if values.clean_cell(cell) is None:
        return None
    text = " ".join(unicodedata.normalize("NFKC", (cell or "").translate(_MARKS)).split())
    # In a spreadsheet's scientific format, E does not mean east.
    if re.fullmatch(r"[-+]?\d[.,]\d+[eE][-+]\d\d?", text):
        text = f"{values.number(text, name, decimal_comma=True):.9f}"
    # Spreadsheets protect text by writing it as 'text or ="text".
    unquoted = re.sub(r"""^(?:'|="(?=.*"$))""", "", text)
    if text.startswith("="):
        unquoted = unquoted.removesuffix('"')
    digits, hemisphere_sign = _hemisphere(unquoted, name, axis)
    is_negative = digits.startswith("-")
    digits = re.sub(r"^[-+] ?", "", digits)
    if is_negative and hemisphere_sign == 1:
        raise ValueError(f"{name} {cell!r} has a minus sign that contradicts its hemisphere")
    # With a hemisphere, 432334N and 0825006W are degrees, minutes and seconds run together.
    packed = re.fullmatch(r"(\d{2,3})(\d\d)(\d\d(?:[.,]\d+)?)", digits) if hemisphere_sign else None
    match = packed or _DEGREES_MINUTES_SECONDS.fullmatch(digits)
    parts = [float(part.replace(",", ".")) for part in match.groups() if part] if match else []
    if not parts or not all(part.is_integer() for part in parts[:-1]):
        raise ValueError(f"{name} {cell!r} is not in degrees, or in degrees, minutes and seconds")
    if any(part >= 60 for part in parts[1:]):
        raise ValueError(f"{name} {cell!r} has minutes or seconds of 60 or more")
    degrees = sum(part / 60**position for position, part in enumerate(parts))
    if degrees > max_degrees:
        raise ValueError(f"{name} {cell!r} is out of range for a {axis}")
    return degrees * (-1 if is_negative else hemisphere_sign or default_sign)
