"""The table of one station's stored designs."""

from collections.abc import Sequence

from am_study import Row
from exhibits.text.sheet import Sheet, scenario_sheet


def stored_designs(found: Sequence[Row]) -> Sheet:
    """One station's rows of `night_designs`."""

    def array(row: Row) -> str:
        if row["why_no_array"]:
            return f"none: {row['why_no_array']}"
        parts = zip(
            row["field_ratios"], row["phases_deg"], row["spacings_deg"], row["orientations_deg"], strict=True
        )
        return "; ".join(f"{r:.3g} at {p:+.1f}°, {s:.1f}° away on {o:.1f}°" for r, p, s, o in list(parts)[1:])

    return scenario_sheet(
        "With a designed night array, the station acting alone",
        found,
        {
            "one tower W": "single_tower_w",
            "array W": "designed_w",
            "in its lowest case W": "lowest_w",
            "people, one tower": "population_single_tower",
            "people, array": "population_designed",
            "each further tower's ratio, phase and place": array,
        },
    )
