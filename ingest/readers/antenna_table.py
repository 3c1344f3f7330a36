"""Reads a user's antenna data: a table of towers, and a table of augmentations."""

from collections import defaultdict
from contextlib import suppress
from functools import partial
from typing import Any

from ingest.files import InputError, InputFile
from ingest.ledger import Row
from ingest.parsed_input import AntennaRecord, ParsedInput, array_size_error
from ingest.readers.common import notation, values
from ingest.readers.common.antenna_parts import TOP_LOAD_SWITCHES, augmentation_row, tower_row
from ingest.readers.common.delimited import UserTable
from ingest.readers.common.headings import YES, ColumnSpec, TableSpec
from ingest.readers.common.record import FACILITY_ID, Record
from ingest.readers.common.units import DEGREES, KILOWATTS, MV_M

_optional = partial(ColumnSpec, is_required=False)
_rms = partial(_optional, units=MV_M, is_large=True)
_HOURS = ColumnSpec("hours of operation, hours operation, period, operation", value_pattern=".+")
TOWERS = TableSpec(
    "an antenna table",
    {
        "facility_id": FACILITY_ID,
        "hours": _HOURS,
        # A bare "height" could be meters or feet.
        "elec_hgt_deg": ColumnSpec(
            "elec hgt, electrical height, elec height, elect height, height deg, height degrees, G", DEGREES
        ),
        "tower_num": _optional(
            "tower, tower no, tower number, twr, twr no",
            keyword_pattern="^((tower|twr)_(id|n[a-z]{,2})|no|num(ber)?)$",
            value_pattern="[t#]?0?1",
        ),
        "field_ratio": _optional("ratio, field", keyword_pattern="ratio$"),
        "phasing_deg": _optional(
            "phase, phasing, phase angle, relative phase, relative phasing", DEGREES, keyword_pattern="phas"
        ),
        "spacing_deg": _optional("spacing, relative spacing", DEGREES, keyword_pattern="spac"),
        "orientation_deg": _optional(
            "orientation, orient, bearing, relative orientation", DEGREES, keyword_pattern="orient"
        ),
        "tower_ref_switch": _optional(
            "twr ref, tower ref, ref switch, reference switch, tower reference, tower reference switch, twr ref switch",
            keyword_pattern="(^|_|twr|tower)ref(?!l)|prev|prior($|_)|relative_to|(^|_)(sw|switch|trs)($|_)",
            value_pattern=rf"{YES}|(t|twr |tower |#)?[1-9]\d?|prev.*|prior.*",
        ),
        "top_loaded_switch": _optional(
            "top load switch, top loaded, top load",
            keyword_pattern="top_?l|^tl_|sectional",
            value_pattern=f"{YES}|[2-9]|top|sec",
        ),
        **{f"topload_{letter}": _optional(f"{letter}, top load {letter}", DEGREES) for letter in "abcd"},
        "topload_b": _optional("b, top load b", DEGREES, keyword_pattern="top_?l|^tl(_|$)|loading|top_?hat"),
        "power_kw": _optional(
            "power, nominal power",
            KILOWATTS,
            needs_unit=True,
            # Exclude headings for a single tower's share of the power.
            keyword_pattern="^(?!.*(base|tower|twr|ratio|share|factor|percent|pct|dist|loss)).*(power|pwr|kw|watts)",
        ),
        "rms_theoretical": _rms(
            "theoretical rms, rms, theo rms, rms theo, efficiency",
            keyword_pattern="(^|_)(r_?m_?s|eff(ic|$|_))",
        ),
        "rms_standard": _rms("standard rms, std rms, rms std", keyword_pattern="(?=.*rms).*(std|stand)"),
        "rms_augmented": _rms("augmented rms, aug rms", keyword_pattern="(?=.*rms).*aug"),
        "q_factor": _optional(
            "q, specified q, special q factor, nonstandard or special q factor",
            MV_M,
            keyword_pattern="(^|_)q($|_)",
        ),
    },
)
AUGMENTATIONS = TableSpec(
    "an augmentation table",
    {
        "facility_id": FACILITY_ID,
        "hours": _HOURS,
        "azimuth_deg": ColumnSpec(
            "azimuth, center azimuth, center azimuth, central azimuth, central azimuth of augmentation",
            DEGREES,
        ),
        "span_deg": ColumnSpec("span", DEGREES),
        "radiation_aug": ColumnSpec(
            "radiation, radiation at central azimuth, radiation at the central azimuth of augmentation, "
            "augmented field strength, augmented field, field strength, field",
            MV_M,
            is_large=True,
        ),
        "aug_num": _optional(
            "aug no, aug, augmentation no, augmentation number, number, no", value_pattern=""
        ),
    },
)
# Each array column, and the contract field that defines its valid range.
_ARRAY_COLUMNS = {
    "field_ratio": "field_ratio",
    "phasing_deg": "phase_deg",
    "spacing_deg": "spacing_deg",
    "orientation_deg": "orientation_deg",
}
_ANTENNA_COLUMNS = {
    "power_kw": "power_kw",
    "rms_theoretical": "rms_theoretical_mv_m",
    "rms_standard": "rms_standard_mv_m",
    "rms_augmented": "rms_augmented_mv_m",
    "q_factor": "q_mv_m",
}
AntennaKey = tuple[int, str]


