"""Quarantines rows that violate their table's contract, and rejects a file that has too many bad rows."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import data_contracts
from data_contracts.frames import frame_of
from data_contracts.inputs import AUGMENTATIONS, FM_STATIONS, LICENSE_RECORDS, SIDE_TABLES, TOWERS
from data_contracts.schema import Table
from ingest.ledger import INVALID, Ledger, Reject, Row, line_of, reject
from ingest.parsed_input import ParsedInput
from ingest.readers.formats import FORMATS
from ingest.reconcile.antennas import AttachedAntennas

# A few bad rows are quarantined. A file that exceeds both this count and this share is rejected entirely.
_TOLERATED_ROWS = 5
_TOLERATED_SHARE = 0.1
_ALL_OR_NOTHING = {kind for kind, file_format in FORMATS.items() if file_format.is_all_or_nothing}


class _ValidatedRows(NamedTuple):
    kept: Sequence[Row]
    invalid: list[tuple[Row, str]]  # Each invalid row, with its error message.
    ledger: Ledger


def _validate(table: Table, rows: Sequence[Row], ledger: Ledger) -> _ValidatedRows:
    """Reject the rows that violate the table's contract, along with any other rows from the same input lines."""
    errors = data_contracts.expectations.bad_rows(table, frame_of(table, rows))
    if not errors:
        return _ValidatedRows(rows, [], ledger)
    invalid = [(rows[position], "; ".join(messages)) for position, messages in errors.items()]
    ledger = ledger.with_rejects(reject(row, INVALID, detail) for row, detail in invalid)
    return _ValidatedRows([row for row in rows if line_of(row) not in ledger.rejects], invalid, ledger)


def without_invalid_rows(parsed: ParsedInput) -> ParsedInput:
    """Remove the licenses, permits, FM records and side-table rows that violate their contracts."""
    licenses, _, ledger = _validate(LICENSE_RECORDS, parsed.licenses, parsed.ledger)
    permits, _, ledger = _validate(replace(LICENSE_RECORDS, name="permit_records"), parsed.permits, ledger)
    # A facility may have several FM records until they are reconciled.
    fm_records, _, ledger = _validate(replace(FM_STATIONS, key=()), parsed.fm_records, ledger)
    side_rows = {}
    for table in SIDE_TABLES:
        side_rows[table.name], _, ledger = _validate(table, parsed.side_rows.get(table.name, ()), ledger)
    return replace(
        parsed, licenses=licenses, permits=permits, fm_records=fm_records, side_rows=side_rows, ledger=ledger
    )


def without_invalid_parts(attached: AttachedAntennas) -> AttachedAntennas:
    """Remove the towers and augmentations that violate their contracts, and flag their antennas."""
    towers = _validate(TOWERS, attached.towers, attached.ledger)
    augmentations = _validate(AUGMENTATIONS, attached.augmentations, towers.ledger)
    flags = {
        (part["facility_id"], part["period"]): {"antenna_status": "flagged", "detail": detail}
        for part, detail in towers.invalid + augmentations.invalid
    }
    return replace(
        attached,
        antennas=[row | flags.get((row["facility_id"], row["period"]), {}) for row in attached.antennas],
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
    """Yield a summary for each source that has bad rows, in order of source name."""
    bad = [entry for _, entry in sorted(ledger.rejects.items()) if entry.is_bad]
    for name, rows_bad in Counter(entry.source for entry in bad).items():
        first = next(entry for entry in bad if entry.source == name)
        rows_read = ledger.rows_read[name]
        is_all_or_nothing = ledger.sources[name].kind in _ALL_OR_NOTHING
        tolerated = 0 if is_all_or_nothing else max(_TOLERATED_ROWS, _TOLERATED_SHARE * rows_read)
        yield BadRows(
            source=name,
            rows_bad=rows_bad,
            rows_read=rows_read,
            first=first,
            is_too_many=rows_bad == rows_read or rows_bad > tolerated,
        )


def check_bad_row_limits(ledger: Ledger) -> None:
    """Raise InputError for the first source with too many bad rows."""
    for bad in bad_rows_by_source(ledger):
        if bad.is_too_many:
            cause = f"{bad.first.detail} ({bad.rows_bad} of {bad.rows_read} rows are bad, so the file is rejected)"
            raise ledger.error_at(bad.source, bad.first.line, cause)


def bad_row_warnings(ledger: Ledger) -> list[str]:
    """Return a warning for each source that had bad rows left out."""
    return [
        f"{ledger.place(bad.source, bad.first.line)}: {bad.first.detail} "
        f"({bad.rows_bad} of {bad.rows_read} rows left out; see the table rejected_records)"
        for bad in bad_rows_by_source(ledger)
    ]
