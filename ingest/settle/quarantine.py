"""Sets aside the rows that break their contract, and refuses a file that has too many bad ones."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import data_contracts
from data_contracts.frames import frame_of
from data_contracts.inputs import AUGMENTATIONS, LICENCE_RECORDS, SIDE_TABLES, TOWERS
from data_contracts.schema import Table
from ingest.ledger import INVALID, Ledger, Reject, Row, line_of, reject
from ingest.readers.formats import FORMATS
from ingest.reading import Reading
from ingest.settle.antennas import Fitted

# A few bad rows are quarantined. Beyond this many and this share, it is the table that is broken.
_TOLERATED_ROWS, _TOLERATED_SHARE = 5, 0.1
_ALL_OR_NOTHING = {kind for kind, known in FORMATS.items() if known.is_all_or_nothing}


class _Sifted(NamedTuple):
    kept: Sequence[Row]
    invalid: list[tuple[Row, str]]  # each with the complaints against it
    ledger: Ledger


def _sift(table: Table, rows: Sequence[Row], ledger: Ledger) -> _Sifted:
    """Set aside the rows that break the table's contract, and whatever else came from the same lines."""
    complaints = data_contracts.expectations.bad_rows(table, frame_of(table, rows))
    if not complaints:
        return _Sifted(rows, [], ledger)
    invalid = [(rows[position], "; ".join(found)) for position, found in complaints.items()]
    ledger = ledger.with_rejects(reject(row, INVALID, detail) for row, detail in invalid)
    return _Sifted([row for row in rows if line_of(row) not in ledger.rejects], invalid, ledger)


def without_invalid_rows(reading: Reading) -> Reading:
    """The reading, less the licences, the permits and the side tables' rows that break their contracts."""
    licences, _, ledger = _sift(LICENCE_RECORDS, reading.licences, reading.ledger)
    permits, _, ledger = _sift(LICENCE_RECORDS, reading.permits, ledger)
    side_rows = {}
    for table in SIDE_TABLES:
        side_rows[table.name], _, ledger = _sift(table, reading.side_rows.get(table.name, ()), ledger)
    return replace(reading, licences=licences, permits=permits, side_rows=side_rows, ledger=ledger)


def without_invalid_parts(fitted: Fitted) -> Fitted:
    """The antennas, less the towers and augmentations that break their contracts. Each flags its antenna."""
    towers = _sift(TOWERS, fitted.towers, fitted.ledger)
    augmentations = _sift(AUGMENTATIONS, fitted.augmentations, towers.ledger)
    flags = {
        (part["facility_id"], part["period"]): {"antenna_status": "flagged", "detail": detail}
        for part, detail in towers.invalid + augmentations.invalid
    }
    return replace(
        fitted,
        antennas=[row | flags.get((row["facility_id"], row["period"]), {}) for row in fitted.antennas],
        towers=towers.kept,
        augmentations=augmentations.kept,
        ledger=augmentations.ledger,
    )


class BadRows(NamedTuple):
    """The unreadable and invalid rows of one source."""

    source: str
    rows_bad: int
    rows_read: int
    first: Reject
    is_too_many: bool


def bad_rows_by_source(ledger: Ledger) -> Iterator[BadRows]:
    """Each source that has any bad row, in order of name."""
    bad = [entry for _, entry in sorted(ledger.rejects.items()) if entry.is_bad]
    for name, rows_bad in Counter(entry.source for entry in bad).items():
        first, rows_read = next(entry for entry in bad if entry.source == name), ledger.rows_read[name]
        is_all_or_nothing = ledger.sources[name].kind in _ALL_OR_NOTHING
        tolerated = 0 if is_all_or_nothing else max(_TOLERATED_ROWS, _TOLERATED_SHARE * rows_read)
        yield BadRows(
            source=name,
            rows_bad=rows_bad,
            rows_read=rows_read,
            first=first,
            is_too_many=rows_bad == rows_read or rows_bad > tolerated,
        )


def refuse_broken_tables(ledger: Ledger) -> None:
    """Raise InputError for the first source with too many bad rows."""
    for bad in bad_rows_by_source(ledger):
        if bad.is_too_many:
            cause = (
                f"{bad.first.detail} ({bad.rows_bad} of {bad.rows_read} rows are bad, so the file is refused)"
            )
            raise ledger.error_at(bad.source, bad.first.line, cause)


def warnings_of_bad_rows(ledger: Ledger) -> list[str]:
    """A warning for each source that had rows left out as bad."""
    return [
        f"{ledger.place(bad.source, bad.first.line)}: {bad.first.detail} "
        f"({bad.rows_bad} of {bad.rows_read} rows left out; see rejected_records)"
        for bad in bad_rows_by_source(ledger)
    ]
