"""Checks a copy of a source: what it contains, how old it is, and whether it can be read."""

import zipfile
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from pathlib import Path

from ingest.builtin import STATE_CODES
from ingest.completeness import Completeness
from ingest.download.problems import ParseProblem
from ingest.download.remotes import FM_SOURCE, STATION_SOURCES, Remote
from ingest.download.snapshots import saved_at
from ingest.files import Container, InputError
from ingest.parsed_input import ParsedInput
from ingest.read import read_all
from ingest.readers.common.fcc_layouts import LmsColumns
from ingest.recognize import find_sources
from ingest.reconcile.fm_stations import missing_from
from ingest.reconcile.quarantine import check_bad_row_limits

# A copy's files by name.
Files = dict[str, Path]
# Census tables are sorted by state. These are the last county and block group of Wyoming, and of Puerto Rico.
_LAST_CENSUS_CODES = ("56045", "560459513003", "72153", "721537506022")


@dataclass(frozen=True)
class SourceCopy:
    """The best available copy of one source, which may have no files, and the messages for the user about it."""

    files: Files
    messages: list[str] = field(default_factory=list)
    is_stale: bool = False
    problems: list[ParseProblem] = field(default_factory=list)


def content_fingerprint(files: Files) -> list[object]:
    """Return a fingerprint of the files' content that ignores the timestamps inside zips."""
    content: list[object] = []
    for _, path in sorted(files.items()):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                content.append(sorted((m.filename, m.CRC, m.file_size) for m in archive.infolist()))
        else:
            content.append(Container(path).sha256)
    return content


def created_at(files: Files) -> datetime:
    """Return when the content was created, from the dates inside its zips or else from when it was saved."""
    times = [max(map(saved_at, files.values()))]
    timestamps = []
    for path in filter(zipfile.is_zipfile, files.values()):
        with zipfile.ZipFile(path) as archive:
            timestamps += [member.date_time for member in archive.infolist()]
    if timestamps and max(timestamps)[0] > 1980:
        with suppress(ValueError):  # A zip can contain an invalid date.
            times.append(datetime(*max(timestamps)[:3], 23, 59, tzinfo=UTC))
    return min(times)


def age_days(files: Files) -> float:
    """Return the age of the content in days."""
    return (datetime.now(UTC) - created_at(files)) / timedelta(days=1)


def describe_age(files: Files) -> str:
    """Describe a copy's date and age, for a message."""
    return f"dated {created_at(files):%Y-%m-%d}, {age_days(files):.1f} days old"


def _check_list_is_complete(remote: Remote, parsed: ParsedInput) -> None:
    if remote.name in STATION_SOURCES and not parsed.licenses:
        raise InputError("it contains no licensed station")
    if remote.name in STATION_SOURCES and not remote.is_extract:
        completeness = Completeness.of(parsed.licenses, is_us=True)
        if completeness.looks_truncated or (remote.is_default and not completeness.is_whole):
            raise InputError(f"the list does not cover the whole country: it has {completeness.lack}")


def _check_census_is_complete(remote: Remote, parsed: ParsedInput) -> None:
    """Raise InputError if a national Census table ends early.

    A custom address may serve only some states, unless they are the first few in order, which suggests truncation.
    """
    codes = [row["county_fips"] for row in parsed.side_rows.get("counties", ())]
    codes += [row["block_group"] for row in parsed.side_rows.get("block_groups", ())]
    if "block_groups" in parsed.side_frames:
        codes += parsed.side_frames["block_groups"]["block_group"].to_list()
    states = sorted({code[:2] for code in codes} - {"72"})
    is_national = remote.is_default or (len(states) > 1 and states == sorted(STATE_CODES)[: len(states)])
    if codes and is_national and max(codes) not in _LAST_CENSUS_CODES:
        raise InputError(f"the table is cut short: it stops in {STATE_CODES.get(max(codes)[:2])}")


def _is_national_fm_list(files: Files) -> bool:
    with suppress(InputError):
        return missing_from(read_all(find_sources(list(files.values()))).fm_records) is None
    return False


def _check_fm_list_is_complete(remote: Remote, parsed: ParsedInput, previous: Files) -> None:
    """Raise InputError for a partial FM list, unless it is from a custom address and replaces no national list."""
    if not parsed.fm_records:
        raise InputError("it contains no licensed FM station")
    missing = missing_from(parsed.fm_records)
    if missing and (remote.is_default or _is_national_fm_list(previous)):
        raise InputError(f"the list does not cover the whole country: it has {missing}")


def read_and_check(
    remote: Remote, files: Files, lms_columns: LmsColumns, previous: Files | None = None
) -> ParsedInput:
    """Read and check a copy. Raises InputError for a bad one, so that it never becomes the last good copy.

    `previous` is the last good copy, if there is one.
    """
    recognized = find_sources(list(files.values()), lms_columns)
    kinds = [source.kind for source in recognized.sources.values()]
    if missing := [
        required for required in remote.required_kinds if not any(kind.startswith(required) for kind in kinds)
    ]:
        raise InputError(f"it contains no {', '.join(missing)}")
    parsed = read_all(recognized)
    check_bad_row_limits(parsed.ledger)
    _check_list_is_complete(remote, parsed)
    _check_census_is_complete(remote, parsed)
    if remote.name == FM_SOURCE:
        _check_fm_list_is_complete(remote, parsed, previous or {})
    return parsed
