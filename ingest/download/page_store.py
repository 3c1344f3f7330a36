"""Stores the downloaded station pages between refreshes, in one text file per facility."""

import hashlib
import re
import zipfile
from collections.abc import Iterable
from datetime import UTC, date, datetime
from pathlib import Path
from typing import NamedTuple

from ingest.files import files_in
from ingest.readers.station_page import PAGE_MARK, collected_pages

COLLECTION = "station_pages.zip"
_HEADING = re.compile(
    re.escape(PAGE_MARK)
    + r"\d+, (?P<outcome>fetched|failed) (?P<day>\d{4}-\d\d-\d\d), for list rows (?P<rows_key>\w+)"
    + r", checksum \w+"
)


class StoredPage(NamedTuple):
    """A stored page or failure: the date of the request, a hash of the facility's list rows then, and the text."""

    day: date
    rows_key: str
    text: str


def _file_content(facility_id: int, outcome: str, stored: StoredPage) -> str:
    """Format the content of a page's file: a heading line with a checksum, followed by the text."""
    heading = f"{PAGE_MARK}{facility_id}, {outcome} {stored.day}, for list rows {stored.rows_key}"
    checksum = hashlib.sha256(f"{heading}\n{stored.text}".encode()).hexdigest()[:16]
    return f"{heading}, checksum {checksum}\n{stored.text}"


def normalized_page_text(text: str) -> str:
    """Remove a page's blank lines, and any text that could be mistaken for the heading of another page."""
    return "".join(f"{line}\n" for line in text.replace("===", "").splitlines() if line)


def _is_users_file(path: Path) -> bool:
    """Whether a file lacks the heading that starts all of ours. A file that a crash left empty or zeroed is ours."""
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        return False
    except OSError:
        return True
    return bool(content.strip(b"\0")) and not content.startswith(PAGE_MARK.encode())


class PageStore:
    """The folder of stored pages. Each page is written atomically, and a damaged one is treated as missing."""

    def __init__(self, data_dir: Path) -> None:
        self.folder = data_dir / "station_pages"

    def _path(self, facility_id: int, suffix: str) -> Path:
        """Return the path of a facility's file. If the user has a file with the usual name, a different name is used."""
        path = self.folder / f"{facility_id}.{suffix}"
        return self.folder / f"{facility_id}.daytimer.{suffix}" if _is_users_file(path) else path

    def _read(self, facility_id: int, suffix: str) -> StoredPage | None:
        try:
            content = self._path(facility_id, suffix).read_text(encoding="utf-8")
            first_line, _, text = content.partition("\n")
            if not (heading := _HEADING.fullmatch(first_line)):
                return None
            stored = StoredPage(date.fromisoformat(heading["day"]), heading["rows_key"], text)
        except (OSError, ValueError):
            return None
        return stored if content == _file_content(facility_id, heading["outcome"], stored) else None

    def page(self, facility_id: int) -> StoredPage | None:
        """Return the facility's stored page, or None."""
        return self._read(facility_id, "txt")

    def failure(self, facility_id: int) -> StoredPage | None:
        """Return the last request for the facility's page if it failed, or else None."""
        return self._read(facility_id, "failed")

    def _write(self, path: Path, content: str) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        draft = self.folder / ".daytimer-draft"
        draft.write_text(content, encoding="utf-8", newline="\n")
        draft.replace(path)

    def keep(self, facility_id: int, rows_key: str, text: str, day: date | None = None) -> None:
        """Store a page's text, replacing any earlier one. It is dated today unless `day` is given."""
        stored = StoredPage(day or datetime.now(UTC).date(), rows_key, normalized_page_text(text))
        self._write(self._path(facility_id, "txt"), _file_content(facility_id, "fetched", stored))

    def record_failure(self, facility_id: int, rows_key: str, cause: str) -> None:
        """Record that a page could not be downloaded. Any earlier page is kept."""
        stored = StoredPage(datetime.now(UTC).date(), rows_key, normalized_page_text(cause))
        self._write(self._path(facility_id, "failed"), _file_content(facility_id, "failed", stored))

    def clear_failure(self, facility_id: int) -> None:
        """Delete the record of a failure, after the page has been downloaded."""
        self._path(facility_id, "failed").unlink(missing_ok=True)

    def collect(self, facility_ids: Iterable[int], earlier: Path | None, target: Path) -> Path | None:
        """Write these facilities' pages to one zip and return its path, or return None if there are no pages.

        The zip's bytes depend only on the pages. Missing pages are taken from the `earlier` collection, if there is
        one.
        """
        fallback = (
            {facility_id: text for facility_id, _, text in collected_pages(files_in(earlier)[0])}
            if earlier
            else {}
        )
        pages = [
            _file_content(facility_id, "fetched", stored)
            if (stored := self.page(facility_id))
            else fallback.get(facility_id, "")
            for facility_id in sorted(facility_ids)
        ]
        if not any(pages):
            return None
        target.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(target, "w") as archive:
            archive.writestr(zipfile.ZipInfo("station_pages.txt"), "".join(pages), zipfile.ZIP_DEFLATED)
        return target
