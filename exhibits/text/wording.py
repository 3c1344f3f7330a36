"""The words and number formats that describe results, wherever they are shown."""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import TypeVar

from exhibits.text.rounding import Shown

BASES = {
    "licensed": "licensed antenna data throughout",
    "assumed_height": "a non-directional antenna's height and efficiency are assumed",
    "assumed_pattern": "a directional pattern that bears on it is unknown, and is taken as a single tower or left out",
    "fitted_curves": "the critical-hours curves are fitted to licences, and are not the FCC's Figures 9 to 11",
}

LEFT_OUT = {
    "exclusion": "too small, by the exclusion rule",
    "unknown_pattern": "its directional pattern is unknown",
    "class_d": "a Class D night operation",
    "duplicate": "a stronger notification nearby stands for it",
    "foreign_adjacent": "foreign, on an adjacent channel",
    "country": "its country is not counted",
    "cuba": "Cuba is not counted",
    "objected": "its notification is objected to",
    "list_b": "its notification is on IFRB List B",
    "cancelled": "its notification is cancelled",
    "allotment": "a nameless allotment, not known to be on the air",
}

NOTIFICATIONS_NOTE = "A foreign notification that counts as interference may not be on the air."
BY_THE_HOUR = "Critical-hours counts are for one time of the period, and vary widely through it."
ONE_TOWER = "a single tower in its place"
EACH_STATION = "A person counts as a listener once for each station."
ONE_TOWER_NOTE = (
    '"As one tower" is for stations whose own array is unknown, with a single tower in its place.'
)
WHEN = {"day": "by day", "night": "at night", "critical": "in critical hours"}
PERIODS = {"night": "night", "day": "day", "critical_hours": "critical hours"}
_Item = TypeVar("_Item")
_Key = TypeVar("_Key")


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    """The items that agree, in the order first met, so that one sentence or column can serve for them."""
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def basis_label(basis: str) -> str:
    return basis.replace("_", " ")


def counted(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def listed(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if words[1:] else "".join(words)


def sentences(*each: str) -> str:
    return " ".join(filter(None, each))


def plain(text: str) -> str:
    """Outside text on one line, without the control characters that a DOCX cannot hold."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _when(periods: Collection[str]) -> str:
    """Empty if it is the whole day. Critical hours go without saying when the day is named."""
    if {"day", "night"} <= set(periods):
        return ""
    return " " + listed([WHEN[p] for p in WHEN if p in periods and (p != "critical" or "day" not in periods)])


def unknown_array_warning(call_sign: str, periods: Collection[str], can_be_tried: bool = True) -> str:
    """What to say first of a station whose own pattern is unknown in these periods, if there are any."""
    if not periods:
        return ""
    return (
        f"{call_sign} is directional{_when(periods)}, and there is no usable tower data for it. So the figures"
        f"{_when(periods)} are for {ONE_TOWER}, and are not its own. To get its own, run `daytimer refresh`, or "
        f"give an antenna table to `daytimer run --source`{' or `daytimer try --antenna`' * can_be_tried}."
    )


def one_tower_title(title: str, periods: Collection[str], period: str | None = None) -> str:
    """A table's title, marked if the station's pattern is unknown in the table's period, or in any."""
    if period:
        return title + f", for {ONE_TOWER}" * (period in periods)
    return title + f", for {ONE_TOWER}{_when(periods)}" if periods else title


def figure(value: float | None, missing: str = "-") -> str:
    """Three significant figures, but every whole digit."""
    if value is None:
        return missing
    return (
        f"{value:,.0f}"
        if abs(value) >= 99.95 or value == 0
        else f"{value:.3g}"
        if abs(value) >= 0.001
        else f"{value:.1e}"
    )


def watts(value: float | None, missing: str = "none") -> str:
    if value is None:
        return missing
    return f"{figure(value if abs(value) >= 0.01 else round(value, 2))} W"


def power_words(power_w: float) -> str:
    return f"{power_w / 1000:.3g} kW" if 999.5 <= power_w < 999_500 else watts(power_w)


def place(station: dict[str, object]) -> str:
    abroad = None if station.get("country", "US") == "US" else station["country"]
    return ", ".join(str(part) for part in (station["city"], station["state"], abroad) if part)


def cell_text(value: str | float | None) -> str:
    if isinstance(value, Shown):
        return value.text
    if isinstance(value, int):
        return f"{value:,}"
    return value if isinstance(value, str) else figure(value)
