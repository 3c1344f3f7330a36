"""Determines the date of a source's data, where possible. A file's modification time is never used for this."""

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
# The 2020 US population, without and with Puerto Rico.
_POPULATION_2020 = (331_449_281, 334_735_155)
# A bare year, or eight digits, could be a facility ID or a file number, so neither counts as a date.
_DATE_IN_FILE_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)[-_](\d\d)(?:[-_](\d\d))?(?!\d)")
# CDBS ends a row with the day of its last change.
_LAST_CHANGE = re.compile(r"\|(\d\d)/(\d\d)/(\d{4})\|?(?:\^\|)?\s*$")
_PAGE_FETCHED = re.compile(re.escape(PAGE_MARK) + r"\d+, fetched (\d{4}-\d\d-\d\d)")


class DataDate(NamedTuple):
    """An ISO date (a year, a month or a day, as precisely as it is known), and how it was determined."""

    iso: str
    basis: str


def _is_valid_past_date(iso: str) -> bool:
    """Whether an ISO day or month is valid and is not in the future in every time zone."""
    try:
        return date.fromisoformat(f"{iso}-01"[:10]) <= date.today() + timedelta(days=1)
    except ValueError:
        return False


def _date_from_name(file: InputFile) -> DataDate | None:
    names = f"{file.container.path.name} {file.stem}"
    dates = {"-".join(filter(None, parts)) for parts in _DATE_IN_FILE_NAME.findall(names)}
    return (
        DataDate(min(dates), "the file's name")
        if len(dates) == 1 and _is_valid_past_date(min(dates))
        else None
    )


def _day_in_zip(file: InputFile) -> str | None:
    if file.member is None:
        return None
    with zipfile.ZipFile(file.container.path) as archive:
        day = "{}-{:02}-{:02}".format(*archive.getinfo(file.member).date_time[:3])
    # A zip member with no date is stamped 1980.
    return day if day > "1981" and _is_valid_past_date(day) else None


def _cdbs_date(source: Source) -> DataDate | None:
    # The meaning of the last column of intl_tracking is unknown.
    lines = () if source.kind == "cdbs_intl_tracking" else source.file.lines()
    changes = filter(None, (_LAST_CHANGE.search(line[-24:]) for _, line in lines))
    if days := list(filter(_is_valid_past_date, {f"{match[3]}-{match[1]}-{match[2]}" for match in changes})):
        return DataDate(max(days), "its newest record")
    # CDBS is frozen, so a later date only shows when someone zipped the file again.
    day = _day_in_zip(source.file)
    return DataDate(day, "its date in the zip") if day and day <= _CDBS_FROZEN else None


def _download_date(file: InputFile) -> DataDate | None:
    if (downloaded := downloaded_at(file.container)) is None:
        return None
    day = downloaded.date().isoformat()
    zip_day = _day_in_zip(file)
    # LMS's newest folder can be several days old.
    return (
        DataDate(zip_day, "its date in the zip") if zip_day and zip_day < day else DataDate(day, _DOWNLOADED)
    )


def _pages_date(file: InputFile) -> DataDate | None:
    days = {match[1] for _, line in file.lines() if (match := _PAGE_FETCHED.match(line))}
    if not days:
        return None
    return DataDate(min(days), _DOWNLOADED if len(days) == 1 else "its oldest page, downloaded that day")


def _census_date(file: InputFile, population: int) -> DataDate | None:
    # Every Census has the same columns, so only the total population or the Bureau's file name identifies the year.
    match = re.search(r"cenpop(\d{3}0)", file.stem)
    year = "2020" if population in _POPULATION_2020 else match and match[1]
    return DataDate(year, f"the Census of {year}") if year else None


def data_date(source: Source, population: int) -> DataDate | None:
    """Return the date on which a source's data was current, or None. `population` is the total over the block groups."""
    file = source.file
    kind = source.kind
    content_date = None
    if kind == "station_table" and file.container.sha256 == Container(builtin.SAMPLE).sha256:
        content_date = DataDate(builtin.SAMPLE_YEAR, "the built-in sample's stated date")
    elif kind in ("am_query", "fm_query") or kind.startswith("lms_"):
        content_date = _download_date(file)
    elif kind.startswith("cdbs_"):
        content_date = _cdbs_date(source)
    elif kind == "station_pages":
        content_date = _pages_date(file)
    elif kind.startswith("census_"):
        content_date = _census_date(file, population if kind == "census_block_groups" else 0)
    return content_date or _date_from_name(file)
