"""Checks that a downloaded station page is complete, and has an antenna for each operation in the station list."""

from collections.abc import Sequence
from contextlib import suppress

from am_engine.decoding import decode
from ingest.ledger import Row
from ingest.parsed_input import AntennaRecord
from ingest.readers.common.row_by_row import SkippedRowError
from ingest.readers.page_text import is_complete_page, page_text
from ingest.readers.station_page import page_records, parse_antenna
from ingest.reconcile.matching import best_antenna

_EXCERPT_CHARACTERS = 3000


class PageError(Exception):
    """A station page is invalid or incomplete. `excerpt` is the text to include in a bug report."""

    def __init__(self, cause: str, excerpt: str) -> None:
        super().__init__(cause)
        self.excerpt = excerpt


class PartialPageError(PageError):
    """A page has only some of the expected antennas. It is worth keeping until a better one is downloaded."""


def records_text(content: bytes) -> str:
    """Return a page's records as text, one per line. Raises PageError if it has no records or is truncated."""
    html = decode(content)
    text = page_text(html)
    if not is_complete_page(html):
        raise PageError("the page is cut short, or is not a station page", text[-_EXCERPT_CHARACTERS:])
    if not (records := list(page_records(text))):
        raise PageError("the page contains no record", text)
    return "\n".join(f"{record.before[-60:]} {record.raw_text}" for record in records)


def antennas_in_force(facility_id: int, text: str) -> list[AntennaRecord]:
    antennas = []
    for record in page_records(text, facility_id=facility_id):
        try:
            with suppress(SkippedRowError):
                antennas.append(parse_antenna(record, {"source": "", "line": 1, "raw_text": ""}))
        except ValueError as error:
            raise PageError(str(error), record.raw_text) from None
    if other_ids := {antenna.license["facility_id"] for antenna in antennas} - {facility_id}:
        raise PageError(f"it is the page of facility {min(other_ids)}", text)
    if not antennas:
        raise PageError("the page contains no record that is in force", text)
    return antennas


def _antenna_error(operation: Row, antenna: AntennaRecord | None) -> str | None:
    if antenna is None:
        return f"the page has no antenna for the {operation['period']} operation in the list"
    if operation["directional"] and len(antenna.towers) < 2:
        return f"the page has no array of towers for the directional {operation['period']} operation"
    return (
        f"in the page's {operation['period']} record, {antenna.error_message}"
        if antenna.error_message
        else None
    )


def check_page(facility_id: int, text: str, operations: Sequence[Row]) -> None:
    """Raise PageError unless the page's records can be read and include an antenna for each operation.

    For a single tower, an RMS value without tower data is sufficient.
    """
    candidates = antennas_in_force(facility_id, text)
    # In the 2016 layout, only the tower count shows that a record is directional.
    antennas = [
        best_antenna(o, candidates) or best_antenna(o | {"directional": False}, candidates)
        for o in operations
    ]
    for operation, antenna in zip(operations, antennas, strict=True):
        if message := _antenna_error(operation, antenna):
            error_type = PartialPageError if any(antennas) else PageError
            raise error_type(message, text)