def _antenna_keys(record: Record) -> list[AntennaKey]:
    """Return the facility ID with each period that the row applies to. Day and night together are `unlimited`."""
    record.require("facility_id", "hours")
    facility_id = record.integer("facility_id", "facility_id") or 0
    periods = notation.periods(record.text("hours") or "", record.heading("hours"))
    if periods >= {"day", "night"}:
        periods = periods - {"day", "night"} | {"unlimited"}
    return [(facility_id, period) for period in sorted(periods)]


def _top_load_switch(record: Record) -> float | None:
    """Return the FCC's number for the tower type, or None if the type must be inferred from the heights."""
    try:
        named = TOP_LOAD_SWITCHES.get(record.code("top_loaded_switch") or "")
        switch = record.integer("top_loaded_switch") if named is None else named
    except ValueError:
        switch = None if record.yes_or_no("top_loaded_switch") else 0
    if switch == 0 and record.number("topload_b"):
        raise ValueError(
            f"{record.heading('top_loaded_switch')} says no, but {record.heading('topload_b')} is given"
        )
    if switch in (1, 2) or (switch is None and record.text("top_loaded_switch")):
        record.require("topload_b")
    if switch == TOP_LOAD_SWITCHES["SEC"] and not record.number("topload_c"):
        raise ValueError(
            f"a sectionalized tower needs {record.heading('topload_c')}, its total height in degrees"
        )
    return switch


def _has_explicit_no(record: Record) -> bool:
    with suppress(ValueError):
        return record.yes_or_no("tower_ref_switch") is False
    return False


def _check_array_tower(record: Record, array_rows: list[Record]) -> None:
    """Check that a tower of an array has every required value. A blank is never read as 0."""
    record.require("field_ratio", "phasing_deg", "spacing_deg")
    # A tower at the origin has no bearing.
    if record.number("spacing_deg"):
        record.require("orientation_deg")
    if any(values.clean_cell(other.cells.get("tower_num")) for other in array_rows):
        record.require("tower_num")
    # A blank switch means no, unless other rows say no explicitly. The first tower has no previous tower to refer to.
    if (
        record.line != array_rows[0].line
        and any(map(_has_explicit_no, array_rows))
        and record.yes_or_no("tower_ref_switch") is None
    ):
        raise ValueError(f"{record.heading('tower_ref_switch')} is missing")


def _tower(record: Record, row_origin: Row) -> Row:
    heights = {
        name: record.number(name) for name in ("elec_hgt_deg", *(f"topload_{letter}" for letter in "abcd"))
    }
    # The FCC shows no plain height for a loaded tower, whose height is A.
    height_column = "topload_a" if heights["topload_a"] else "elec_hgt_deg"
    record.require(height_column)
    record.number(height_column, "height_deg")
    numbers = heights | {name: record.number(name, quantity) for name, quantity in _ARRAY_COLUMNS.items()}
    numbers |= {"tower_num": record.integer("tower_num"), "top_loaded_switch": _top_load_switch(record)}
    if numbers["top_loaded_switch"] == 0:
        numbers["elec_hgt_deg"] = heights["elec_hgt_deg"] or heights["topload_a"]
    return tower_row(row_origin, numbers.get, bool(record.yes_or_no("tower_ref_switch")))


