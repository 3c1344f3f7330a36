"""The words and number formats that describe results, wherever they are shown."""

from typing import Any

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
    "foreign_overlap": "overlap caused abroad (estimate)",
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

NOTIFICATIONS_NOTE = (
    "Interference includes foreign notifications, whether or not those stations are on the air."
)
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


def counted(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def people(number: int) -> str:
    return counted(number, "person", "people") if number else "no one"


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
    return f"{answer['binding_call_sign']}: {rule}" if answer["binding_call_sign"] else rule


def cell_text(value: str | float | None) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    return value if isinstance(value, str) else figure(value)
