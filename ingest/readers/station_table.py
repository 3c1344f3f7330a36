"""The station table: one row a facility, with a power for each period."""

import re

from ingest.files import InputFile
from ingest.ledger import Row
from ingest.readers.common import values
from ingest.readers.common.delimited import Record, column_name, records
from ingest.readers.common.row_by_row import parse_rows
from ingest.reading import Reading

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


def _notification_status(record: Record, country: str | None) -> str | None:
    status = column_name(record.text("notification_status") or "")
    if status and country == "US":
        raise ValueError("notification_status is for foreign stations; leave it blank for a US one")
    return {"objected_to": "objected", "canceled": "cancelled"}.get(status, status) or None


def _identity(record: Record) -> Row:
    return {"call_sign": record.code("call_sign"), "facility_id": record.whole("facility_id")}


def _licences(record: Record, known: Row) -> list[Row]:
    """A licence for each period that has a power."""
    station = known | {name: record.code(name) for name in ("country", "state", "station_class")}
    station |= {name: record.text(name) for name in ("city", "licensee")}
    station |= {name: record.number(name) for name in ("latitude", "longitude")}
    station["frequency_khz"] = record.whole("frequency_khz")
    if station["country"] == "USA":
        station["country"] = "US"
    station["notification_status"] = _notification_status(record, station["country"])
    directional = _directional_periods(record)
    powers_w = {period: values.watts(record.number(f"{period}_kw")) for period in _PERIODS}
    if not any(powers_w.values()):
        raise ValueError("no power in any period")
    return [
        station | {"period": period, "power_w": power_w, "directional": _PERIODS[period] in directional}
        for period, power_w in powers_w.items()
        if power_w
    ]


def read_station_table(file: InputFile) -> Reading:
    """The licences of a user's stations."""
    stations, ledger = parse_rows(file, records(file, COLUMNS), _licences, _identity)
    return Reading(ledger, licences=[licence for periods in stations for licence in periods])