class _AntennaBuilder:
    """An antenna whose rows are still being read. Any row may have a value that applies to the whole antenna."""

    def __init__(self, license: Row) -> None:
        self.license = license
        self.numbers: dict[str, Any] = {}
        self.towers: list[Row] = []

    def add(self, record: Record, row_origin: Row) -> None:
        for column, attribute in _ANTENNA_COLUMNS.items():
            value = record.number(column)
            # AM Query shows 0.00 for an RMS that is not stated.
            if value is None or (value == 0 and column in ("rms_standard", "rms_augmented")):
                continue
            if value < 0 or (value == 0 and column != "q_factor"):
                raise ValueError(f"{record.heading(column)} must be above zero, or blank")
            if self.numbers.setdefault(attribute, value) != value:
                raise ValueError(f"{record.heading(column)} differs from an earlier row of the same antenna")
        self.towers.append(_tower(record, row_origin))

    def build(self) -> AntennaRecord:
        numbers = dict(self.numbers)
        license = self.license | {"power_w": values.watts(numbers.pop("power_kw", None))}
        return AntennaRecord(license=license, database="user", towers=self.towers, **numbers)


def _rows_by_antenna(table: UserTable, parts: str) -> dict[AntennaKey, list[Record]]:
    """Group the rows by antenna. `parts` is `towers` or `augmentations`. Raises InputError if there are too many."""
    grouped = defaultdict(list)
    for record in table.records():
        # A row with a bad facility ID or period is rejected later, when it is parsed.
        with suppress(ValueError):
            for key in _antenna_keys(record):
                grouped[key].append(record)
                if size_error := array_size_error(**{parts: len(grouped[key])}):
                    raise InputError.at(table.file, record.line, size_error)
    return grouped


def read_towers(file: InputFile) -> ParsedInput:
    """Read an antenna for each facility and period, from a table with one row per tower."""
    table = UserTable(file, TOWERS)
    builders: dict[AntennaKey, _AntennaBuilder] = {}
    antenna_rows = _rows_by_antenna(table, "towers")

    def add_tower(record: Record, row_origin: Row) -> None:
        for key in _antenna_keys(record):
            if len(antenna_rows[key]) > 1:
                if missing := [name for name in _ARRAY_COLUMNS if name not in table.headings]:
                    columns = TOWERS.describe_columns(table.header.cells).partition(";")[0]
                    raise InputError.at(
                        file, record.line, f"an array needs the columns {', '.join(missing)}; {columns}"
                    )
                _check_array_tower(record, antenna_rows[key])
            license = row_origin | {"facility_id": key[0], "period": key[1]}
            builders.setdefault(key, _AntennaBuilder(license)).add(record, row_origin)

    _, ledger = table.parse(add_tower)
    return ParsedInput(ledger, antennas=[builder.build() for builder in builders.values()])


def _augmentations(record: Record, row_origin: Row) -> list[Row]:
    quantities = {"azimuth_deg": "azimuth_deg", "span_deg": "span_deg", "radiation_aug": "field_mv_m"}
    record.require(*quantities)
    row = augmentation_row(row_origin, lambda name: record.number(name, quantities[name]))
    return [
        row | {"facility_id": facility_id, "period": period} for facility_id, period in _antenna_keys(record)
    ]


def read_augmentations(file: InputFile) -> ParsedInput:
    """Read augmentations by facility and period. They replace those of the selected array."""
    table = UserTable(file, AUGMENTATIONS)
    _rows_by_antenna(table, "augmentations")  # Raises InputError if an array has too many.
    rows, ledger = table.parse(_augmentations)
    return ParsedInput(ledger, user_augmentations=[row for periods in rows for row in periods])
