"""An antenna system as one source describes it, in the same form whichever source that is."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ingest import values
from ingest.intake import Row

Numbers = Callable[[str], float | None]
PERIODS_BY_HOURS = {"D": "day", "N": "night", "C": "critical", "U": "unlimited"}


@dataclass
class AntennaRecord:
    """`licence` holds the origin, facility, period, power and site that the antenna belongs to."""

    licence: Row
    database: str  # cdbs, lms or user
    ant_sys_id: int | None = None
    rms_theoretical_mv_m: float | None = None
    rms_standard_mv_m: float | None = None
    rms_augmented_mv_m: float | None = None
    q_mv_m: float | None = None
    is_standard: bool = True
    towers: list[Row] = field(default_factory=list)
    augmentations: list[Row] = field(default_factory=list)
    fault: str | None = None  # why the towers cannot be used
    assumption: str | None = None  # what is assumed in the vertical plane


def numbers_in(row: Row) -> Numbers:
    return lambda name: values.number(row.get(name), name, decimal_comma=True)


def origin_of(row: Row) -> Row:
    return {name: row[name] for name in ("source", "line", "raw_text")}


def tower_row(origin: Row, number: Numbers, from_previous: bool) -> Row:
    """A tower, from columns with CDBS's names. Without a top-load switch, the heights given decide the type."""
    a, b, c, d = (number(f"topload_{letter}") or 0.0 for letter in "abcd")
    switch = number("top_loaded_switch")
    kind = (2 if c else 1 if a or b else 0) if switch is None else int(switch)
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
    fields = {"azimuth_deg": "azimuth_deg", "span_deg": "span_deg", "field_mv_m": "radiation_aug"}
    return origin_of(origin) | {ours: number(theirs) for ours, theirs in fields.items()}


def add_fcc_parts(record: AntennaRecord, towers: list[Row], augmentations: list[Row]) -> None:
    record.towers = [tower_row(row, numbers_in(row), row["tower_ref_switch"] in ("1", "Y")) for row in towers]
    record.augmentations = [augmentation_row(row, numbers_in(row)) for row in augmentations]
