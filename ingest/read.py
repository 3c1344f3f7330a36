"""Hands each recognised file to its reader."""

from collections.abc import Callable

from ingest.files import InputError
from ingest.ledger import Ledger, Source
from ingest.readers.cdbs import read_cdbs
from ingest.readers.common.fcc_layouts import CDBS, LMS, Layout
from ingest.readers.common.fcc_tables import Database
from ingest.readers.formats import FORMATS
from ingest.readers.lms import read_lms
from ingest.reading import Reading
from ingest.recognise import Found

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


def read_all(found: Found) -> Reading:
    """Everything that the files hold. A bad row is listed in the ledger; a broken file raises InputError."""
    recognised = Reading(Ledger(sources=found.sources, warnings=found.warnings))
    databases = [read(_database(found, prefix, layouts)) for prefix, layouts, read in _DATABASES]
    files = [_read_file(source) for source in found.sources.values() if source.kind in FORMATS]
    return Reading.joined([recognised, *databases, *files])
