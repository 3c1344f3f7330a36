"""Towers and augmentations as rows, from columns with CDBS's names."""

from collections.abc import Callable

from ingest.ledger import Row, origin_of
from ingest.readers.common import values

Numbers = Callable[[str], float | None]
PERIODS_BY_HOURS = {"D": "day", "N": "night", "C": "critical_hours", "U": "unlimited"}
# LMS names the type of tower, where CDBS numbers it.
TOP_LOAD_SWITCHES = {"NON": 0, "TOP": 1, "SEC": 2}
_FIRST_SPECIAL_TYPE = 3


def numbers_in(row: Row) -> Numbers:
    """The number in each column of an FCC table's row, by the column's name."""
    return lambda name: values.number(row.get(name), name, decimal_comma=True)


def tower_row(origin: Row, number: Numbers, from_previous: bool) -> Row:
    """A tower. Without a top-load switch, the heights given decide the type."""
    a, b, c, d = (number(f"topload_{letter}") or 0.0 for letter in "abcd")
    switch = number("top_loaded_switch")
    kind = (2 if c else 1 if a or b else 0) if switch is None else int(switch)
    if kind == TOP_LOAD_SWITCHES["SEC"] and not c:
        # The formula of §73.160(b)(3) needs C. LMS has no name but SEC for the special types, which lack it.
        kind = _FIRST_SPECIAL_TYPE
    plain_deg, ratio = number("elec_hgt_deg"), number("field_ratio")
    heights = {0: (plain_deg, 0.0, 0.0, 0.0), 1: (a or plain_deg, b, 0.0, 0.0), 2: (a, b, c, d)}
    names = ("height_deg", "top_load_deg", "sectional_height_deg", "sectional_top_load_deg")
    return {
        **origin_of(origin),
        **dict(zip(names, heights.get(kind, (None, 0.0, 0.0, 0.0)), strict=True)),
        "special_type": kind if kind not in heights else None,
        "tower_number": int(number("tower_num") or 0),
        "field_ratio": ratio,
        "phase_deg": number("phasing_deg") or 0.0,
        "spacing_deg": number("spacing_deg") or 0.0,
        "orientation_deg": number("orientation_deg") or 0.0,
        "from_previous_tower": from_previous,
    }


def augmentation_row(origin: Row, number: Numbers) -> Row:
    """An augmentation (§73.152)."""
    fields = {"azimuth_deg": "azimuth_deg", "span_deg": "span_deg", "field_mv_m": "radiation_aug"}
    return origin_of(origin) | {ours: number(theirs) for ours, theirs in fields.items()}


def _fcc_tower(row: Row) -> Row:
    switch = row["top_loaded_switch"]
    numbered = row | {"top_loaded_switch": str(TOP_LOAD_SWITCHES.get(switch.upper(), switch))}
    return tower_row(row, numbers_in(numbered), row["tower_ref_switch"] in ("1", "Y"))


def fcc_towers(rows: list[Row]) -> list[Row]:
    """The towers in these rows of a CDBS or LMS table."""
    return [_fcc_tower(row) for row in rows]


def fcc_augmentations(rows: list[Row]) -> list[Row]:
    """The augmentations in these rows of a CDBS or LMS table."""
    return [augmentation_row(row, numbers_in(row)) for row in rows]
