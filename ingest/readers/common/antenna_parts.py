"""Builds tower and augmentation rows from columns that use CDBS's names."""

from collections.abc import Callable

from ingest.ledger import Row, origin_of
from ingest.readers.common import values

Numbers = Callable[[str], float | None]
PERIODS_BY_HOURS = {"D": "day", "N": "night", "C": "critical_hours", "U": "unlimited"}
# LMS names the type of tower, where CDBS numbers it.
TOP_LOAD_SWITCHES = {"NON": 0, "TOP": 1, "SEC": 2}
_FIRST_SPECIAL_TYPE = 3


def numbers_in(row: Row) -> Numbers:
    """Return a function that parses the number in a named column of an FCC table's row."""
    return lambda name: values.number(row.get(name), name, decimal_comma=True)


def tower_row(origin: Row, number: Numbers, from_previous: bool) -> Row:
    """Build a tower's row. If there is no top-load switch, the tower type is inferred from the heights."""
    a, b, c, d = (number(f"topload_{letter}") or 0.0 for letter in "abcd")
    switch = number("top_loaded_switch")
    if switch is not None:
        tower_type = int(switch)
    elif c:
        tower_type = TOP_LOAD_SWITCHES["SEC"]
    elif a or b:
        tower_type = TOP_LOAD_SWITCHES["TOP"]
    else:
        tower_type = TOP_LOAD_SWITCHES["NON"]
    if tower_type == TOP_LOAD_SWITCHES["SEC"] and not c:
        # The formula of §73.160(b)(3) needs C. LMS also uses SEC for the special tower types, which have no C.
        tower_type = _FIRST_SPECIAL_TYPE
    height_deg = number("elec_hgt_deg")
    ratio = number("field_ratio")
    heights = {0: (height_deg, 0.0, 0.0, 0.0), 1: (a or height_deg, b, 0.0, 0.0), 2: (a, b, c, d)}
    names = ("height_deg", "top_load_deg", "sectional_height_deg", "sectional_top_load_deg")
    return {
        **origin_of(origin),
        **dict(zip(names, heights.get(tower_type, (None, 0.0, 0.0, 0.0)), strict=True)),
        "special_type": tower_type if tower_type not in heights else None,
        "tower_number": int(number("tower_num") or 0),
        "field_ratio": ratio,
        "phase_deg": number("phasing_deg") or 0.0,
        "spacing_deg": number("spacing_deg") or 0.0,
        "orientation_deg": number("orientation_deg") or 0.0,
        "from_previous_tower": from_previous,
    }


def augmentation_row(origin: Row, number: Numbers) -> Row:
    """Build an augmentation's row (§73.152)."""
    fields = {"azimuth_deg": "azimuth_deg", "span_deg": "span_deg", "field_mv_m": "radiation_aug"}
    return origin_of(origin) | {column: number(fcc_column) for column, fcc_column in fields.items()}


def _fcc_tower(row: Row) -> Row:
    switch = row["top_loaded_switch"]
    numbered = row | {"top_loaded_switch": str(TOP_LOAD_SWITCHES.get(switch.upper(), switch))}
    return tower_row(row, numbers_in(numbered), row["tower_ref_switch"] in ("1", "Y"))


def fcc_towers(rows: list[Row]) -> list[Row]:
    """Convert rows of a CDBS or LMS tower table to tower rows."""
    return [_fcc_tower(row) for row in rows]


def fcc_augmentations(rows: list[Row]) -> list[Row]:
    """Convert rows of a CDBS or LMS augmentation table to augmentation rows."""
    return [augmentation_row(row, numbers_in(row)) for row in rows]
