"""The text output of the FCC's AM Query, in the layouts of 2020 (33 fields) and 2026 (35)."""

import re

from ingest import values
from ingest.datum import nad83
from ingest.files import InputError, InputFile
from ingest.intake import Intake, Row
from ingest.pipes import separator_of, split

_PERIODS = {"DAYTIME": "day", "NIGHTTIME": "night", "UNLIMITED": "unlimited", "CRITICAL HOURS": "critical"}
_NEW_PERIOD_CODES = ("DAY", "NIG", "UNL", "CRI")
_LICENSEE, _APPLICATION_ID = 27, 31


def _head_rows(file: InputFile) -> list[list[str]]:
    separator = separator_of(file)
    rows = (split(line, separator) for line in file.head)
    return [cells for cells in rows if len(cells) > 5 and re.fullmatch(r"\s*\d+\s*khz\s*", cells[2].lower())]


def is_am_query(file: InputFile) -> bool:
    return bool(_head_rows(file))


def is_old_layout(file: InputFile) -> bool:
    return not any(cells[5].strip().upper() in _NEW_PERIOD_CODES for cells in _head_rows(file))


def directional_by_mode(mode: str, period: str) -> bool:
    """Whether a station's antenna mode (DA2, DAN, ND1 and so on) makes it directional in a period."""
    if mode in ("DAN", "DAD"):
        return period == "unlimited" or (period == "night") == (mode == "DAN")
    return mode.startswith("DA")


def _cells(line: str, separator: str) -> list[str]:
    cells = [cell.strip() for cell in split(line, separator)]
    # A stray pipe in the city or the licensee pushes the country or the search distance to the right.
    for index, marker, pattern in ((10, 14, r".*kW"), (_LICENSEE, 28, r".*\bkm")):
        found = (
            k for k in range(marker, min(marker + 4, len(cells))) if re.fullmatch(pattern, cells[k], re.I)
        )
        extra = next(found, marker) - marker
        cells[index : index + extra + 1] = ["|".join(cells[index : index + extra + 1])]
    return cells


def _licence(cells: list[str], old_layout: bool) -> Row:
    period = _PERIODS.get(cells[6].upper())
    if period is None:
        raise ValueError(f"unknown hours of operation {cells[6]!r}")
    country, state = values.code(cells[12]), values.code(cells[11])
    site = values.degrees(cells[19:23], "latitude"), values.degrees(cells[23:27], "longitude")
    latitude, longitude = nad83(*site, country, state) if old_layout else site
    domestic_class, region_2_class = values.code(cells[7]), values.code(cells[8])
    return {
        "frequency_khz": values.whole(cells[2].lower().removesuffix("khz").strip(), "frequency"),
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
        if old_layout
        else (values.code(cells[15]) or "")[:1] == "D",
        "latitude": latitude,
        "longitude": longitude,
        "licensee": values.text(cells[_LICENSEE]),
        "application_id": int(cells[_APPLICATION_ID])
        if re.fullmatch(r"\d{1,15}", cells[_APPLICATION_ID])
        else None,
    }


def read_am_query(file: InputFile, intake: Intake) -> None:
    old_layout, separator = is_old_layout(file), separator_of(file)
    for number, line in file.lines():
        if separator not in line or not line.strip(f"{separator} \n"):
            continue
        cells = _cells(line, separator)
        if not line.endswith("\n") and len(cells) < (33 if old_layout else 34):
            raise InputError(f"{file}, line {number}: the file is cut off in mid-row")
        with intake.reading(file, number, "|".join(cells)) as row:
            if len(cells) <= _APPLICATION_ID:
                raise ValueError(f"{len(cells)} fields, where an AM Query row has 33 or 35")
            row |= {"call_sign": values.code(cells[1]), "facility_id": values.whole(cells[18], "facility id")}
            status, is_us = cells[9].upper(), cells[12].upper() == "US"
            # The FCC lists foreign notifications as construction permits.
            if status == "LIC" or (not is_us and status != "APP"):
                row["call_sign"] = row["call_sign"] or (None if is_us else "NEW")
                intake.rows["licence_records"].append(row | _licence(cells, old_layout))
            else:
                intake.reject(row, "not licensed", f"status {status}")
