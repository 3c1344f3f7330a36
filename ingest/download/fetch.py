"""Gets a good copy of each public source: from its server, else as saved by hand, else the last good one."""

import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from ingest.download.copies import Files, age_days, content_of, described, made_at, refuse_unreadable
from ingest.download.remotes import Remote
from ingest.download.server import Server, fcc_today
from ingest.download.snapshots import Snapshot, SnapshotStore
from ingest.download.transfer import DownloadError, Patience
from ingest.files import InputError
from ingest.readers.common.fcc_layouts import LmsColumns

_SOURCES_OF_STATIONS = ("am_query", "lms", "cdbs")


@dataclass(frozen=True)
class Fetched:
    """There is no snapshot if no source of stations could be had. `is_stale`: a source could not be renewed."""

    snapshot: Snapshot | None
    messages: list[str]
    is_stale: bool


@dataclass(frozen=True)
class _Copy:
    """The best copy of one source, which may have no files, and what the user should hear of it."""

    files: Files
    messages: list[str]
    is_stale: bool = False


def _advice_to_save(remote: Remote, folder: Path) -> str:
    steps = (f"\n  {url}\n    as {folder / name}" for name, url in remote.files(fcc_today()).items())
    return f"the server refuses scripts. In a browser, save{''.join(steps)}\nand refresh again."


@dataclass(frozen=True)
class Fetcher:
    """Renews the snapshots of a data folder."""

    data_dir: Path
    patience: Patience
    stale_after_days: float
    lms_columns: LmsColumns

    @property
    def _downloads(self) -> Path:
        return self.data_dir / "downloads"

    def _from_server(self, remote: Remote, previous: Files, say: Callable[[str], None]) -> _Copy:
        files = Server(remote, self._downloads / remote.name, previous, self.patience, say).newest_files()
        if previous and content_of(files) == content_of(previous):
            if remote.changes_daily and files != previous:
                return _Copy(previous, [f"the server sent the same content again, {described(previous)}"])
            return _Copy(previous, [])
        refuse_unreadable(remote, files, self.lms_columns)
        if previous and made_at(files) < made_at(previous) - timedelta(days=1):
            raise InputError(f"the server sent older content under a new date, {described(files)}")
        return _Copy(files, [])

    def _fall_back(self, remote: Remote, previous: Files, cause: Exception) -> _Copy:
        folder, messages = self.data_dir / "manual" / remote.name, []
        by_hand = {path.name: path for path in sorted(folder.glob("[!.]*")) if path.is_file()}
        if by_hand and (not previous or made_at(by_hand) >= made_at(previous)):
            try:
                refuse_unreadable(remote, by_hand, self.lms_columns)
                return _Copy(by_hand, [f"{cause}; using the copy saved by hand, {described(by_hand)}"])
            except InputError as error:
                messages.append(f"the copy saved by hand in {folder} is refused: {error}")
        outcome = (
            f"using the last good copy, {described(previous)}" if previous else "there is no earlier copy"
        )
        messages.append(f"{cause}; {outcome}")
        if getattr(cause, "status", None) == 403:
            messages.append(_advice_to_save(remote, folder))
        return _Copy(previous, messages, is_stale=not remote.has_stand_in)

    def _best_copy(self, remote: Remote, previous: Files) -> _Copy:
        messages: list[str] = []
        try:
            copy = self._from_server(remote, previous, messages.append)
        except (DownloadError, InputError, zipfile.BadZipFile) as error:
            copy = self._fall_back(remote, previous, error)
        messages += copy.messages
        if copy.files and remote.changes_daily and age_days(copy.files) > self.stale_after_days:
            return _Copy(
                copy.files, [*messages, f"stale: the content is {described(copy.files)}"], is_stale=True
            )
        return _Copy(copy.files, messages, copy.is_stale)

    def fetch(self, remotes: Sequence[Remote]) -> Fetched:
        """Take a snapshot of the best copy of each source."""
        store = SnapshotStore(self.data_dir)
        last_good = store.last_good()
        copies = {
            remote.name: self._best_copy(remote, last_good.files_of(remote.name) if last_good else {})
            for remote in remotes
        }
        files = {
            f"{source}/{name}": path for source, copy in copies.items() for name, path in copy.files.items()
        }
        has_stations = any(copy.files for source, copy in copies.items() if source in _SOURCES_OF_STATIONS)
        snapshot = store.add(files) if has_stations else None
        for path in files.values():
            if path.is_relative_to(self._downloads):
                path.unlink()
        messages = [f"{source}: {message}" for source, copy in copies.items() for message in copy.messages]
        return Fetched(snapshot, messages, any(copy.is_stale for copy in copies.values()))
