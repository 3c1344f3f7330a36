"""Reads the text output of the FCC's AM Query, in the layout of 2020 (33 fields), 2026 (35), or a mix of the two."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ingest.files import InputError, InputFile
from ingest.gazetteer import standard_country_code
from ingest.ledger import Row
from ingest.parsed_input import ParsedInput
from ingest.readers.common import values
from ingest.readers.common.datum import nad83
from ingest.readers.common.pipes import separator_of, split
from ingest.readers.common.row_by_row import SkippedRowError, parse_rows
from ingest.readers.common.status_codes import CANCELED_STATUSES, is_protected_permit

_PERIODS = {
    "DAYTIME": "day",
    "NIGHTTIME": "night",
    "UNLIMITED": "unlimited",
    "CRITICAL HOURS": "critical_hours",
}
_NEW_PERIOD_CODES = ("DAY", "NIG", "UNL", "CRI")
_LICENSEE = 27
_APPLICATION_ID = 31


class _ListRow(NamedTuple):
    line: int
    raw_text: str
    cells: list[str]

    @property
    def status(self) -> str:
        return self.cells[9].upper()

    @property
    def is_us(self) -> bool:
        return self.cells[12].upper() == "US"

    @property
    def is_in_force(self) -> bool:
        # The FCC lists foreign notifications as construction permits.
        return self.status == "LIC" or (not self.is_us and self.status not in ("APP", *CANCELED_STATUSES))

    @property
    def is_permit(self) -> bool:
        return self.is_us and self.status.startswith("CP")


def _sheet_lines(file: InputFile) -> Iterator[tuple[int, str]]:
    """Yield a sheet's rows as the pipe-delimited lines that they were pasted from, which start with an empty cell."""
    for number, cells in enumerate(file.sheet_rows, 1):
        prefix = "|" if cells and cells[0].strip() else ""
        yield number, prefix + "|".join(cells) + "|\n"


def _head_rows(file: InputFile) -> list[list[str]]:
    if file.sheet is None:
        rows = [split(line, separator_of(file)) for line in file.head]
    else:
        rows = [split(line, "|") for _, line in islice(_sheet_lines(file), 40)]
    stripped = ([cell.strip() for cell in cells] for cells in rows if len(cells) > 5)
    return [c for c in stripped if re.fullmatch(r"\d+\s*khz", c[2].lower()) and c[3].upper() == "AM"]


def is_am_query(file: InputFile) -> bool:
    """Whether the file's first rows have a frequency in kHz and then `AM`, where AM Query puts them."""
    return bool(_head_rows(file))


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
    return all(_is_nad27(_cells("|".join(cells), "|")) for cells in _head_rows(file))


def directional_by_mode(mode: str, period: str) -> bool:
    """Whether a station's antenna mode (DA2, DAN, ND1 and so on) makes it directional in a period."""
    if mode in ("DAN", "DAD"):
        return period == "unlimited" or (period == "night") == (mode == "DAN")
    return mode.startswith("DA")


def _cells(line: str, separator: str) -> list[str]:
    cells = [cell.strip() for cell in split(line, separator)]
    # A stray pipe in the city or the licensee pushes the country or the search distance to the right.
    for index, marker, pattern in ((10, 14, r".*kW"), (_LICENSEE, 28, r".*\bkm")):
        positions = (
            k for k in range(marker, min(marker + 4, len(cells))) if re.fullmatch(pattern, cells[k], re.I)
        )
        extra = next(positions, marker) - marker
        cells[index : index + extra + 1] = ["|".join(cells[index : index + extra + 1])]
    return cells


def _list_rows(file: InputFile, old_layout: bool) -> Iterator[_ListRow]:
    separator = "|" if file.sheet is not None else separator_of(file)
    for number, line in _sheet_lines(file) if file.sheet is not None else file.lines():
        if separator not in line or not line.strip(f"{separator} \n"):
            continue
        cells = _cells(line, separator)
        if not line.endswith("\n"):
            padded = cells + [""] * 6
            min_fields = 33 if old_layout or _has_mode_codes(padded) else 34
            if len(cells) < min_fields:
                raise InputError.at(file, number, "the file is cut off in mid-row")
        yield _ListRow(number, "|".join(cells), cells)


def _identity(row: _ListRow) -> Row:
    if len(row.cells) <= _APPLICATION_ID:
        raise ValueError(f"{len(row.cells)} fields, where an AM Query row has 33 or 35")
    return {
        "call_sign": values.code(row.cells[1])
        or ("NEW" if row.is_permit or (row.is_in_force and not row.is_us) else None),
        "facility_id": values.integer(row.cells[18], "facility ID"),
    }


def _authorization(row: _ListRow, row_origin: Row) -> Row:
    if row.is_in_force:
        return _license(row, row_origin)
    if row.is_permit and is_protected_permit(permit := _license(row, row_origin)):
        return permit | {"is_permit": True}
    raise SkippedRowError(
        "cancelled" if row.status in CANCELED_STATUSES else "not licensed", f"status {row.status}"
    )


def _license(row: _ListRow, row_origin: Row) -> Row:
    cells = row.cells
    period = _PERIODS.get(cells[6].upper())
    if period is None:
        raise ValueError(f"unknown hours of operation {cells[6]!r}")
    state = values.code(cells[11])
    country = values.code(cells[12])
    country = country and standard_country_code(country)
    site = values.degrees(cells[19:23], "latitude"), values.degrees(cells[23:27], "longitude")
    latitude, longitude = nad83(*site, country, state) if _is_nad27(cells) else site
    domestic_class = values.code(cells[7])
    region_2_class = values.code(cells[8])
    return row_origin | {
        "frequency_khz": values.integer(cells[2].lower().removesuffix("khz").strip(), "frequency"),
        "period": period,
        "station_class": domestic_class if country == "US" else region_2_class or domestic_class,
        "city": values.text(cells[10]),
        "state": state,
        "country": country,
        "file_number": (values.text(cells[13]) or "").replace(" ", "").strip("-") or None,
        "power_w": values.watts(
            values.number(cells[14].lower().removesuffix("kw"), "power", decimal_comma=True)
        ),
        "directional": directional_by_mode(cells[5].upper(), period)
        if _has_mode_codes(cells)
        else (values.code(cells[15]) or "")[:1] == "D",
        "latitude": latitude,
        "longitude": longitude,
        "licensee": values.text(cells[_LICENSEE]),
        "application_id": int(cells[_APPLICATION_ID])
        if re.fullmatch(r"\d{1,15}", cells[_APPLICATION_ID])
        else None,
    }


def read_am_query(file: InputFile) -> ParsedInput:
    """Read the licenses, permits and foreign notifications in a list, with coordinates in NAD83."""
    old_layout = is_old_layout(file)
    rows, ledger = parse_rows(file, _list_rows(file, old_layout), _authorization, _identity)
    return ParsedInput(
        ledger,
        [row for row in rows if "is_permit" not in row],
        permits=[row for row in rows if "is_permit" in row],
    )
