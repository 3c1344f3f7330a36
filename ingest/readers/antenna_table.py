"""A user's own antennas: a table of towers, and a table of augmentations."""

from typing import Any

from ingest.files import InputError, InputFile
from ingest.ledger import Row
from ingest.readers.common import values
from ingest.readers.common.antenna_parts import PERIODS_BY_HOURS, augmentation_row, tower_row
from ingest.readers.common.delimited import Record, records
from ingest.readers.common.row_by_row import parse_rows
from ingest.reading import AntennaRecord, Reading

TOWER_COLUMNS = ("facility_id", "hours", "elec_hgt_deg")
AUGMENTATION_COLUMNS = ("facility_id", "hours", "azimuth_deg", "span_deg", "radiation_aug")
_ARRAY_COLUMNS = ("field_ratio", "phasing_deg", "spacing_deg", "orientation_deg")
_WHOLE_ANTENNA = {
    "rms_theoretical": "rms_theoretical_mv_m",
    "rms_standard": "rms_standard_mv_m",
    "q_factor": "q_mv_m",
}


def _owner(record: Record) -> Row:
    hours = record.code("hours") or ""
    period = PERIODS_BY_HOURS.get(hours[:1])
    if period is None or not period.upper().startswith(hours.split()[0][:3]):
        raise ValueError(f"hours {hours!r} must be D, N, C or U")
    return {"facility_id": record.whole("facility_id"), "period": period}


class _Draft:
    """An antenna whose rows are still being read. Any row may give a figure for the whole antenna."""

    def __init__(self, licence: Row) -> None:
        self.licence = licence
        self.power_w: float | None = None
        self.figures: dict[str, Any] = {}
        self.towers: list[Row] = []

    def add(self, record: Record, known: Row) -> None:
        given = {ours: record.number(theirs) for theirs, ours in _WHOLE_ANTENNA.items()}
        for name, value in given.items():
            if value is not None and self.figures.setdefault(name, value) != value:
                raise ValueError(f"{name} differs from an earlier row of the same antenna")
        self.power_w = self.power_w or values.watts(record.number("power_kw"))
        self.towers.append(tower_row(known, record.number, record.code("tower_ref_switch") in ("1", "Y")))

    def finished(self) -> AntennaRecord:
        licence = self.licence | {"power_w": self.power_w}
        return AntennaRecord(licence=licence, database="user", towers=self.towers, **self.figures)


def read_towers(file: InputFile) -> Reading:
    """An antenna for each facility and period in a table with one row a tower."""
    drafts: dict[tuple[int, str], _Draft] = {}

    def add_tower(record: Record, known: Row) -> None:
        owner = _owner(record)
        draft = drafts.setdefault((owner["facility_id"], owner["period"]), _Draft(known | owner))
        if draft.towers and (missing := [name for name in _ARRAY_COLUMNS if name not in record.cells]):
            raise InputError(f"{file}, line {record.line}: an array needs the columns {', '.join(missing)}")
        draft.add(record, known)

    _, ledger = parse_rows(file, records(file, TOWER_COLUMNS), add_tower)
    return Reading(ledger, antennas=[draft.finished() for draft in drafts.values()])


def _augmentation(record: Record, known: Row) -> Row:
    return augmentation_row(known, record.number) | _owner(record)


def read_augmentations(file: InputFile) -> Reading:
    """Augmentations by facility and period, to replace those of the array in use."""
    rows, ledger = parse_rows(file, records(file, AUGMENTATION_COLUMNS), _augmentation)
    return Reading(ledger, own_augmentations=rows)
