"""Downloads one source's files from its server, using conditional requests to skip files that have not changed."""

import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from urllib.parse import urljoin
from zoneinfo import ZoneInfo

from am_engine.decoding import decode
from ingest.download.copies import Files
from ingest.download.errors import DownloadError, MissingFileError
from ingest.download.ftp import download_by_ftp
from ingest.download.notes import read_note, write_note
from ingest.download.rate_limit import RetryPolicy
from ingest.download.remotes import Remote
from ingest.download.transfer import Validators, download
from ingest.files import Container

DATED_FOLDERS_TRIED = 4
_MAX_PAGE_BYTES = 2**22


def fcc_today() -> date:
    """Return the current date in Washington, which the FCC uses to name its daily folders."""
    return datetime.now(ZoneInfo("America/New_York")).date()


def _is_an_empty_zip(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return not any(member.file_size for member in archive.infolist())


@dataclass(frozen=True)
class Server:
    """Downloads one source's files to `folder`.

    `notify` is called with a message for each recoverable problem, even if the download later fails.
    """

    remote: Remote
    folder: Path
    previous: Files
    retry_policy: RetryPolicy
    notify: Callable[[str], None]

    def _validators(self, name: str, note: Path) -> Validators:
        """Return the file's HTTP validators from the last download, if the last good copy is still that file."""
        cached = read_note(note)
        is_current = name in self.previous and cached.get("sha256") == Container(self.previous[name]).sha256
        return cached if is_current else {}

    def _link_in(self, page: Path) -> str | None:
        if not self.remote.link_pattern or page.stat().st_size >= _MAX_PAGE_BYTES:
            return None
        link = re.search(self.remote.link_pattern, decode(page.read_bytes()), re.I)
        return link[1] if link else None

    def _download_file(self, name: str, url: str) -> Path:
        target = self.folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if url.startswith("ftp://"):
            download_by_ftp(url, target, self.retry_policy)
            return target
        note = Path(f"{target}.note")
        cached = self._validators(name, note)
        validators = download(url, target, cached, self.retry_policy)
        if validators and (link := self._link_in(target)) is not None:
            validators = download(urljoin(url, link), target, cached, self.retry_policy)
        if validators is None:
            return self.previous[name]
        write_note(note, validators | {"sha256": Container(target).sha256})
        return target

    def _download_table(self, name: str, day: date) -> Path:
        url = self.remote.files(day)[name]
        try:
            # Early in the day a dated folder can hold valid zips with nothing in them.
            if _is_an_empty_zip(path := self._download_file(name, url)):
                raise MissingFileError("the zip is empty")
        except DownloadError as error:
            raise type(error)(f"{url}: {error}", error.status) from None
        return path

    def _download_optional_table(self, name: str, days: list[date]) -> Files:
        """Download an optional table from the newest day that has it, or else reuse the last good copy.

        Dropping the tower data instead would silently make every result less accurate.
        """
        errors = []
        for day in days:
            try:
                return {name: self._download_table(name, day)}
            except DownloadError as error:
                errors.append(error)
                if not isinstance(error, MissingFileError):
                    break
        fallback = {name: self.previous[name]} if name in self.previous else {}
        self.notify(
            f"{errors[0]}; {'using its last good copy' if fallback else 'continuing without this table'}"
        )
        return fallback

    def _download_all(self, days: list[date]) -> Files:
        names = list(self.remote.files(days[0]))
        optional = [name for name in names if Path(name).stem in self.remote.optional_tables]
        files = {name: self._download_table(name, days[0]) for name in names if name not in optional}
        for name in optional:
            files |= self._download_optional_table(name, days)
        return files

    def newest_files(self) -> Files:
        """Download today's files, or those in the newest dated folder that has them. Raises DownloadError."""
        today = fcc_today()
        day_count = DATED_FOLDERS_TRIED if "{date}" in self.remote.address else 1
        days = [today - timedelta(days_ago) for days_ago in range(day_count)]
        while len(days) > 1:
            try:
                return self._download_all(days)
            except MissingFileError:
                self.notify(
                    f"the folder for {days.pop(0)} does not exist yet, or is empty; trying the day before"
                )
        return self._download_all(days)
