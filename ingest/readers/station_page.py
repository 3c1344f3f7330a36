"""Reads the towers, RMS values and coordination status on AM Query's station pages, in the 2016 and 2026 layouts.

A page supplies antennas for the licenses in a station list. It does not add stations.
"""

import re
from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ingest.files import InputFile
from ingest.ledger import Row
from ingest.parsed_input import AntennaRecord, ParsedInput
from ingest.readers.common import values
from ingest.readers.common.antenna_parts import TOP_LOAD_SWITCHES, augmentation_row, tower_row
from ingest.readers.common.row_by_row import SkippedRowError, parse_rows
from ingest.readers.common.status_codes import CANCELED_STATUSES, notification_status
from ingest.readers.page_text import RECORD_START, is_complete_page, page_text, read_page_source

# In a file of many pages, this starts the line above each.
PAGE_MARK = "=== AM Query station page of facility "

_PERIODS = {"Daytime": "day", "Nighttime": "night", "Unlimited": "unlimited", "Critical": "critical_hours"}
_DECIMAL = r"-?\d*\.\d+"
_TOWER_COLUMNS = ("field_ratio", "phasing_deg", "spacing_deg", "orientation_deg", "elec_hgt_deg")
_TOWER = re.compile(
    r"(?<!\S)(?P<tower_num>\d\d?) "
    + "".join(f"(?P<{name}>{_DECIMAL}) " for name in _TOWER_COLUMNS)
    + r"(?P<reference>[01]) ?#? ?(?:(?P<top_loaded_switch>\d\d?|NON|TOP|SEC) )?"
    + " ".join(f"(?P<topload_{letter}>{_DECIMAL})" for letter in "abcd")
)
# Whatever stands for the degree sign, it is not a digit.
_DEGREES = r" ?[^\s\d]{1,2} ?"
_AUGMENTATION = re.compile(
    rf"(?<!\S)(?P<number>\d\d?) (?P<azimuth_deg>{_DECIMAL}){_DEGREES}(?P<span_deg>{_DECIMAL}){_DEGREES}"
    rf"(?P<radiation_aug>{_DECIMAL})"
)
_FILE_NUMBER = r"File No\.? ?: ?((?:[A-Z]{1,6} ?-+ ?)?\S*\d\S*)"
_STATUS_WORD = rf"\b(LIC|CP|APP|{'|'.join(CANCELED_STATUSES)})\b"
# The last status ends where the next label or figure begins, whichever label that is.
_COORDINATION = re.compile(
    r"Canada ?:(.{0,60}?)Mexico ?:(.{0,60}?)Region 2 ?:(.{0,60}?)(?:File No|Facility ID|CDBS|LMS|Power|\w+ ?:|\d|$)"
)
_ANGLE = r"(\d{1,3})[^\w.]{1,4}(\d\d?)[^\w.]{1,4}(\d\d?(?:\.\d+)?)[^\w.]{0,4}"


class PageRecord(NamedTuple):
    """One record as a single line of words. `before` ends with its call sign, place and country."""

    line: int
    raw_text: str
    before: str
    facility_id: int | None


def page_records(text: str, first_line: int = 1, facility_id: int | None = None) -> Iterator[PageRecord]:
    """Yield the records on one page. Each gets a distinct line number, because the ledger counts rows by line."""
    starts = [match.start() for match in RECORD_START.finditer(text)]
    line_ends = [match.start() for match in re.finditer("\n", text)]
    line = 0
    for start, end in zip(starts, [*starts[1:], len(text)], strict=False):
        line = max(first_line + bisect(line_ends, start), line + 1)
        before = " ".join(text[max(start - 200, 0) : start].split())
        yield PageRecord(line, " ".join(text[start:end].split()), before, facility_id)


def _first_group(pattern: str, text: str) -> str | None:
    match = re.search(pattern, text)
    return match[1] if match else None


def _number_after(label: str, text: str) -> float | None:
    """Return the number after a label, or None.

    The page shows 0.00 for a missing value. A number at the very end of the text is ignored, since it may be
    truncated.
    """
    return values.number(_first_group(rf"{label} ?: ?([\d.,]++)(?!$)", text), label) or None


