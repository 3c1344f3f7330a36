"""The trade's ways of writing a place, a call sign, a period, and yes or no. Anything else raises ValueError."""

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
_SIDES = {"latitude": ("NORTH", "SOUTH"), "longitude": ("EAST", "WEST")}
_PART = r"(\d+(?:[.,]\d+)?)"
_DEGREES_MINUTES_SECONDS = re.compile(
    rf"{_PART} ?(?:°|deg\w*|d)?"
    rf"(?:[-: ]{{0,3}}(?<=\D){_PART} ?(?:'|min\w*|m)?"
    rf"(?:[-: ]{{0,3}}(?<=\D){_PART} ?(?:''|\"|sec\w*|s)?)?)?",
    re.IGNORECASE,
)
_MARKS = str.maketrans("º˚′’‘´`″”“−–—", "°°'''''\"\"\"---")


def yes_or_no(cell: str | None, name: str) -> bool | None:
    """None if the cell is blank."""
    if (word := values.bare(cell)) is None:
        return None
    word = re.sub(r"(?<=^[01])[.,]0*$", "", word.lower())
    if word not in _YES | _NO:
        raise ValueError(f"{name} {cell!r} is neither yes nor no")
    return word in _YES


def call_sign(cell: str | None) -> str | None:
    """In capitals, without the `(AM)` or `-AM` that may follow it."""
    typed = values.code(cell)
    return typed and re.sub(r"(?<=\w{3})(?: ?\(AM\)| ?- ?AM| AM)$", "", typed)


def periods(cell: str, name: str) -> frozenset[str]:
    """The periods listed, in words or by the letters D, N, C and U."""
    words = [word for word in re.split(r"[\s,;/&+-]+", cell.lower()) if word]
    if words == ["nd"]:
        raise ValueError(
            f"{name} {cell!r} could mean non-directional, or night and day: write `no` for the one, or `DN` for the other"
        )
    words = [part for word in words for part in (word if re.fullmatch("[dnc]{2,3}", word) else [word])]
    found = frozenset(period for word in words for period in _PERIOD_WORDS.get(word, ()))
    if not found or not all(word in _PERIOD_WORDS for word in words):
        raise ValueError(f"{name} {cell!r} must list periods: day, night or critical hours, or D, N and C")
    return found


def directional_periods(cell: str | None, name: str) -> frozenset[str]:
    """The periods with a directional antenna: as listed, by yes or no, or by an antenna mode such as DA-N."""
    typed = (values.bare(cell) or "").lower()
    mode = re.sub(r"[\s-]", "", typed)
    if re.fullmatch(r"|nd[123udna]|non(da|directional)|omni(directional)?", mode):
        return frozenset()
    if re.fullmatch(r"da[123u]?|directional|all", mode):
        return PERIODS
    if mode in ("dan", "dad"):
        return frozenset({"night"} if mode == "dan" else {"day", "critical_hours"})
    # A lone N is night, as it has always been here.
    if mode != "n" and (mode in _YES | _NO or re.fullmatch(r"[01][.,]0*", mode)):
        return PERIODS if yes_or_no(cell, name) else frozenset()
    return periods(typed.upper(), name)


def _hemisphere(typed: str, name: str, axis: str) -> tuple[str, int | None]:
    """The figures, and the sign that a hemisphere before or after them gives."""
    # In 43d23m34s the last letter is seconds.
    has_letter_units = re.search(r"\dm ?[\d.,]+ ?s$", typed, re.IGNORECASE)
    side = r"north|south|east|west|[nsew]"
    before = re.match(rf"({side})\.? ?(?=[-+\d])", typed, re.IGNORECASE)
    after = (
        None
        if has_letter_units
        else re.search(rf"(?:(?<![a-z])|(?<=\d[dms]))({side})\.?$", typed, re.IGNORECASE)
    )
    if not (found := before or after):
        return typed, None
    letters = [word[0] for word in _SIDES[axis]]
    if found[1][0].upper() not in letters:
        raise ValueError(
            f"{name} {typed!r} is not {' or '.join(letters)}: are latitude and longitude swapped?"
        )
    figures = typed[found.end() :] if before else typed[: found.start()]
    return figures.strip(" -") if after and not figures.startswith("-") else figures.strip(), (1, -1)[
        letters.index(found[1][0].upper())
    ]


def coordinate(cell: str | None, name: str, axis: str, usual_sign: int = 1) -> float | None:
    """A `latitude` or `longitude` in signed degrees, from decimals or from degrees, minutes and seconds.

    `usual_sign` holds where neither a sign nor a hemisphere is typed.
    """
    if values.bare(cell) is None:
        return None
    typed = " ".join(unicodedata.normalize("NFKC", (cell or "").translate(_MARKS)).split())
    # A spreadsheet's scientific format, whose E is not east.
    if re.fullmatch(r"[-+]?\d[.,]\d+[eE][-+]\d\d?", typed):
        typed = f"{values.number(typed, name, decimal_comma=True):.9f}"
    figures, side = _hemisphere(
        re.sub(r"""^(?:'|="(?=.*"$))""", "", typed).removesuffix('"' * typed.startswith("=")), name, axis
    )
    is_negative, figures = figures.startswith("-"), re.sub(r"^[-+] ?", "", figures)
    if is_negative and side == 1:
        raise ValueError(f"{name} {cell!r} has a minus sign against its hemisphere")
    # With a hemisphere, 432334N and 0825006W are degrees, minutes and seconds run together.
    packed = re.fullmatch(r"(\d{2,3})(\d\d)(\d\d(?:[.,]\d+)?)", figures) if side else None
    found = packed or _DEGREES_MINUTES_SECONDS.fullmatch(figures)
    parts = [float(part.replace(",", ".")) for part in found.groups() if part] if found else []
    if not parts or not all(part.is_integer() for part in parts[:-1]):
        raise ValueError(f"{name} {cell!r} is not in degrees, or in degrees, minutes and seconds")
    if any(part >= 60 for part in parts[1:]):
        raise ValueError(f"{name} {cell!r} has minutes or seconds of 60 or more")
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    if degrees > (90 if axis == "latitude" else 180):
        raise ValueError(f"{name} {cell!r} is off the globe")
    return degrees * (-1 if is_negative else side or usual_sign)
