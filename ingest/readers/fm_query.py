"""Reads the text output of the FCC's FM Query, in the layout of 2016 (39 fields) or 2026 (41)."""

import re
from collections.abc import Iterable, Iterator

from data_contracts.fields import FIELDS
from ingest.files import InputFile
from ingest.ledger import Row
from ingest.parsed_input import ParsedInput
from ingest.readers.common import values
from ingest.readers.common.datum import nad83
from ingest.readers.common.query_rows import LICENSEE, QueryRow, head_rows, query_rows
from ingest.readers.common.row_by_row import SkippedRowError, parse_rows
from ingest.readers.common.status_codes import CANCELED_STATUSES

_APPLICATION_ID = 37
_MIN_FIELDS = 39
_LMS_ID = re.compile("[0-9a-f]{32}", re.IGNORECASE)
_AUXILIARY_SERVICE = "FS"


def is_fm_service(code: str) -> bool:
    """Whether a service code is one of FM Query's, which include allotments and auxiliary antennas."""
    return re.fullmatch("F[A-Z]", code.upper()) is not None


def is_fm_query(file: InputFile) -> bool:
    """Whether one of the first rows has a frequency in MHz, an FM service and a channel, where FM Query puts them."""
    return any(
        not cells[0] and cells[2].lower().endswith("mhz") and is_fm_service(cells[3]) and cells[4].isdecimal()
        for cells in head_rows(file)
        if len(cells) > 5
    )


def is_missing_pipes(file: InputFile) -> bool:
    """Whether the file is an FM Query list with spaces instead of pipes between its fields."""
    row = r"\s*\S+\s+[\d.]+\s+MHz\s+F[A-Z]\s+\d{3}\s+(ND|DA)\s"
    return file.sheet is None and any(re.match(row, line) for line in file.head)


def _has_lms_id(row: QueryRow) -> bool:
    return any(map(_LMS_ID.fullmatch, row.cells[_APPLICATION_ID + 1 :]))


def _number(cell: str, name: str, unit: str = "") -> float | None:
    return values.number(cell.lower().removesuffix(unit), name, decimal_comma=True)


def _erp_and_haat(cells: list[str]) -> tuple[float | None, float | None]:
    """Return the higher of the horizontal and vertical ERP in kW, and the HAAT of that polarization in meters.

    The FCC writes an unknown HAAT as 0. The other polarization's is then used, since both come from one tower.
    """
    powers_kw = [_number(cell, "ERP", "kw") or 0.0 for cell in cells[14:16]]
    heights_m = [_number(cell, "HAAT") for cell in cells[16:18]]
    known = [
        (power_kw, height_m) for power_kw, height_m in zip(powers_kw, heights_m, strict=True) if height_m
    ]
    return max(powers_kw), max(known)[1] if known else None


def _identity(row: QueryRow) -> Row:
    if len(row.cells) <= LICENSEE:
        raise ValueError(f"{len(row.cells)} fields, where an FM Query row has 39 or 41")
    return {
        "call_sign": values.code(row.cells[1]),
        "facility_id": values.integer(row.cells[18], "facility ID"),
    }


def _require_licensed_us_station(row: QueryRow) -> None:
    if not is_fm_service(row.service):
        raise ValueError(f"{row.cells[3]!r} is not an FM service")
    if not re.fullmatch("[A-Za-z]{2}", row.cells[12]) and row.status == "LIC":
        raise ValueError(f"{row.cells[12]!r} is not a country code")
    detail = f"service {row.service}, status {row.status}"
    if row.status != "LIC":
        raise SkippedRowError("cancelled" if row.status in CANCELED_STATUSES else "not licensed", detail)
    if not row.is_us:
        raise SkippedRowError("foreign", f"country {row.cells[12]}")
    if row.service not in FIELDS["fm_service"].allowed:
        raise SkippedRowError("auxiliary" if row.service == _AUXILIARY_SERVICE else "not licensed", detail)


def _station(row: QueryRow, row_origin: Row) -> Row:
    _require_licensed_us_station(row)
    cells = row.cells
    state = values.code(cells[11])
    # As in AM Query, a row from before LMS is in NAD27.
    is_old_layout = not _has_lms_id(row)
    latitude, longitude = nad83(*row.site, "US", state) if is_old_layout else row.site
    erp_kw, haat_m = _erp_and_haat(cells)
    return row_origin | {
        "frequency_mhz": _number(cells[2], "frequency", "mhz"),
        "fm_service": row.service,
        "fm_class": values.code(cells[7]),
        "city": values.text(cells[10]),
        "state": state,
        "latitude": latitude,
        "longitude": longitude,
        "erp_kw": erp_kw,
        "haat_m": haat_m,
        "licensee": row.licensee,
        "file_number": row.file_number,
        "is_old_layout": is_old_layout,
    }


def _whole_rows(file: InputFile, rows: Iterable[QueryRow]) -> Iterator[QueryRow]:
    min_fields = _MIN_FIELDS
    for row in rows:
        row.require_whole(file, min_fields)
        # Without its LMS IDs, a row of the newer layout would be mistaken for one in NAD27.
        min_fields = _MIN_FIELDS + 1 if _has_lms_id(row) else _MIN_FIELDS
        yield row


def read_fm_rows(file: InputFile, rows: Iterable[QueryRow]) -> ParsedInput:
    """Read the licensed US stations among some rows of a file, with coordinates in NAD83."""
    stations, ledger = parse_rows(file, _whole_rows(file, rows), _station, _identity)
    return ParsedInput(ledger, fm_records=stations)


def read_fm_query(file: InputFile) -> ParsedInput:
    """Read a list that has no AM rows."""
    return read_fm_rows(file, query_rows(file))
