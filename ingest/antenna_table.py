"""A user's own antennas: a table of towers, and a table of augmentations."""

from ingest import values
from ingest.antenna_records import PERIODS_BY_HOURS, AntennaRecord, augmentation_row, tower_row
from ingest.delimited import Record, records
from ingest.files import InputError, InputFile
from ingest.intake import Intake, Row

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


def read_towers(file: InputFile, intake: Intake) -> None:
    antennas: dict[tuple[int, str], AntennaRecord] = {}
    for record in records(file, TOWER_COLUMNS):
        with intake.reading(file, record.line, record.raw_text) as origin:
            owner = _owner(record)
            antenna = antennas.setdefault(tuple(owner.values()), AntennaRecord(origin | owner, "user"))
            if antenna.towers and (missing := [name for name in _ARRAY_COLUMNS if name not in record.cells]):
                raise InputError(
                    f"{file}, line {record.line}: an array needs the columns {', '.join(missing)}"
                )
            given = {ours: record.number(theirs) for theirs, ours in _WHOLE_ANTENNA.items()}
            for name, value in given.items():
                if value is not None and getattr(antenna, name) not in (None, value):
                    raise ValueError(f"{name} differs from an earlier row of the same antenna")
                setattr(antenna, name, getattr(antenna, name) if value is None else value)
            antenna.licence["power_w"] = antenna.licence.get("power_w") or values.watts(
                record.number("power_kw")
            )
            antenna.towers.append(
                tower_row(origin, record.number, record.code("tower_ref_switch") in ("1", "Y"))
            )
    intake.antennas += antennas.values()


def read_augmentations(file: InputFile, intake: Intake) -> None:
    for record in records(file, AUGMENTATION_COLUMNS):
        with intake.reading(file, record.line, record.raw_text) as origin:
            intake.rows["own_augmentations"].append(augmentation_row(origin, record.number) | _owner(record))
