"""The phrases and number formats that describe results, wherever they are shown."""

import math
import unicodedata
from collections.abc import Callable, Collection, Iterable
from typing import TypeVar

from am_study.wording import listed
from exhibits.text.rounding import FormattedNumber

EXCLUSION_REASONS = {
    "exclusion": "too small, by the exclusion rule",
    "unknown_pattern": "its directional pattern is unknown",
    "class_d": "a Class D night operation",
    "duplicate": "a stronger notification nearby stands for it",
    "foreign_adjacent": "foreign, on an adjacent channel",
    "country": "its country is not counted",
    "cuba": "Cuba is not counted",
    "objected": "its notification is objected to",
    "list_b": "its notification is on IFRB List B",
    "cancelled": "its notification is canceled",
    "conditional": "its notification is accepted only with conditions",
    "pending": "its notification is pending",
    "unstudied": "its notification has not been studied",
    "proposed": "it is notified only as a proposal",
    "test": "its notification is a test record",
    "allotment": "a nameless allotment, not known to be on the air",
}

WHEN = {"day": "by day", "night": "at night", "critical_hours": "in critical hours"}
PERIODS = {"night": "night", "day": "day", "critical_hours": "critical hours"}
_Item = TypeVar("_Item")
_Key = TypeVar("_Key")


def grouped(items: Iterable[_Item], key: Callable[[_Item], _Key]) -> dict[_Key, list[_Item]]:
    """Group items by key. Both the groups and their items keep their original order."""
    groups: dict[_Key, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def sentences(*parts: str) -> str:
    """Join the nonempty parts with spaces."""
    return " ".join(filter(None, parts))


def _printable(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Cf":  # such as a soft hyphen
        return ""
    # A private-use character is kept, since dropping it could turn µV/m into V/m.
    return character if character.isprintable() or category == "Co" else " "


def plain(text: str) -> str:
    """Return external text on one line, without invisible characters or control characters that DOCX forbids."""
    line = " ".join(text.split())
    return line if line.isprintable() else " ".join("".join(map(_printable, line)).split())


def _when(periods: Collection[str]) -> str:
    """Return a suffix such as " at night", or "" if the periods include both day and night."""
    if {"day", "night"} <= set(periods):
        return ""
    named = [period for period in WHEN if period in periods]
    if "day" in named:
        # Daytime includes critical hours.
        named = [period for period in named if period != "critical_hours"]
    return " " + listed([WHEN[period] for period in named])


def single_tower_label(periods: Collection[str]) -> str:
    """Return the label for a station that is modeled as a single tower in `periods`, or "" if there are none."""
    return f"modeled as a single tower{_when(periods)}" if periods else ""


def single_tower_title(title: str, periods: Collection[str], period: str | None = None) -> str:
    """Add the single-tower label to a title if the station's pattern is unknown in `period`.

    `periods` lists the periods in which it is unknown. If `period` is None, any of them causes the label to be
    added.
    """
    if period:
        return f"{title}, modeled as a single tower" if period in periods else title
    return f"{title}, {single_tower_label(periods)}" if periods else title


def figure(value: float | None, missing: str = "-") -> str:
    """Format a number to three significant digits, but keep every digit before the decimal point."""
    if value is None:
        return missing
    if abs(value) >= 99.95 or value == 0:
        return f"{value:,.0f}"
    if abs(value) >= 0.001:
        return f"{value:.3g}"
    return f"{value:.1e}"


def watts(value: float | None, missing: str = "none") -> str:
    if value is None:
        return missing
    return f"{figure(value if abs(value) >= 0.01 else round(value, 2))} W"


def watts_beside(limit_w: float, tried_w: float | None) -> str:
    """Format a power limit that is shown next to a trial power.

    If normal rounding would make an excessive trial power appear to comply, round down and show one more digit.
    """
    text = watts(limit_w)
    if tried_w and 1 <= limit_w < tried_w <= float(text.removesuffix(" W").replace(",", "")):
        decimals = max(3 - math.floor(math.log10(limit_w)), 1)
        return f"{math.floor(limit_w * 10**decimals) / 10**decimals:,.{decimals}f} W"
    return text


def power_words(power_w: float) -> str:
    """Format a power in watts or kilowatts, whichever suits its size."""
    return f"{power_w / 1000:.3g} kW" if 999.5 <= power_w < 999_500 else watts(power_w)


def percent(share: float, digits: int = 0) -> str:
    """Format a share of hours. It is never shown as 0% or 100%, because the model cannot resolve the extremes."""
    smallest_pct = 10.0**-digits
    if not smallest_pct <= 100 * share <= 100 - smallest_pct:
        return f"under {smallest_pct:g}%" if share < 0.5 else f"over {100 - smallest_pct:g}%"
    return f"{100 * share:.{digits}f}%"


def cell_text(value: str | float | None) -> str:
    if isinstance(value, FormattedNumber):
        return value.text
    if isinstance(value, int):
        return f"{value:,}"
    return value if isinstance(value, str) else figure(value)
