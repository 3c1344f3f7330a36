"""The date of a source's data, where that is known. When the file was last saved is never taken for it."""

import re
import zipfile
from datetime import date, timedelta
from typing import NamedTuple

from ingest import builtin
from ingest.download.snapshots import downloaded_at
from ingest.files import Container, InputFile
from ingest.ledger import Source
from ingest.readers.station_page import PAGE_MARK

_DOWNLOADED = "downloaded that day"
_CDBS_FROZEN = "2024-01-31"
# Without Puerto Rico, and with it.
_PEOPLE_IN_2020 = (331_449_281, 334_735_155)
# A bare year, or eight digits, could be a facility id or a file number.
_IN_A_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_](\d\d)(?:[-_](\d\d))?(?!\d)")
# CDBS ends a row with the day of its last change.
_LAST_CHANGE = re.compile(r"\|(\d\d)/(\d\d)/(\d{4})\|?(?:\^\|)?\s*$")
_PAGE_FETCHED = re.compile(re.escape(PAGE_MARK) + r"\d+, fetched (\d{4}-\d\d-\d\d)")


class DataDate(NamedTuple):
    """An ISO date, only as precise as is known, and how it is known."""

    iso: str
    basis: str


def _has_come(iso: str) -> bool:
    """Whether a day or a month is a real one, and has begun in some time zone."""
    try:
        return date.fromisoformat(f"{iso}-01"[:10]) <= date.today() + timedelta(days=1)
    except ValueError:
        return False


def _by_name(file: InputFile) -> DataDate | None:
    names = f"{file.container.path.name} {file.stem}"
    dates = {"-".join(filter(None, parts)) for parts in _IN_A_NAME.findall(names)}
    return DataDate(min(dates), "the file's name") if len(dates) == 1 and _has_come(min(dates)) else None


def _day_in_zip(file: InputFile) -> str | None:
    if file.member is None:
        return None
    with zipfile.ZipFile(file.container.path) as archive:
        day = "{}-{:02}-{:02}".format(*archive.getinfo(file.member).date_time[:3])
    # 1980 is what a zip holds for no date.
    return day if day > "1981" and _has_come(day) else None


def _of_cdbs(source: Source) -> DataDate | None:
    lines = () if source.kind == "cdbs_intl_tracking" else source.file.lines()  # its last column is unknown
    changes = filter(None, (_LAST_CHANGE.search(line[-24:]) for _, line in lines))
    if days := list(filter(_has_come, {f"{found[3]}-{found[1]}-{found[2]}" for found in changes})):
        return DataDate(max(days), "its newest record")
    # A later day is only when someone packed it again.
    day = _day_in_zip(source.file)
    return DataDate(day, "its date in the zip") if day and day <= _CDBS_FROZEN else None


def _of_live_list(file: InputFile) -> DataDate | None:
    if (downloaded := downloaded_at(file.container)) is None:
        return None
    day, packed = downloaded.date().isoformat(), _day_in_zip(file)
    # LMS's newest folder can be some days old.
    return DataDate(packed, "its date in the zip") if packed and packed < day else DataDate(day, _DOWNLOADED)


def _of_pages(file: InputFile) -> DataDate | None:
    days = {found[1] for _, line in file.lines() if (found := _PAGE_FETCHED.match(line))}
    if not days:
        return None
    return DataDate(min(days), _DOWNLOADED if len(days) == 1 else "its oldest page, downloaded that day")


def _of_census(file: InputFile, people: int) -> DataDate | None:
    # Every Census has the same columns, so only the count or the Bureau's name for the file tells which it is.
    named = re.search(r"cenpop(\d{3}0)", file.stem)
    year = "2020" if people in _PEOPLE_IN_2020 else named and named[1]
    return DataDate(year, f"the Census of {year}") if year else None


def data_date(source: Source, people: int) -> DataDate | None:
    """When a source's data was current, if that is known. `people` is the sum over the run's block groups."""
    file, kind, known = source.file, source.kind, None
    if kind == "station_table" and file.container.sha256 == Container(builtin.SAMPLE).sha256:
        known = DataDate(builtin.SAMPLE_YEAR, "the built-in sample's stated date")
    elif kind == "am_query" or kind.startswith("lms_"):
        known = _of_live_list(file)
    elif kind.startswith("cdbs_"):
        known = _of_cdbs(source)
    elif kind == "station_pages":
        known = _of_pages(file)
    elif kind.startswith("census_"):
        known = _of_census(file, people if kind == "census_block_groups" else 0)
    return known or _by_name(file)
