"""Judges a copy of a source: what it holds, how old that is, and whether it can be read."""

import zipfile
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from ingest.builtin import STATE_CODES
from ingest.completeness import Completeness
from ingest.download.problems import Problem
from ingest.download.remotes import SOURCES_OF_STATIONS, Remote
from ingest.download.snapshots import saved_at
from ingest.files import Container, InputError
from ingest.read import read_all
from ingest.readers.common.fcc_layouts import LmsColumns
from ingest.reading import Reading
from ingest.recognise import find_sources
from ingest.settle.quarantine import refuse_broken_tables

# A copy's files by name.
Files = dict[str, Path]
# The Census's tables run in order of state. These are the last county and block group of Wyoming, and of Puerto Rico.
_CENSUS_ENDS = ("56045", "560459513003", "72153", "721537506022")


@dataclass(frozen=True)
class Copy:
    """The best copy of one source, which may have no files, and what the user should hear of it."""

    files: Files
    messages: list[str] = field(default_factory=list)
    is_stale: bool = False
    problems: list[Problem] = field(default_factory=list)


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
    times = [max(map(saved_at, files.values()))]
    stamps = []
    for path in filter(zipfile.is_zipfile, files.values()):
        with zipfile.ZipFile(path) as archive:
            stamps += [member.date_time for member in archive.infolist()]
    if stamps and max(stamps)[0] > 1980:
        with suppress(ValueError):  # a zip can hold a day that never was
            times.append(datetime(*max(stamps)[:3], 23, 59, tzinfo=UTC))
    return min(times)


def age_days(files: Files) -> float:
    """How long ago the content was made."""
    return (datetime.now(UTC) - made_at(files)) / timedelta(days=1)


def described(files: Files) -> str:
    """The copy's date and age, for a message."""
    return f"of {made_at(files):%Y-%m-%d}, {age_days(files):.1f} days old"


def _refuse_cut_list(remote: Remote, reading: Reading) -> None:
    if remote.name in SOURCES_OF_STATIONS and not reading.licences:
        raise InputError("it holds no licensed station")
    if remote.name in SOURCES_OF_STATIONS and not remote.asks_for_an_extract:
        shape = Completeness.of(reading.licences, is_us=True)
        if shape.looks_cut or (remote.is_default and not shape.is_whole):
            raise InputError(f"the list is not the whole country's: it has {shape.lack}")


def _refuse_cut_census(remote: Remote, reading: Reading) -> None:
    """An address other than the Bureau's may give some states alone, so long as they are not the first few."""
    codes = [row["county_fips"] for row in reading.side_rows.get("counties", ())]
    codes += [row["block_group"] for row in reading.side_rows.get("block_groups", ())]
    if "block_groups" in reading.side_frames:
        codes += reading.side_frames["block_groups"]["block_group"].to_list()
    states = sorted({code[:2] for code in codes} - {"72"})
    is_national = remote.is_default or (len(states) > 1 and states == sorted(STATE_CODES)[: len(states)])
    if codes and is_national and max(codes) not in _CENSUS_ENDS:
        raise InputError(f"the table is cut short: it stops in {STATE_CODES.get(max(codes)[:2])}")


def read_through(remote: Remote, files: Files, lms_columns: LmsColumns) -> Reading:
    """What a copy holds. Raises InputError for a bad one, so that it never becomes the last good one."""
    found = find_sources(list(files.values()), lms_columns)
    kinds = [source.kind for source in found.sources.values()]
    if missing := [need for need in remote.needs if not any(kind.startswith(need) for kind in kinds)]:
        raise InputError(f"it holds no {', '.join(missing)}")
    reading = read_all(found)
    refuse_broken_tables(reading.ledger)
    _refuse_cut_list(remote, reading)
    _refuse_cut_census(remote, reading)
    return reading
