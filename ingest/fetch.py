"""Gets a good copy of each public source: from its server, else as saved by hand, else the last good one."""

import json
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from urllib.parse import urljoin
from zoneinfo import ZoneInfo

from ingest.download import DownloadError, Patience, Validators, download
from ingest.files import Container, InputError
from ingest.recognise import LmsColumns, find_sources, read_all
from ingest.remotes import Remote
from ingest.snapshots import Snapshot, SnapshotStore

_DATED_FOLDERS_TRIED = 4
Files = dict[str, Path]


@dataclass
class Fetched:
    snapshot: Snapshot | None = None
    messages: list[str] = field(default_factory=list)
    is_stale: bool = False


def _content_of(files: Files) -> list[object]:
    """What the files hold, whatever dates their zips were stamped with."""
    content: list[object] = []
    for _, path in sorted(files.items()):
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                content.append(sorted((m.filename, m.CRC, m.file_size) for m in archive.infolist()))
        else:
            content.append(Container(path).sha256)
    return content


def _made_at(files: Files) -> datetime:
    """When the content was made: as its zips say, or else when it was saved."""
    times = [datetime.fromtimestamp(max(path.stat().st_mtime for path in files.values()), UTC)]
    stamps = []
    for path in filter(zipfile.is_zipfile, files.values()):
        with zipfile.ZipFile(path) as archive:
            stamps += [member.date_time for member in archive.infolist()]
    if stamps and max(stamps)[0] > 1980:
        times.append(datetime(*max(stamps)[:3], 23, 59, tzinfo=UTC))
    return min(times)


def _age_days(files: Files) -> float:
    return (datetime.now(UTC) - _made_at(files)) / timedelta(days=1)


def _described(files: Files) -> str:
    return f"of {_made_at(files):%Y-%m-%d}, {_age_days(files):.1f} days old"


@dataclass
class Fetcher:
    data_dir: Path
    patience: Patience
    stale_after_days: float
    lms_columns: LmsColumns
    result: Fetched = field(default_factory=Fetched)

    def __post_init__(self) -> None:
        self._store = SnapshotStore(self.data_dir)
        self._downloads = self.data_dir / "downloads"

    def _say(self, remote: Remote, message: str, stale: bool = False) -> None:
        self.result.messages.append(f"{remote.name}: {message}")
        self.result.is_stale |= stale

    def _check(self, remote: Remote, files: Files) -> None:
        """Refuse a copy that cannot be read through, so that it never becomes the last good one."""
        intake = find_sources(list(files.values()), self.lms_columns)
        kinds = [source.kind for source in intake.sources.values()]
        if missing := [need for need in remote.needs if not any(kind.startswith(need) for kind in kinds)]:
            raise InputError(f"it holds no {', '.join(missing)}")
        read_all(intake, self.lms_columns)
        intake.refuse_broken_tables()

    def _download_file(self, remote: Remote, name: str, url: str, previous: Files) -> Path:
        target = self._downloads / remote.name / name
        target.parent.mkdir(parents=True, exist_ok=True)
        note = Path(f"{target}.json")
        try:
            known: Validators = json.loads(note.read_text())
        except (OSError, ValueError):
            known = {}
        if name not in previous or known.get("sha256") != Container(previous[name]).sha256:
            known = {}
        validators = download(url, target, known, self.patience)
        may_be_page = validators and target.stat().st_size < 2**22
        if (
            may_be_page
            and remote.link_pattern
            and (link := re.search(remote.link_pattern, target.read_text("latin-1"), re.I))
        ):
            validators = download(urljoin(url, link[1]), target, known, self.patience)
        if validators is None:
            return previous[name]
        note.write_text(json.dumps(validators | {"sha256": Container(target).sha256}))
        return target

    def _download_day(self, remote: Remote, day: date, previous: Files) -> Files:
        files = {}
        for name, address in remote.files().items():
            url = address.replace("{date}", f"{day:%m-%d-%Y}")
            try:
                files[name] = self._download_file(remote, name, url, previous)
            except DownloadError as error:
                # Losing towers that we had would quietly worsen every answer.
                if Path(name).stem not in remote.optional_tables or name in previous:
                    raise DownloadError(f"{url}: {error}", error.status) from None
                self._say(remote, f"{url}: {error}; going on without this table")
        return files

    def _download(self, remote: Remote, previous: Files) -> Files:
        today = datetime.now(ZoneInfo("America/New_York")).date()
        days = [
            today - timedelta(back)
            for back in range(_DATED_FOLDERS_TRIED if "{date}" in remote.address else 1)
        ]
        for day in days[:-1]:
            try:
                return self._download_day(remote, day, previous)
            except DownloadError as error:
                if error.status != 404:
                    raise
                self._say(remote, f"the folder for {day} does not exist yet; trying the day before")
        return self._download_day(remote, days[-1], previous)

    def _fresh_copy(self, remote: Remote, previous: Files) -> Files:
        files = self._download(remote, previous)
        if previous and _content_of(files) == _content_of(previous):
            if remote.changes_daily and files != previous:
                self._say(remote, f"the server sent the same content again, {_described(previous)}")
            return previous
        self._check(remote, files)
        if previous and _made_at(files) < _made_at(previous) - timedelta(days=1):
            raise InputError(f"the server sent older content under a new date, {_described(files)}")
        return files

    def _fall_back(self, remote: Remote, previous: Files, cause: Exception) -> Files:
        folder = self.data_dir / "manual" / remote.name
        by_hand = {path.name: path for path in sorted(folder.glob("[!.]*")) if path.is_file()}
        if by_hand and (not previous or _made_at(by_hand) >= _made_at(previous)):
            try:
                self._check(remote, by_hand)
                self._say(remote, f"{cause}; using the copy saved by hand, {_described(by_hand)}")
                return by_hand
            except InputError as error:
                self._say(remote, f"the copy saved by hand in {folder} is refused: {error}")
        outcome = (
            f"using the last good copy, {_described(previous)}" if previous else "there is no earlier copy"
        )
        self._say(remote, f"{cause}; {outcome}", stale=not remote.has_stand_in)
        if getattr(cause, "status", None) == 403:
            today = f"{datetime.now(ZoneInfo('America/New_York')):%m-%d-%Y}"
            steps = (
                f"\n  {url.replace('{date}', today)}\n    as {folder / name}"
                for name, url in remote.files().items()
            )
            self._say(
                remote, f"the server refuses scripts. In a browser, save{''.join(steps)}\nand refresh again."
            )
        return previous

    def fetch(self, remotes: Sequence[Remote]) -> Fetched:
        """Take a snapshot of the best copy of each source."""
        last_good = self._store.last_good()
        files: Files = {}
        for remote in remotes:
            previous = last_good.files_of(remote.name) if last_good else {}
            try:
                copy = self._fresh_copy(remote, previous)
            except (DownloadError, InputError, zipfile.BadZipFile) as error:
                copy = self._fall_back(remote, previous, error)
            if copy and remote.changes_daily and _age_days(copy) > self.stale_after_days:
                self._say(remote, f"stale: the content is {_described(copy)}", stale=True)
            files |= {f"{remote.name}/{name}": path for name, path in copy.items()}
        if any(name.split("/")[0] in ("am_query", "lms", "cdbs") for name in files):
            self.result.snapshot = self._store.add(files)
        for path in files.values():
            if path.is_relative_to(self._downloads):
                path.unlink()
        return self.result
