"""The words and number formats that describe results, wherever they are shown."""

from collections.abc import Collection, Sequence
from typing import Any

from exhibits.text.rounding import Shown

RULES = {
    "class_a_single_signal": "skywave at a Class A contour",
    "class_a_rss": "Class A RSS",
    "class_b_rss": "Class B RSS",
    "class_a_adjacent": "skywave at an adjacent Class A contour",
    "groundwave": "groundwave at a night contour",
    "foreign_class_a": "foreign Class A, by treaty",
    "foreign_rss": "foreign RSS, by treaty",
    "foreign_adjacent": "groundwave on an adjacent channel abroad, by treaty",
    "allotment": "expanded-band allotment",
    "narba_note": "5 kW toward the Bahamas and the Dominican Republic, §73.21(b)",
    "power_cap": "power cap",
    "overlap_caused": "overlap caused",
    "overlap_received": "overlap received",
    "overlap_mutual": "overlap both ways",
    "foreign_overlap": "overlap across a border",
    "foreign_groundwave": "groundwave at a foreign station's protected area, by treaty",
    "blanketing": "blanketing, §73.24(g)",
    "class_c_provision": "Class C provision, §73.37(c)",
    "class_a_critical_hours": "radiation toward a Class A",
    "licensed_reduction": "licensed reduction stays (treaty)",
    "day_power": "licensed day power",
    "minimum_power": "minimum power",
    "not_eligible": "not eligible",
    "no_period": "no such period",
}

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
ONE_TOWER = "a single tower in its place"
_WHEN = {"day": "by day", "night": "at night", "critical": "in critical hours"}
_SCENARIOS = {
    "current": "Today's rules",
    "fnprm_2015": "2015 proposal",
    "alt_1": "Alternative 1",
    "alt_2": "Alternative 2",
}


def scenario_label(name: str) -> str:
    return _SCENARIOS.get(name, name)


def in_a_sentence(name: str) -> str:
    return {"current": "today's rules", "fnprm_2015": "the 2015 proposal"}.get(name, scenario_label(name))


def basis_label(basis: str) -> str:
    return basis.replace("_", " ")


def is_treaty(rule: str) -> bool:
    return rule.startswith("foreign")


def counted(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def listed(words: Sequence[str], last: str = "and") -> str:
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if words[1:] else "".join(words)


def under(scenarios: Sequence[str], last: str = "or") -> str:
    return f"under {listed([in_a_sentence(name) for name in scenarios], last)}"


def sentences(*each: str) -> str:
    return " ".join(filter(None, each))


def plain(text: str) -> str:
    """Outside text on one line, without the control characters that a DOCX cannot hold."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


def _when(periods: Collection[str]) -> str:
    """Empty if it is the whole day. Critical hours go without saying when the day is named."""
    if {"day", "night"} <= set(periods):
        return ""
    return " " + listed(
        [_WHEN[p] for p in _WHEN if p in periods and (p != "critical" or "day" not in periods)]
    )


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


def place(station: dict[str, object]) -> str:
    abroad = None if station.get("country", "US") == "US" else station["country"]
    return ", ".join(str(part) for part in (station["city"], station["state"], abroad) if part)


def set_by(answer: dict[str, Any]) -> str:
    """What sets a limit, from a row of any power table."""
    rule = RULES[answer["binding_rule"]] + (", already there" if answer.get("existing_overlap") else "")
    if answer["binding_rule"] == "blanketing" and answer.get("blanketed_people") is not None:
        rule += (
            f": {answer['blanketed_people']:,} people in 1 V/m, of {answer['people_in_25_mv_m']:,} in 25 mV/m"
        )
    return f"{answer['binding_call_sign']}: {rule}" if answer["binding_call_sign"] else rule


def cell_text(value: str | float | None) -> str:
    if isinstance(value, Shown):
        return value.text
    if isinstance(value, int):
        return f"{value:,}"
    return value if isinstance(value, str) else figure(value)
