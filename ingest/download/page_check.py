"""Whether a station page that was sent is whole, and gives what the list says that it should."""

from collections.abc import Sequence
from contextlib import suppress

from am_engine.decoding import decode
from ingest.ledger import Row
from ingest.readers.common.row_by_row import UnwantedRowError
from ingest.readers.page_text import has_its_end, page_text
from ingest.readers.station_page import antenna_in, page_records
from ingest.reading import AntennaRecord
from ingest.settle.matching import best_antenna

_EXCERPT_CHARACTERS = 3000


class PageError(Exception):
    """A page that is not as it should be. `excerpt` is for a bug report."""

    def __init__(self, cause: str, excerpt: str) -> None:
        super().__init__(cause)
        self.excerpt = excerpt


class PartPageError(PageError):
    """A page that gives some of what it should, and so is worth keeping until a better one comes."""


def records_text(saved: bytes) -> str:
    """A page's text from just before its first record. Raises PageError if it has none, or is cut short."""
    sent = decode(saved)
    text = page_text(sent)
    if not has_its_end(sent):
        raise PageError("the page is cut short, or is no station page", text[-_EXCERPT_CHARACTERS:])
    if not (records := list(page_records(text))):
        raise PageError("the page holds no record", text)
    return "\n".join(f"{record.before[-60:]} {record.raw_text}" for record in records)


def _in_force(facility_id: int, text: str) -> list[AntennaRecord]:
    antennas = []
    for record in page_records(text, facility_id=facility_id):
        try:
            with suppress(UnwantedRowError):
                antennas.append(antenna_in(record, {"source": "", "line": 1, "raw_text": ""}))
        except ValueError as error:
            raise PageError(str(error), record.raw_text) from None
    if others := {antenna.licence["facility_id"] for antenna in antennas} - {facility_id}:
        raise PageError(f"it is the page of facility {min(others)}", text)
    if not antennas:
        raise PageError("the page holds no record that is in force", text)
    return antennas


def _lack(operation: Row, antenna: AntennaRecord | None) -> str | None:
    if antenna is None:
        return f"the page has no antenna for the {operation['period']} operation in the list"
    if operation["directional"] and len(antenna.towers) < 2:
        return f"the page has no array of towers for the directional {operation['period']} operation"
    return antenna.fault and f"in the page's {operation['period']} record, {antenna.fault}"


def check_page(facility_id: int, text: str, operations: Sequence[Row]) -> None:
    """Raise PageError unless the page's records can be read, and give each operation its antenna.

    An RMS alone serves for a single tower.
    """
    offered = _in_force(facility_id, text)
    # In the layout of 2016 only its towers show that a record is directional.
    antennas = [
        best_antenna(o, offered) or best_antenna(o | {"directional": False}, offered) for o in operations
    ]
    for operation, antenna in zip(operations, antennas, strict=True):
        if lack := _lack(operation, antenna):
            raise (PartPageError if any(antennas) else PageError)(lack, text)
