"""The words and number formats that describe results, wherever they are shown."""

SAMPLE_CAVEAT = "built-in sample: neighbours are missing, so not fit for filing"
ROUGH_CAVEAT = "rough: a regional channel without tower data"
FOREIGN_CAVEAT = "the treaty limit is an estimate"

RULES = {
    "class_a_single_signal": "skywave at a Class A contour",
    "class_a_rss": "Class A RSS",
    "class_b_rss": "Class B RSS",
    "class_a_adjacent": "skywave at an adjacent Class A contour",
    "groundwave": "groundwave at a night contour",
    "foreign_class_a": "foreign Class A (estimate)",
    "foreign_rss": "foreign RSS (estimate)",
    "power_cap": "power cap",
}

BASES = {
    "licensed": "licensed antenna data throughout",
    "assumed_height": "a non-directional antenna's height and efficiency are assumed",
    "assumed_pattern": "an unknown directional pattern is taken as a single tower, or moves the answer by over 1 dB",
}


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
