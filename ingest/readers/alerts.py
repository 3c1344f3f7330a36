"""Emergency-alert inputs: the list of Primary Entry Points, and stations' own monitoring points."""

import json
import re

from ingest.files import InputError, InputFile
from ingest.ledger import Ledger, Row, origin
from ingest.readers.common.delimited import Record, records
from ingest.readers.common.row_by_row import parse_rows
from ingest.reading import Reading

PEP_COLUMNS = ("pep_call_sign", "frequency_khz")
MONITOR_COLUMNS = ("facility_id", "monitor_latitude", "monitor_longitude")


def is_pep_json(file: InputFile) -> bool:
    """Whether the file starts as FEMA's list does."""
    return file.head[0].lstrip().startswith("{") and any('"stations"' in line for line in file.head)


def am_peps(json_text: str) -> list[Row]:
    """The AM rows of FEMA's list, whose rows are call sign, city, state and a frequency such as `750 AM`."""
    found = (
        (row[0], re.fullmatch(r"\s*(\d+)\s*AM\s*", row[3], re.IGNORECASE))
        for row in json.loads(json_text)["stations"]
    )
    return [{"call_sign": call.strip().upper(), "frequency_khz": int(khz[1])} for call, khz in found if khz]


def read_pep_json(file: InputFile) -> Reading:
    """FEMA's list as JSON. A row's place among the AM rows stands for its line."""
    try:
        peps = am_peps("".join(line for _, line in file.lines()))
    except (ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(
            f"{file}: not a list of [call sign, city, state, frequency] under `stations` ({error})"
        ) from None
    rows = [origin(file, number, str(pep)) | pep for number, pep in enumerate(peps, 1)]
    return Reading(Ledger(rows_read={file.name: len(rows)}), side_rows={"peps": rows})


def _pep(record: Record, known: Row) -> Row:
    return known | {"call_sign": record.code("pep_call_sign"), "frequency_khz": record.whole("frequency_khz")}


def read_pep_table(file: InputFile) -> Reading:
    """A user's list of Primary Entry Points."""
    rows, ledger = parse_rows(file, records(file, PEP_COLUMNS), _pep)
    return Reading(ledger, side_rows={"peps": rows})


def _monitor(record: Record, known: Row) -> Row:
    site = {axis: record.number(f"monitor_{axis}") for axis in ("latitude", "longitude")}
    return known | site | {"facility_id": record.whole("facility_id")}


def read_monitor_table(file: InputFile) -> Reading:
    """The places where stations listen for alerts."""
    rows, ledger = parse_rows(file, records(file, MONITOR_COLUMNS), _monitor)
    return Reading(ledger, side_rows={"monitors": rows})
