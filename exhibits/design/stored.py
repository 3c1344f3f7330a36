"""The table of one station's stored designs."""

from collections.abc import Sequence

from am_study import Row
from exhibits.text.rounding import people_cell
from exhibits.text.sheet import ResultSheet, scenario_sheet


def stored_designs(rows: Sequence[Row]) -> ResultSheet:
    """Tabulate one station's rows of `night_designs`."""

    def array(row: Row) -> str:
        if row["why_no_array"]:
            return f"None, because {row['why_no_array']}"
        towers = zip(
            row["field_ratios"], row["phases_deg"], row["spacings_deg"], row["orientations_deg"], strict=True
        )
        return "; ".join(
            f"Tower {number}: ratio {ratio:.3g}, phase {phase:+.1f}°, spacing {spacing:.1f}°, "
            f"orientation {orientation:.1f}°"
            for number, (ratio, phase, spacing, orientation) in list(enumerate(towers, 1))[1:]
        )

    return scenario_sheet(
        "Nighttime operation with a designed directional antenna",
        rows,
        {
            "Power with a single tower (W)": "single_tower_w",
            "Power with the array (W)": "designed_w",
            "People served with a single tower": lambda row: people_cell(row["population_single_tower"]),
            "People served with the array": lambda row: people_cell(row["population_designed"]),
            "Array, relative to tower 1": array,
        },
    )
