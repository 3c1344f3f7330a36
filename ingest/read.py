"""Passes each recognized file to its reader."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

from ingest.files import InputError
from ingest.ledger import Ledger, Row, Source, without_origin
from ingest.parsed_input import ParsedInput
from ingest.readers.call_signs import read_call_signs
from ingest.readers.cdbs import read_cdbs
from ingest.readers.common.fcc_layouts import CALL_SIGN_HISTORY, CDBS, LMS, Layout
from ingest.readers.common.fcc_tables import Database
from ingest.readers.formats import FORMATS
from ingest.readers.lms import read_lms
from ingest.readers.primary_stations import REBROADCAST_SERVICES, read_primary_stations
from ingest.recognize import SHEET_CONFLICT_ADVICE, RecognizedSources

# A database's tables are read together. Each table's kind is a prefix followed by the table name that the reader uses.
# If two name different primary stations for a translator, the later one is used.
_DATABASES: tuple[tuple[str, tuple[Layout, ...], Callable[[Database], ParsedInput]], ...] = (
    ("cdbs_", CDBS, read_cdbs),
    ("lms_gis_", CDBS, read_cdbs),
    ("lms_", LMS, read_lms),
)


def _database(recognized: RecognizedSources, prefix: str, layouts: tuple[Layout, ...]) -> Database:
    tables = {prefix + layout.table: layout.table for layout in layouts}
    return Database(
        files={tables[s.kind]: s.file for s in recognized.sources.values() if s.kind in tables},
        layouts={table: recognized.layouts[kind] for kind, table in tables.items()},
    )


def _read_file(source: Source) -> ParsedInput:
    parsed = FORMATS[source.kind].read(source.file)
    if not parsed.ledger.rows_read[source.file.name]:
        raise InputError(f"{source.file}: has a header but no rows")
    return parsed


def _values_by_subject(parsed: ParsedInput) -> dict[str, list[object]]:
    """Group a file's values by what they describe, such as one facility's night antenna, without origin columns."""
    values = defaultdict[str, list[object]](list)
    entries: list[tuple[str, Row, object]] = [
        *(("the license", row, without_origin(row)) for row in parsed.licenses),
        *(("the FM license", row, without_origin(row)) for row in parsed.fm_records),
        *(
            (f"the {row['period']} augmentations", row, without_origin(row))
            for row in parsed.user_augmentations
        ),
        *((f"the {row['azimuth_deg']:g}° radial", row, without_origin(row)) for row in parsed.measurements),
    ]
    for record in parsed.antennas:
        stripped = replace(
            record, license=without_origin(record.license), towers=list(map(without_origin, record.towers))
        )
        entries.append((f"the {record.license['period']} antenna", record.license, stripped))
    for subject, row, value in entries:
        values[f"{subject} of facility {row['facility_id']}"].append(value)
    return values


def _check_sheets_agree(parsed_files: dict[Source, ParsedInput]) -> None:
    """Raise InputError if two sheets of one workbook conflict.

    A later file overrides an earlier one, but users do not expect the order of a workbook's sheets to matter.
    """
    sheets = {
        source.file: _values_by_subject(parsed)
        for source, parsed in parsed_files.items()
        if source.file.sheet
    }
    for (file, values), (other_file, other_values) in combinations(sheets.items(), 2):
        if not file.shares_workbook_with(other_file):
            continue
        for subject in values:
            if subject in other_values and other_values[subject] != values[subject]:
                raise InputError(f"{file} and {other_file} disagree on {subject}; {SHEET_CONFLICT_ADVICE}")


def _primary_ids(recognized: RecognizedSources) -> dict[int, int]:
    primary_ids: dict[int, int] = {}
    for prefix, layouts, _ in _DATABASES:
        primary_ids |= read_primary_stations(_database(recognized, prefix, layouts))
    return primary_ids


def read_all(recognized: RecognizedSources) -> ParsedInput:
    """Read all of the recognized files. A bad row is recorded in the ledger, and an unusable file raises InputError."""
    recognition = ParsedInput(
        Ledger(sources=recognized.sources, warnings=recognized.warnings),
        unknown_headers=recognized.unknown_headers,
    )
    databases = [read(_database(recognized, prefix, layouts)) for prefix, layouts, read in _DATABASES]
    files = {source: _read_file(source) for source in recognized.sources.values() if source.kind in FORMATS}
    _check_sheets_agree(files)
    parsed = ParsedInput.joined([recognition, *databases, *files.values()])
    call_signs = read_call_signs(_database(recognized, "cdbs_", (CALL_SIGN_HISTORY,)), parsed.licenses)
    parsed = ParsedInput.joined([parsed, call_signs])
    if any(row["fm_service"] in REBROADCAST_SERVICES for row in parsed.fm_records):
        return replace(parsed, primary_ids=_primary_ids(recognized))
    return parsed
