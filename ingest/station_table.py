"""The station table: one row a facility, with a power for each period."""

import re

from ingest import values
from ingest.delimited import Record, records
from ingest.files import InputFile
from ingest.intake import Intake

COLUMNS = (
    *("facility_id", "call_sign", "frequency_khz", "country", "state", "station_class"),
    *("day_kw", "night_kw", "directional", "latitude", "longitude"),
)
_PERIODS = {"day": "D", "night": "N", "critical": "C"}


def _directional_periods(record: Record) -> str:
    letters = record.code("directional") or ""
    if not re.fullmatch(r"[DNC ,;/]*", letters):
        raise ValueError(f"directional {letters!r} must list periods by the letters D, N and C")
    return letters


def read_station_table(file: InputFile, intake: Intake) -> None:
    for record in records(file, COLUMNS):
        with intake.reading(file, record.line, record.raw_text) as row:
            row |= {"call_sign": record.code("call_sign"), "facility_id": record.whole("facility_id")}
            row |= {name: record.code(name) for name in ("country", "state", "station_class")}
            row |= {name: record.text(name) for name in ("city", "licensee")}
            row |= {name: record.number(name) for name in ("latitude", "longitude")}
            row["frequency_khz"] = record.whole("frequency_khz")
            if row["country"] == "USA":
                row["country"] = "US"
            directional = _directional_periods(record)
            powers_w = {period: values.watts(record.number(f"{period}_kw")) for period in _PERIODS}
            if not any(powers_w.values()):
                raise ValueError("no power in any period")
            intake.rows["licence_records"] += [
                row | {"period": period, "power_w": power_w, "directional": _PERIODS[period] in directional}
                for period, power_w in powers_w.items()
                if power_w
            ]
