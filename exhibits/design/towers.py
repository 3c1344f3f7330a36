"""The tables of an antenna's parameters."""

from am_study.one_station.allocation import Antenna
from exhibits.text.rounding import FormattedNumber, formatted_number
from exhibits.text.sheet import ColumnSpec, ResultSheet, sheet

# A column is shown only if some tower has a value in it.
_LOADING_COLUMNS = {
    "Top loading (°)": "top_load_deg",
    "Section height (°)": "sectional_height_deg",
    "Section loading (°)": "sectional_top_load_deg",
}


def _exact(value: float, decimals: int, sign: str = "") -> FormattedNumber:
    """Format a parameter with at least `decimals` places, and with more if it has them."""
    places = next((places for places in range(decimals, 5) if round(value, places) == value), 4)
    return formatted_number(value, f"{value:{sign}.{places}f}")


def tower_sheet(antenna: Antenna, meters_per_degree: float, title: str) -> ResultSheet:
    towers = [vars(tower) | {"number": number} for number, tower in enumerate(antenna.towers, 1)]

    def degrees(name: str) -> ColumnSpec:
        return lambda tower: _exact(tower[name], 1)

    columns: dict[str, ColumnSpec] = {"Tower": "number"}
    if antenna.is_array:
        columns |= {
            "Field ratio": lambda tower: _exact(tower["field_ratio"], 3),
            "Phase (°)": lambda tower: _exact(tower["phase_deg"], 1, "+"),
            "Spacing (°)": degrees("spacing_deg"),
            "Orientation (° true)": degrees("orientation_deg"),
        }
    if any(tower["from_previous_tower"] for tower in towers):
        columns["Measured from"] = lambda tower: (
            "Previous tower" if tower["from_previous_tower"] else "Origin"
        )
    columns["Height (°)"] = degrees("height_deg")
    columns |= {
        heading: degrees(name)
        for heading, name in _LOADING_COLUMNS.items()
        if any(tower[name] for tower in towers)
    }
    columns["Height (m)"] = lambda tower: (
        (tower["sectional_height_deg"] or tower["height_deg"]) * meters_per_degree
    )
    return sheet(title, towers, columns)


def augmentation_sheet(antenna: Antenna) -> ResultSheet:
    columns: dict[str, ColumnSpec] = {
        "Central azimuth (° true)": lambda row: _exact(row["azimuth_deg"], 1),
        "Span (°)": lambda row: _exact(row["span_deg"], 1),
        "Field at 1 km (mV/m)": lambda row: _exact(round(row["field_mv_m"], 2), 2),
    }
    return sheet(
        "Augmentations of the standard pattern", list(map(vars, sorted(antenna.augmentations))), columns
    )
