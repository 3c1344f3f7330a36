"""Downloads one source's files from its server, asking only for those that have changed."""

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
from ingest.download.rate_limit import Patience
from ingest.download.remotes import Remote
from ingest.download.transfer import Validators, download
from ingest.files import Container

_DATED_FOLDERS_TRIED = 4
_LARGEST_PAGE_BYTES = 2**22


def fcc_today() -> date:
    """The date in Washington, which names the FCC's folders."""
    return datetime.now(ZoneInfo("America/New_York")).date()


def _is_an_empty_zip(path: Path) -> bool:
    if not zipfile.is_zipfile(path):
        return False
    with zipfile.ZipFile(path) as archive:
        return not any(member.file_size for member in archive.infolist())


@dataclass(frozen=True)
class Server:
    """A source's server. Files go to `folder`; `say` hears of what is got over, even if the rest then fails."""

    remote: Remote
    folder: Path
    previous: Files
    patience: Patience
    say: Callable[[str], None]

    def _validators(self, name: str, note: Path) -> Validators:
        """What the server said of this file last time, if our last good copy is still that file."""
        known = read_note(note)
        is_held = name in self.previous and known.get("sha256") == Container(self.previous[name]).sha256
        return known if is_held else {}

    def _link_in(self, page: Path) -> str | None:
        if not self.remote.link_pattern or page.stat().st_size >= _LARGEST_PAGE_BYTES:
            return None
        link = re.search(self.remote.link_pattern, decode(page.read_bytes()), re.I)
        return link[1] if link else None

    def _file(self, name: str, url: str) -> Path:
        target = self.folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        if url.startswith("ftp://"):
            download_by_ftp(url, target, self.patience)
            return target
        note = Path(f"{target}.note")
        known = self._validators(name, note)
        validators = download(url, target, known, self.patience)
        if validators and (link := self._link_in(target)) is not None:
            validators = download(urljoin(url, link), target, known, self.patience)
        if validators is None:
            return self.previous[name]
        write_note(note, validators | {"sha256": Container(target).sha256})
        return target

    def _table(self, name: str, day: date) -> Path:
        url = self.remote.files(day)[name]
        try:
            # Early in the day a dated folder can hold valid zips with nothing in them.
            if _is_an_empty_zip(path := self._file(name, url)):
                raise MissingFileError("the zip is empty")
        except DownloadError as error:
            raise type(error)(f"{url}: {error}", error.status) from None
        return path

    def _optional_table(self, name: str, days: list[date]) -> Files:
        """From the first day that has it, or else as last held: losing towers would quietly worsen every answer."""
        errors = []
        for day in days:
            try:
                return {name: self._table(name, day)}
            except DownloadError as error:
                errors.append(error)
                if not isinstance(error, MissingFileError):
                    break
        held = {name: self.previous[name]} if name in self.previous else {}
        self.say(f"{errors[0]}; {'using its last good copy' if held else 'going on without this table'}")
        return held

    def _files_of(self, days: list[date]) -> Files:
        names = list(self.remote.files(days[0]))
        optional = [name for name in names if Path(name).stem in self.remote.optional_tables]
        files = {name: self._table(name, days[0]) for name in names if name not in optional}
        for name in optional:
            files |= self._optional_table(name, days)
        return files

    def newest_files(self) -> Files:
        """Today's files, or those of the newest dated folder that has them. Raises DownloadError."""
        today, tried = fcc_today(), _DATED_FOLDERS_TRIED if "{date}" in self.remote.address else 1
        days = [today - timedelta(back) for back in range(tried)]
        while days[1:]:
            try:
                return self._files_of(days)
            except MissingFileError:
                self.say(
                    f"the folder for {days.pop(0)} does not exist yet, or is empty; trying the day before"
                )
        return self._files_of(days)
