"""A user's own antennas: a table of towers, and a table of augmentations."""

from collections import defaultdict
from contextlib import suppress
from functools import partial
from typing import Any

from ingest.files import InputError, InputFile
from ingest.ledger import Row
from ingest.readers.common import notation, values
from ingest.readers.common.antenna_parts import TOP_LOAD_SWITCHES, augmentation_row, tower_row
from ingest.readers.common.delimited import Table
from ingest.readers.common.headings import YES, Column, Headings
from ingest.readers.common.record import FACILITY_ID, Record
from ingest.readers.common.units import DEGREES, KILOWATTS, MV_M
from ingest.reading import AntennaRecord, Reading, array_size_error

_optional = partial(Column, is_required=False)
_rms = partial(_optional, units=MV_M, is_large=True)
_HOURS = Column("hours of operation, hours operation, period, operation", weighty=".+")
TOWERS = Headings(
    "an antenna table",
    {
        "facility_id": FACILITY_ID,
        "hours": _HOURS,
        # A bare "height" could be metres or feet.
        "elec_hgt_deg": Column(
            "elec hgt, electrical height, elec height, elect height, height deg, height degrees, G", DEGREES
        ),
        "tower_num": _optional(
            "tower, tower no, tower number, twr, twr no",
            telling="^((tower|twr)_(id|n[a-z]{,2})|no|num(ber)?)$",
            weighty="[t#]?0?1",
        ),
        "field_ratio": _optional("ratio, field", telling="ratio$"),
        "phasing_deg": _optional(
            "phase, phasing, phase angle, relative phase, relative phasing", DEGREES, telling="phas"
        ),
        "spacing_deg": _optional("spacing, relative spacing", DEGREES, telling="spac"),
        "orientation_deg": _optional(
            "orientation, orient, bearing, relative orientation", DEGREES, telling="orient"
        ),
        "tower_ref_switch": _optional(
            "twr ref, tower ref, ref switch, reference switch, tower reference, tower reference switch, twr ref switch",
            telling="(^|_|twr|tower)ref(?!l)|prev|prior($|_)|relative_to|(^|_)(sw|switch|trs)($|_)",
            weighty=rf"{YES}|(t|twr |tower |#)?[1-9]\d?|prev.*|prior.*",
        ),
        "top_loaded_switch": _optional(
            "top load switch, top loaded, top load",
            telling="top_?l|^tl_|sectional",
            weighty=f"{YES}|[2-9]|top|sec",
        ),
        **{f"topload_{letter}": _optional(f"{letter}, top load {letter}", DEGREES) for letter in "abcd"},
        "topload_b": _optional("b, top load b", DEGREES, telling="top_?l|^tl(_|$)|loading|top_?hat"),
        "power_kw": _optional(
            "power, nominal power",
            KILOWATTS,
            needs_unit=True,
            # Not one tower's share of it.
            telling="^(?!.*(base|tower|twr|ratio|share|factor|percent|pct|dist|loss)).*(power|pwr|kw|watts)",
        ),
        "rms_theoretical": _rms(
            "theoretical rms, rms, theo rms, rms theo, efficiency", telling="(^|_)(r_?m_?s|eff(ic|$|_))"
        ),
        "rms_standard": _rms("standard rms, std rms, rms std", telling="(?=.*rms).*(std|stand)"),
        "rms_augmented": _rms("augmented rms, aug rms", telling="(?=.*rms).*aug"),
        "q_factor": _optional(
            "q, specified q, special q factor, nonstandard or special q factor", MV_M, telling="(^|_)q($|_)"
        ),
    },
)
AUGMENTATIONS = Headings(
    "an augmentation table",
    {
        "facility_id": FACILITY_ID,
        "hours": _HOURS,
        "azimuth_deg": Column(
            "azimuth, center azimuth, centre azimuth, central azimuth, central azimuth of augmentation",
            DEGREES,
        ),
        "span_deg": Column("span", DEGREES),
        "radiation_aug": Column(
            "radiation, radiation at central azimuth, radiation at the central azimuth of augmentation, "
            "augmented field strength, augmented field, field strength, field",
            MV_M,
            is_large=True,
        ),
        "aug_num": _optional("aug no, aug, augmentation no, augmentation number, number, no", weighty=""),
    },
)
# The quantity whose range each column of an array must keep.
_ARRAY_COLUMNS = {
    "field_ratio": "field_ratio",
    "phasing_deg": "phase_deg",
    "spacing_deg": "spacing_deg",
    "orientation_deg": "orientation_deg",
}
_WHOLE_ANTENNA = {
    "power_kw": "power_kw",
    "rms_theoretical": "rms_theoretical_mv_m",
    "rms_standard": "rms_standard_mv_m",
    "rms_augmented": "rms_augmented_mv_m",
    "q_factor": "q_mv_m",
}
Owner = tuple[int, str]


def _owners(record: Record) -> list[Owner]:
    """The facility with each period that the row is for. Day and night together are `unlimited`."""
    record.require("facility_id", "hours")
    facility_id = record.whole("facility_id", "facility_id") or 0
    periods = notation.periods(record.text("hours") or "", record.heading("hours"))
    if periods >= {"day", "night"}:
        periods = periods - {"day", "night"} | {"unlimited"}
    return [(facility_id, period) for period in sorted(periods)]


