"""Reads the text output of the FCC's AM Query, in the layout of 2020 (33 fields), 2026 (35), or a mix of the two."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ingest.files import InputFile
from ingest.gazetteer import standard_country_code
from ingest.ledger import Row
from ingest.parsed_input import ParsedInput
from ingest.readers import fm_query
from ingest.readers.common import values
from ingest.readers.common.datum import nad83
from ingest.readers.common.query_rows import HEAD_ROWS, QueryRow, head_rows, query_rows
from ingest.readers.common.row_by_row import SkippedRowError, parse_rows
from ingest.readers.common.status_codes import CANCELED_STATUSES, is_protected_permit

_PERIODS = {
    "DAYTIME": "day",
    "NIGHTTIME": "night",
    "UNLIMITED": "unlimited",
    "CRITICAL HOURS": "critical_hours",
}
_NEW_PERIOD_CODES = ("DAY", "NIG", "UNL", "CRI")
_APPLICATION_ID = 31


def _is_in_force(row: QueryRow) -> bool:
    # The FCC lists foreign notifications as construction permits.
    return row.status == "LIC" or (not row.is_us and row.status not in ("APP", *CANCELED_STATUSES))


def _is_permit(row: QueryRow) -> bool:
    return row.is_us and row.status.startswith("CP")


def _is_am_row(cells: list[str]) -> bool:
    return len(cells) > 5 and bool(re.fullmatch(r"\d+\s*khz", cells[2].lower())) and cells[3].upper() == "AM"


def _first_am_rows(file: InputFile) -> list[list[str]]:
    """Return the AM rows at the start of the file. If it starts with FM rows, search the rest of it."""
    rows = list(filter(_is_am_row, head_rows(file)))
    if rows or not fm_query.is_fm_query(file):
        return rows
    return list(islice(filter(_is_am_row, (row.cells for row in query_rows(file, "khz"))), HEAD_ROWS))


def is_am_query(file: InputFile) -> bool:
    """Whether the file has rows with a frequency in kHz and then `AM`, where AM Query puts them."""
    return bool(_first_am_rows(file))


def is_missing_pipes(file: InputFile) -> bool:
    """Whether the file is an AM Query list with spaces instead of pipes between its fields."""
    row = r"\s*\S+\s+\d+\s+kHz\s+AM\s[^|]*\b(Daytime|Nighttime|Unlimited|Critical Hours)\b"
    return file.sheet is None and any(re.match(row, line) for line in file.head)


def _has_mode_codes(cells: list[str]) -> bool:
    return cells[5].upper() not in _NEW_PERIOD_CODES


def _is_nad27(cells: list[str]) -> bool:
    """Whether a row is in NAD27: it has the mode codes of 2020, and no LMS IDs after the application ID."""
    return _has_mode_codes(cells) and not any(map(values.text, cells[_APPLICATION_ID + 1 :]))


def is_old_layout(file: InputFile) -> bool:
    """Whether the list is in the 2020 layout, from before LMS."""
    return all(map(_is_nad27, _first_am_rows(file)))


def directional_by_mode(mode: str, period: str) -> bool:
    """Whether a station's antenna mode (DA2, DAN, ND1 and so on) makes it directional in a period."""
    if mode in ("DAN", "DAD"):
        return period == "unlimited" or (period == "night") == (mode == "DAN")
    return mode.startswith("DA")


def _whole_rows(file: InputFile, rows: list[QueryRow]) -> Iterator[QueryRow]:
    old_layout = is_old_layout(file)
    for row in rows:
        row.require_whole(file, 33 if old_layout or _has_mode_codes(row.cells + [""] * 6) else 34)
        yield row


def _identity(row: QueryRow) -> Row:
    if len(row.cells) <= _APPLICATION_ID:
        raise ValueError(f"{len(row.cells)} fields, where an AM Query row has 33 or 35")
    return {
        "call_sign": values.code(row.cells[1])
        or ("NEW" if _is_permit(row) or (_is_in_force(row) and not row.is_us) else None),
        "facility_id": values.integer(row.cells[18], "facility ID"),
    }


def _authorization(row: QueryRow, row_origin: Row) -> Row:
    if _is_in_force(row):
        return _license(row, row_origin)
    if _is_permit(row) and is_protected_permit(permit := _license(row, row_origin)):
        return permit | {"is_permit": True}
    raise SkippedRowError(
        "cancelled" if row.status in CANCELED_STATUSES else "not licensed", f"status {row.status}"
    )


def _license(row: QueryRow, row_origin: Row) -> Row:
    cells = row.cells
    period = _PERIODS.get(cells[6].upper())
    if period is None:
        raise ValueError(f"unknown hours of operation {cells[6]!r}")
    state = values.code(cells[11])
    country = values.code(cells[12])
    country = country and standard_country_code(country)
    latitude, longitude = nad83(*row.site, country, state) if _is_nad27(cells) else row.site
    domestic_class = values.code(cells[7])
    region_2_class = values.code(cells[8])
    return row_origin | {
        "frequency_khz": values.integer(cells[2].lower().removesuffix("khz").strip(), "frequency"),
        "period": period,
        "station_class": domestic_class if country == "US" else region_2_class or domestic_class,
        "city": values.text(cells[10]),
        "state": state,
        "country": country,
        "file_number": row.file_number,
        "power_w": values.watts(
            values.number(cells[14].lower().removesuffix("kw"), "power", decimal_comma=True)
        ),
        "directional": directional_by_mode(cells[5].upper(), period)
        if _has_mode_codes(cells)
        else (values.code(cells[15]) or "")[:1] == "D",
        "latitude": latitude,
        "longitude": longitude,
        "licensee": row.licensee,
        "application_id": int(cells[_APPLICATION_ID])
        if re.fullmatch(r"\d{1,15}", cells[_APPLICATION_ID])
        else None,
    }


def read_am_query(file: InputFile) -> ParsedInput:
    """Read a list's licenses, permits and foreign notifications, and any FM stations, with coordinates in NAD83."""
    am_rows: list[QueryRow] = []
    fm_rows: list[QueryRow] = []
    for row in query_rows(file):
        (fm_rows if fm_query.is_fm_service(row.service) else am_rows).append(row)
    rows, ledger = parse_rows(file, _whole_rows(file, am_rows), _authorization, _identity)
    fm = fm_query.read_fm_rows(file, fm_rows)
    ledger = replace(ledger, rows_read={file.name: len(am_rows) + len(fm_rows)})
    return ParsedInput(
        ledger.with_rejects(fm.ledger.rejects.values()),
        [row for row in rows if "is_permit" not in row],
        permits=[row for row in rows if "is_permit" in row],
        fm_records=fm.fm_records,
    )
