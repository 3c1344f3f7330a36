"""Judges a copy of a source: what it holds, how old that is, and whether it can be read."""

import zipfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

from ingest.download.remotes import Remote
from ingest.files import Container, InputError
from ingest.read import read_all
from ingest.readers.common.fcc_layouts import LmsColumns
from ingest.recognise import find_sources
from ingest.settle.quarantine import refuse_broken_tables

# A copy's files by name.
Files = dict[str, Path]


def content_of(files: Files) -> list[object]:
    """What the files hold, whatever dates their zips were stamped with."""
    content: list[object] = []
    for _, path in sorted(files.items()):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                content.append(sorted((m.filename, m.CRC, m.file_size) for m in archive.infolist()))
        else:
            content.append(Container(path).sha256)
    return content


def made_at(files: Files) -> datetime:
    """When the content was made: as its zips say, or else when it was saved."""
    times = [datetime.fromtimestamp(max(path.stat().st_mtime for path in files.values()), UTC)]
    stamps = []
    for path in filter(zipfile.is_zipfile, files.values()):
        with zipfile.ZipFile(path) as archive:
            stamps += [member.date_time for member in archive.infolist()]
    if stamps and max(stamps)[0] > 1980:
        times.append(datetime(*max(stamps)[:3], 23, 59, tzinfo=UTC))
    return min(times)


def age_days(files: Files) -> float:
    """How long ago the content was made."""
    return (datetime.now(UTC) - made_at(files)) / timedelta(days=1)


def described(files: Files) -> str:
    """The copy's date and age, for a message."""
    return f"of {made_at(files):%Y-%m-%d}, {age_days(files):.1f} days old"


def refuse_unreadable(remote: Remote, files: Files, lms_columns: LmsColumns) -> None:
    """Raise InputError unless the copy can be read through, so that a bad one never becomes the last good one."""
    found = find_sources(list(files.values()), lms_columns)
    kinds = [source.kind for source in found.sources.values()]
    if missing := [need for need in remote.needs if not any(kind.startswith(need) for kind in kinds)]:
        raise InputError(f"it holds no {', '.join(missing)}")
    refuse_broken_tables(read_all(found).ledger)