def _top_load_switch(record: Record) -> float | None:
    """The FCC's number for the kind of tower; a yes leaves it to the heights given."""
    try:
        named = TOP_LOAD_SWITCHES.get(record.code("top_loaded_switch") or "")
        switch = record.whole("top_loaded_switch") if named is None else named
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
            f"a sectionalized tower needs {record.heading('topload_c')}, its whole height in degrees"
        )
    return switch


def _says_no(record: Record) -> bool:
    with suppress(ValueError):
        return record.yes_or_no("tower_ref_switch") is False
    return False


def _check_array_tower(record: Record, others: list[Record]) -> None:
    """A blank is never taken for 0. `others` are all the rows of the array."""
    record.require("field_ratio", "phasing_deg", "spacing_deg")
    # A tower at the origin has no bearing.
    if record.number("spacing_deg"):
        record.require("orientation_deg")
    if any(values.bare(other.cells.get("tower_num")) for other in others):
        record.require("tower_num")
    # A switch may be left blank for no, unless the table spells its noes out. The first tower has none before it.
    if (
        record.line != others[0].line
        and any(map(_says_no, others))
        and record.yes_or_no("tower_ref_switch") is None
    ):
        raise ValueError(f"{record.heading('tower_ref_switch')} is missing")


def _tower(record: Record, known: Row) -> Row:
    heights = {
        name: record.number(name) for name in ("elec_hgt_deg", *(f"topload_{letter}" for letter in "abcd"))
    }
    # The FCC shows no plain height for a loaded tower, whose height is A.
    tall = "topload_a" if heights["topload_a"] else "elec_hgt_deg"
    record.require(tall)
    record.number(tall, "height_deg")
    figures = heights | {name: record.number(name, quantity) for name, quantity in _ARRAY_COLUMNS.items()}
    figures |= {"tower_num": record.whole("tower_num"), "top_loaded_switch": _top_load_switch(record)}
    if figures["top_loaded_switch"] == 0:
        figures["elec_hgt_deg"] = heights["elec_hgt_deg"] or heights["topload_a"]
    return tower_row(known, figures.get, bool(record.yes_or_no("tower_ref_switch")))


class _Draft:
    """An antenna whose rows are still being read. Any row may give a figure for the whole antenna."""

    def __init__(self, licence: Row) -> None:
        self.licence = licence
        self.figures: dict[str, Any] = {}
        self.towers: list[Row] = []

    def add(self, record: Record, known: Row) -> None:
        for theirs, ours in _WHOLE_ANTENNA.items():
            value = record.number(theirs)
            # AM Query shows 0.00 for an RMS that is not stated.
            if value is None or (value == 0 and theirs in ("rms_standard", "rms_augmented")):
                continue
            if value < 0 or (value == 0 and theirs != "q_factor"):
                raise ValueError(f"{record.heading(theirs)} must be above zero, or blank")
            if self.figures.setdefault(ours, value) != value:
                raise ValueError(f"{record.heading(theirs)} differs from an earlier row of the same antenna")
        self.towers.append(_tower(record, known))

    def finished(self) -> AntennaRecord:
        figures = dict(self.figures)
        licence = self.licence | {"power_w": values.watts(figures.pop("power_kw", None))}
        return AntennaRecord(licence=licence, database="user", towers=self.towers, **figures)


def _rows_by_owner(table: Table, parts: str) -> dict[Owner, list[Record]]:
    """Each antenna's rows, which are `towers` or `augmentations`. Raises InputError at the first row over the limit."""
    found = defaultdict(list)
    for record in table.records():
        # A row whose owner cannot be read is refused in its turn.
        with suppress(ValueError):
            for owner in _owners(record):
                found[owner].append(record)
                if too_large := array_size_error(**{parts: len(found[owner])}):
                    raise InputError.at(table.file, record.line, too_large)
    return found


def read_towers(file: InputFile) -> Reading:
    """An antenna for each facility and period in a table with one row a tower."""
    table, drafts = Table(file, TOWERS), dict[Owner, _Draft]()
    rows_of = _rows_by_owner(table, "towers")

    def add_tower(record: Record, known: Row) -> None:
        for owner in _owners(record):
            if len(rows_of[owner]) > 1:
                if missing := [name for name in _ARRAY_COLUMNS if name not in table.headings]:
                    columns = TOWERS.found_and_needed(table.header.cells).partition(";")[0]
                    raise InputError.at(
                        file, record.line, f"an array needs the columns {', '.join(missing)}; {columns}"
                    )
                _check_array_tower(record, rows_of[owner])
            licence = known | {"facility_id": owner[0], "period": owner[1]}
            drafts.setdefault(owner, _Draft(licence)).add(record, known)

    _, ledger = table.parse(add_tower)
    return Reading(ledger, antennas=[draft.finished() for draft in drafts.values()])


def _augmentations(record: Record, known: Row) -> list[Row]:
    quantities = {"azimuth_deg": "azimuth_deg", "span_deg": "span_deg", "radiation_aug": "field_mv_m"}
    record.require(*quantities)
    row = augmentation_row(known, lambda name: record.number(name, quantities[name]))
    return [row | {"facility_id": facility_id, "period": period} for facility_id, period in _owners(record)]


def read_augmentations(file: InputFile) -> Reading:
    """Augmentations by facility and period, to replace those of the array in use."""
    table = Table(file, AUGMENTATIONS)
    _rows_by_owner(table, "augmentations")  # This refuses an array that has too many.
    rows, ledger = table.parse(_augmentations)
    return Reading(ledger, own_augmentations=[row for periods in rows for row in periods])
