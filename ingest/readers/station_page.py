"""AM Query's station pages, in the layouts of 2016 and 2026: each record's towers, sizes and coordination status.

A page lends antennas to the licences of a list. It gives no stations of its own.
"""

import re
from bisect import bisect
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ingest.files import InputFile
from ingest.ledger import Row
from ingest.readers.common import values
from ingest.readers.common.antenna_parts import TOP_LOAD_SWITCHES, augmentation_row, tower_row
from ingest.readers.common.row_by_row import UnwantedRowError, parse_rows
from ingest.readers.common.status_codes import CANCELLED_STATUSES, notification_status
from ingest.readers.page_text import RECORD_START, as_saved, has_its_end, page_text
from ingest.reading import AntennaRecord, Reading

# In a file of many pages, this starts the line above each.
PAGE_MARK = "=== AM Query station page of facility "

_PERIODS = {"Daytime": "day", "Nighttime": "night", "Unlimited": "unlimited", "Critical": "critical_hours"}
_DECIMAL = r"-?\d*\.\d+"
_PLACE_COLUMNS = ("field_ratio", "phasing_deg", "spacing_deg", "orientation_deg", "elec_hgt_deg")
_TOWER = re.compile(
    r"(?<!\S)(?P<tower_num>\d\d?) "
    + "".join(f"(?P<{name}>{_DECIMAL}) " for name in _PLACE_COLUMNS)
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
_STATUS_WORD = rf"\b(LIC|CP|APP|{'|'.join(CANCELLED_STATUSES)})\b"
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
    """The records of one page. No two get the same line, since a line is what the ledger counts."""
    starts = [found.start() for found in RECORD_START.finditer(text)]
    line_ends, line = [found.start() for found in re.finditer("\n", text)], 0
    for start, end in zip(starts, [*starts[1:], len(text)], strict=False):
        line = max(first_line + bisect(line_ends, start), line + 1)
        before = " ".join(text[max(start - 200, 0) : start].split())
        yield PageRecord(line, " ".join(text[start:end].split()), before, facility_id)


def _found(pattern: str, text: str) -> str | None:
    match = re.search(pattern, text)
    return match[1] if match else None


def _figure(label: str, text: str) -> float | None:
    """The number after a label. The page shows 0.00 for none, and one at its very end may be cut short."""
    return values.number(_found(rf"{label} ?: ?([\d.,]++)(?!$)", text), label) or None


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


def _standing(record: PageRecord) -> Row:
    """The status word in the record's heading, if there is one, and whether the record is marked Auxiliary.

    Raises UnwantedRowError if the heading shows that the record is not in force.
    """
    heading, is_us = record.raw_text[:60].partition("Licensee")[0], record.before.endswith(" USA")
    # The word marks a spare antenna in the US alone: every foreign record is said to carry it.
    is_auxiliary = "Auxiliary" in heading
    if is_auxiliary and is_us:
        raise UnwantedRowError("auxiliary", "an auxiliary antenna")
    status = _found(_STATUS_WORD, heading)
    if status in ("APP", *CANCELLED_STATUSES) or (is_us and status == "CP"):
        raise UnwantedRowError("not licensed", f"status {status}")
    return {"status": status, "is_auxiliary": is_auxiliary}


def _coordination(text: str) -> Row:
    """The three statuses as the page words them."""
    found = _COORDINATION.search(text)
    return dict(zip(("canada", "mexico", "region_2"), found.groups(), strict=True)) if found else {}


def _licence(record: PageRecord, known: Row, tower_count: int | None) -> Row:
    text, standing = record.raw_text, _standing(record)
    power = re.search(r"Power ?: ?([\d.]+) kilowatts(?: \(kW\))?(?: \([^)]*\))?( Directional\b)?", text)
    if power is None:
        raise ValueError("the record has no `Power: ... kilowatts`: has the layout changed?")
    file_number = (_found(_FILE_NUMBER, text) or "").replace(" ", "").strip("-") or None
    if known["facility_id"] is None and file_number is None:
        raise ValueError("the record has neither a facility id nor a file number")
    statuses = _coordination(text)
    return {
        **known,
        **_site(text),
        "period": _PERIODS[text.split()[1]],
        **standing,
        "file_number": file_number,
        "frequency_khz": int(_found(r"\b(\d{3,4}) kHz", text) or 0),
        "power_w": values.watts(values.number(power[1], "power")),
        "directional": bool(power[2]) or (tower_count or 0) > 1,
        "status_by_country": {
            country: notification_status(country, **statuses) for country in ("CA", "MX", "")
        },
    }


def _tower(known: Row, found: re.Match[str]) -> Row:
    figures = {
        name: None if cell is None else float(TOP_LOAD_SWITCHES.get(cell, cell))
        for name, cell in found.groupdict().items()
    }
    if not figures["top_loaded_switch"]:
        # The switch is lost from some pages, but a loaded tower shows no plain height. A section taller than the
        # one under it is no top-loading, so it is one of the special types.
        is_special = not figures["topload_c"] and float(found["topload_b"]) > float(found["topload_a"])
        figures["top_loaded_switch"] = 0 if figures["elec_hgt_deg"] else 3 if is_special else None
    return tower_row(known, figures.get, found["reference"] == "1")


def _fault(text: str, tower_count: int | None, towers: list[Row], augmentations: list[Row]) -> str | None:
    if [tower["tower_number"] for tower in towers] != list(range(1, (tower_count or 1) + 1)):
        return f"{len(towers)} towers found of {tower_count or 'an unknown number'}"
    stated = _found(r"Number of Augmentations[^:]{0,60}: ?(\d+)", text)
    if stated is not None and int(stated) != len(augmentations):
        return f"{len(augmentations)} augmentations found of {stated}"
    is_augmented = _figure("RMS Augmented", text) or re.search(r"\bAugmentations ?:", text)
    if stated is None and is_augmented and not augmentations:
        return "the pattern is augmented, and no augmentations were found"
    return None


def _identity(record: PageRecord) -> Row:
    shown = _found(r"Facility ID(?: No)?\.? ?: ?(\d{1,9})\b", record.raw_text)
    return {"facility_id": int(shown) if shown else record.facility_id}


def antenna_in(record: PageRecord, known: Row) -> AntennaRecord:
    """A record's antenna. Raises UnwantedRowError for one not in force, and ValueError for one not understood."""
    text = record.raw_text
    count = _found(r"(?<![\d.])(\d\d?) towers?\b", text)
    tower_count = int(count) if count else None
    licence = _licence(record, known | _identity(record), tower_count)
    rows = text.partition("Tower information")[2].partition("Additional Individual Tower")[0]
    towers = [_tower(known, found) for found in _TOWER.finditer(rows)]
    if tower_count and not towers:
        raise ValueError(f"none of the {tower_count} towers' rows can be read: has the layout changed?")
    augmentations = [
        augmentation_row(known, {name: float(cell) for name, cell in found.groupdict().items()}.get)
        for found in _AUGMENTATION.finditer(text.partition("Augmentations")[2])
    ]
    sizes = {kind: _figure(f"RMS {kind}", text) for kind in ("Theoretical", "Standard", "Augmented")}
    return AntennaRecord(
        licence=licence,
        database="page",
        ant_sys_id=int(_found(r"Ant\. System ID ?: ?(\d{1,12})\b", text) or 0) or None,
        rms_theoretical_mv_m=sizes["Theoretical"],
        rms_standard_mv_m=sizes["Standard"],
        rms_augmented_mv_m=sizes["Augmented"],
        q_mv_m=_figure("Q factor", text),
        # Only a foreign array may be notified with a theoretical pattern; the operation says which it is.
        is_standard=bool(sizes["Standard"] or sizes["Augmented"] or augmentations),
        towers=towers,
        augmentations=augmentations,
        fault=_fault(text, tower_count, towers, augmentations) if towers else None,
    )


def _read(file: InputFile, records: Iterator[PageRecord]) -> Reading:
    antennas, ledger = parse_rows(file, records, antenna_in, _identity)
    return Reading(ledger, antennas=antennas)


def read_station_page(file: InputFile) -> Reading:
    """The antennas on a page that a user saved or copied."""
    saved = as_saved(file)
    reading = _read(file, page_records(page_text(saved)))
    # Text copied from a browser may rightly be a part of the page.
    if "<html" not in saved.lower() or has_its_end(saved):
        return reading
    warning = f"{file}: the page is cut short, so records or towers may be missing; save it again"
    return replace(reading, ledger=reading.ledger.with_warnings([warning]))


def is_page_collection(file: InputFile) -> bool:
    """Whether the file is the pages that a refresh fetched."""
    return file.start_text.startswith(PAGE_MARK)


def collected_pages(file: InputFile) -> Iterator[tuple[int, int, str]]:
    """Each page of a collection: its facility id, the line that it starts on, and its text with its mark."""
    lines: list[str] = []
    start = 1
    for number, line in (*file.lines(), (0, PAGE_MARK)):
        if line.startswith(PAGE_MARK) and lines:
            yield int(_found(r"(\d{1,9})", lines[0]) or 0), start, "".join(lines)
            lines = []
        if not lines:
            start = number
        lines.append(line)


def read_page_collection(file: InputFile) -> Reading:
    """The antennas on every page that a refresh fetched."""
    pages = collected_pages(file)
    return _read(
        file, (record for facility, line, text in pages for record in page_records(text, line, facility))
    )
