"""Hands each recognised file to its reader."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import combinations

from ingest.files import InputError
from ingest.ledger import Ledger, Row, Source, without_origin
from ingest.readers.cdbs import read_cdbs
from ingest.readers.common.fcc_layouts import CDBS, LMS, Layout
from ingest.readers.common.fcc_tables import Database
from ingest.readers.formats import FORMATS
from ingest.readers.lms import read_lms
from ingest.reading import Reading
from ingest.recognise import ONE_SHEET, Found

# A database's tables are read together. Their kinds are a prefix and the name that the reader knows them by.
_DATABASES: tuple[tuple[str, tuple[Layout, ...], Callable[[Database], Reading]], ...] = (
    ("cdbs_", CDBS, read_cdbs),
    ("lms_gis_", CDBS, read_cdbs),
    ("lms_", LMS, read_lms),
)


def _database(found: Found, prefix: str, layouts: tuple[Layout, ...]) -> Database:
    tables = {prefix + layout.table: layout.table for layout in layouts}
    return Database(
        files={tables[s.kind]: s.file for s in found.sources.values() if s.kind in tables},
        layouts={table: found.layouts[kind] for kind, table in tables.items()},
    )


def _read_file(source: Source) -> Reading:
    reading = FORMATS[source.kind].read(source.file)
    if not reading.ledger.rows_read[source.file.name]:
        raise InputError(f"{source.file}: has a header and no rows")
    return reading


def _statements(reading: Reading) -> dict[str, list[object]]:
    """What a file says of each thing that another file could replace or add to, without where it says it."""
    said = defaultdict[str, list[object]](list)
    of_facility: list[tuple[str, Row, object]] = [
        *(("the licence", row, without_origin(row)) for row in reading.licences),
        *(
            (f"the {row['period']} augmentations", row, without_origin(row))
            for row in reading.own_augmentations
        ),
        *((f"the {row['azimuth_deg']:g}° radial", row, without_origin(row)) for row in reading.measurements),
    ]
    for record in reading.antennas:
        plain = replace(
            record, licence=without_origin(record.licence), towers=list(map(without_origin, record.towers))
        )
        of_facility.append((f"the {record.licence['period']} antenna", record.licence, plain))
    for subject, row, statement in of_facility:
        said[f"{subject} of facility {row['facility_id']}"].append(statement)
    return said


def _refuse_sheets_that_disagree(readings: dict[Source, Reading]) -> None:
    """Of two files the later is used, but nobody means the order of a workbook's sheets to choose between them."""
    sheets = {source.file: _statements(reading) for source, reading in readings.items() if source.file.sheet}
    for (file, said), (other, also_said) in combinations(sheets.items(), 2):
        for subject in said if file.shares_workbook_with(other) else ():
            if also_said.get(subject, said[subject]) != said[subject]:
                raise InputError(f"{file} and {other} disagree on {subject}; {ONE_SHEET}")


def read_all(found: Found) -> Reading:
    """Everything that the files hold. A bad row is listed in the ledger; a broken file raises InputError."""
    recognised = Reading(
        Ledger(sources=found.sources, warnings=found.warnings), unknown_headers=found.unknown_headers
    )
    databases = [read(_database(found, prefix, layouts)) for prefix, layouts, read in _DATABASES]
    files = {source: _read_file(source) for source in found.sources.values() if source.kind in FORMATS}
    _refuse_sheets_that_disagree(files)
    return Reading.joined([recognised, *databases, *files.values()])
