"""The table of one station's stored designs."""

from collections.abc import Sequence

from am_study import Row
from exhibits.text.sheet import ResultSheet, scenario_sheet


def stored_designs(rows: Sequence[Row]) -> ResultSheet:
    """Tabulate one station's rows of `night_designs`."""

    def array(row: Row) -> str:
        if row["why_no_array"]:
            return f"none: {row['why_no_array']}"
        towers = zip(
            row["field_ratios"], row["phases_deg"], row["spacings_deg"], row["orientations_deg"], strict=True
        )
        return "; ".join(
            f"{ratio:.3g} at {phase:+.1f}°, {spacing:.1f}° away on {orientation:.1f}°"
            for ratio, phase, spacing, orientation in list(towers)[1:]
        )

    return scenario_sheet(
        "With a designed night array, the station acting alone",
        rows,
        {
            "one tower W": "single_tower_w",
            "array W": "designed_w",
            "in its lowest case W": "lowest_w",
            "people, one tower": "population_single_tower",
            "people, array": "population_designed",
            "each further tower's ratio, phase and place": array,
        },
    )