def _site(text: str) -> Row:
    latitude, longitude = (
        re.search(rf"{_ANGLE}([{sides}]) {name}", text)
        for name, sides in (("Latitude", "NS"), ("Longitude", "EW"))
    )
    if not (latitude and longitude):
        return {"latitude": None, "longitude": None}
    return {
        "latitude": values.degrees([latitude[4], *latitude.groups()[:3]], "latitude"),
        "longitude": values.degrees([longitude[4], *longitude.groups()[:3]], "longitude"),
    }


def _license_status(record: PageRecord) -> Row:
    """Return the status word in the record's heading, if any, and whether the record is marked Auxiliary.

    Raises SkippedRowError if the heading shows that the record is not in force.
    """
    heading = record.raw_text[:60].partition("Licensee")[0]
    is_us = record.before.endswith(" USA")
    # The word identifies a backup antenna only in the US. Every foreign record reportedly has it.
    is_auxiliary = "Auxiliary" in heading
    if is_auxiliary and is_us:
        raise SkippedRowError("auxiliary", "an auxiliary antenna")
    status = _first_group(_STATUS_WORD, heading)
    if status in ("APP", *CANCELED_STATUSES) or (is_us and status == "CP"):
        raise SkippedRowError("not licensed", f"status {status}")
    return {"status": status, "is_auxiliary": is_auxiliary}


def _coordination(text: str) -> Row:
    """Return the Canadian, Mexican and Region 2 coordination statuses, in the page's own words."""
    match = _COORDINATION.search(text)
    return dict(zip(("canada", "mexico", "region_2"), match.groups(), strict=True)) if match else {}


def _license(record: PageRecord, row_origin: Row, tower_count: int | None) -> Row:
    text = record.raw_text
    license_status = _license_status(record)
    power = re.search(r"Power ?: ?([\d.]+) kilowatts(?: \(kW\))?(?: \([^)]*\))?( Directional\b)?", text)
    if power is None:
        raise ValueError("the record has no `Power: ... kilowatts`; the layout may have changed")
    file_number = (_first_group(_FILE_NUMBER, text) or "").replace(" ", "").strip("-") or None
    if row_origin["facility_id"] is None and file_number is None:
        raise ValueError("the record has neither a facility ID nor a file number")
    statuses = _coordination(text)
    return {
        **row_origin,
        **_site(text),
        "period": _PERIODS[text.split()[1]],
        **license_status,
        "file_number": file_number,
        "frequency_khz": int(_first_group(r"\b(\d{3,4}) kHz", text) or 0),
        "power_w": values.watts(values.number(power[1], "power")),
        "directional": bool(power[2]) or (tower_count or 0) > 1,
        "status_by_country": {
            country: notification_status(country, **statuses) for country in ("CA", "MX", "")
        },
    }


def _tower(row_origin: Row, match: re.Match[str]) -> Row:
    numbers = {
        name: None if cell is None else float(TOP_LOAD_SWITCHES.get(cell, cell))
        for name, cell in match.groupdict().items()
    }
    if not numbers["top_loaded_switch"]:
        # Some pages omit the switch, but a top-loaded tower shows no electrical height. If B exceeds A, the tower
        # is not top-loaded, so it must be one of the special types.
        is_special = not numbers["topload_c"] and float(match["topload_b"]) > float(match["topload_a"])
        if numbers["elec_hgt_deg"]:
            numbers["top_loaded_switch"] = 0
        else:
            numbers["top_loaded_switch"] = 3 if is_special else None
    return tower_row(row_origin, numbers.get, match["reference"] == "1")


def _antenna_error(
    text: str, tower_count: int | None, towers: list[Row], augmentations: list[Row]
) -> str | None:
    if [tower["tower_number"] for tower in towers] != list(range(1, (tower_count or 1) + 1)):
        return f"{len(towers)} towers found of {tower_count or 'an unknown number'}"
    stated = _first_group(r"Number of Augmentations[^:]{0,60}: ?(\d+)", text)
    if stated is not None and int(stated) != len(augmentations):
        return f"{len(augmentations)} augmentations found of {stated}"
    is_augmented = _number_after("RMS Augmented", text) or re.search(r"\bAugmentations ?:", text)
    if stated is None and is_augmented and not augmentations:
        return "the pattern is augmented, and no augmentations were found"
    return None


