"""Downloads one source's files from its server, asking only for those that have changed."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path
from urllib.parse import urljoin
from zoneinfo import ZoneInfo

from ingest.download.copies import Files
from ingest.download.remotes import Remote
from ingest.download.transfer import DownloadError, Patience, Validators, download
from ingest.files import Container

_DATED_FOLDERS_TRIED = 4
_LARGEST_PAGE_BYTES = 2**22


def fcc_today() -> date:
    """The date in Washington, which names the FCC's folders."""
    return datetime.now(ZoneInfo("America/New_York")).date()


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
        try:
            known: Validators = json.loads(note.read_text())
        except (OSError, ValueError):
            return {}
        is_held = name in self.previous and known.get("sha256") == Container(self.previous[name]).sha256
        return known if is_held else {}

    def _link_in(self, page: Path) -> str | None:
        if not self.remote.link_pattern or page.stat().st_size >= _LARGEST_PAGE_BYTES:
            return None
        link = re.search(self.remote.link_pattern, page.read_text("latin-1"), re.I)
        return link[1] if link else None

    def _file(self, name: str, url: str) -> Path:
        target = self.folder / name
        target.parent.mkdir(parents=True, exist_ok=True)
        note = Path(f"{target}.json")
        known = self._validators(name, note)
        validators = download(url, target, known, self.patience)
        if validators and (link := self._link_in(target)) is not None:
            validators = download(urljoin(url, link), target, known, self.patience)
        if validators is None:
            return self.previous[name]
        note.write_text(json.dumps(validators | {"sha256": Container(target).sha256}))
        return target

    def _files_of(self, day: date) -> Files:
        files = {}
        for name, url in self.remote.files(day).items():
            try:
                files[name] = self._file(name, url)
            except DownloadError as error:
                # Losing towers that we had would quietly worsen every answer.
                if Path(name).stem not in self.remote.optional_tables or name in self.previous:
                    raise DownloadError(f"{url}: {error}", error.status) from None
                self.say(f"{url}: {error}; going on without this table")
        return files

    def newest_files(self) -> Files:
        """Today's files, or those of the newest dated folder that exists. Raises DownloadError."""
        today, tried = fcc_today(), _DATED_FOLDERS_TRIED if "{date}" in self.remote.address else 1
        *later_days, earliest = (today - timedelta(back) for back in range(tried))
        for day in later_days:
            try:
                return self._files_of(day)
            except DownloadError as error:
                if error.status != 404:
                    raise
                self.say(f"the folder for {day} does not exist yet; trying the day before")
        return self._files_of(earliest)