def _identity(record: PageRecord) -> Row:
    id_text = _first_group(r"Facility ID(?: No)?\.? ?: ?(\d{1,9})\b", record.raw_text)
    return {"facility_id": int(id_text) if id_text else record.facility_id}


def parse_antenna(record: PageRecord, row_origin: Row) -> AntennaRecord:
    """Parse a record's antenna. Raises SkippedRowError if it is not in force, and ValueError if it is unreadable."""
    text = record.raw_text
    count = _first_group(r"(?<![\d.])(\d\d?) towers?\b", text)
    tower_count = int(count) if count else None
    license = _license(record, row_origin | _identity(record), tower_count)
    rows = text.partition("Tower information")[2].partition("Additional Individual Tower")[0]
    towers = [_tower(row_origin, match) for match in _TOWER.finditer(rows)]
    if tower_count and not towers:
        raise ValueError(f"none of the {tower_count} towers' rows can be read; the layout may have changed")
    augmentations = [
        augmentation_row(row_origin, {name: float(cell) for name, cell in match.groupdict().items()}.get)
        for match in _AUGMENTATION.finditer(text.partition("Augmentations")[2])
    ]
    rms_mv_m = {kind: _number_after(f"RMS {kind}", text) for kind in ("Theoretical", "Standard", "Augmented")}
    return AntennaRecord(
        license=license,
        database="page",
        ant_sys_id=int(_first_group(r"Ant\. System ID ?: ?(\d{1,12})\b", text) or 0) or None,
        rms_theoretical_mv_m=rms_mv_m["Theoretical"],
        rms_standard_mv_m=rms_mv_m["Standard"],
        rms_augmented_mv_m=rms_mv_m["Augmented"],
        q_mv_m=_number_after("Q factor", text),
        # Only a foreign array may be notified with a theoretical pattern; the operation says which it is.
        is_standard=bool(rms_mv_m["Standard"] or rms_mv_m["Augmented"] or augmentations),
        towers=towers,
        augmentations=augmentations,
        error_message=_antenna_error(text, tower_count, towers, augmentations) if towers else None,
    )


def _read(file: InputFile, records: Iterator[PageRecord]) -> ParsedInput:
    antennas, ledger = parse_rows(file, records, parse_antenna, _identity)
    return ParsedInput(ledger, antennas=antennas)


def read_station_page(file: InputFile) -> ParsedInput:
    """Read the antennas on a page that a user saved or copied."""
    content = read_page_source(file)
    parsed = _read(file, page_records(page_text(content)))
    # Text copied from a browser may legitimately be only part of the page.
    if "<html" not in content.lower() or is_complete_page(content):
        return parsed
    warning = f"{file}: the page is cut short, so records or towers may be missing; save it again"
    return replace(parsed, ledger=parsed.ledger.with_warnings([warning]))


def is_page_collection(file: InputFile) -> bool:
    """Whether the file is a collection of pages that a refresh downloaded."""
    return file.start_text.startswith(PAGE_MARK)


def collected_pages(file: InputFile) -> Iterator[tuple[int, int, str]]:
    """Yield each page of a collection: its facility ID, its first line number, and its text including the heading."""
    lines: list[str] = []
    start = 1
    for number, line in (*file.lines(), (0, PAGE_MARK)):
        if line.startswith(PAGE_MARK) and lines:
            yield int(_first_group(r"(\d{1,9})", lines[0]) or 0), start, "".join(lines)
            lines = []
        if not lines:
            start = number
        lines.append(line)


def read_page_collection(file: InputFile) -> ParsedInput:
    """Read the antennas on every page that a refresh downloaded."""
    pages = collected_pages(file)
    return _read(
        file, (record for facility, line, text in pages for record in page_records(text, line, facility))
    )
