"""Gets a good copy of each public source: from its server, else as saved by hand, else the last good one."""

import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path

from ingest.download.by_hand import advice_to_save, saved_by_hand
from ingest.download.copies import Copy, Files, age_days, content_of, described, made_at, read_through
from ingest.download.errors import DownloadError, ProxyError
from ingest.download.problems import Problem, first_lines
from ingest.download.rate_limit import Patience
from ingest.download.remotes import SOURCES_OF_STATIONS, Remote
from ingest.download.server import Server
from ingest.download.snapshots import Snapshot, SnapshotStore
from ingest.files import InputError
from ingest.readers.common.fcc_layouts import LmsColumns
from ingest.reading import Reading


@dataclass(frozen=True)
class Fetched:
    """There is no snapshot if no source of stations could be had. `is_stale`: a source could not be renewed."""

    snapshot: Snapshot | None
    messages: list[str]
    is_stale: bool
    problems: list[Problem] = field(default_factory=list)


@dataclass(frozen=True)
class Fetcher:
    """Renews the snapshots of a data folder. `check` raises InputError for a source that would stop a run."""

    data_dir: Path
    patience: Patience
    stale_after_days: float
    lms_columns: LmsColumns
    check: Callable[[Reading], object] | None = None

    @property
    def downloads(self) -> Path:
        """Where files wait until a snapshot takes them."""
        return SnapshotStore(self.data_dir).downloads

    def _judged(self, remote: Remote, files: Files) -> Copy:
        """A copy that is fit to use, with any tables of it that were not understood."""
        reading = read_through(remote, files, self.lms_columns)
        if self.check:
            self.check(reading)
        return Copy(files, problems=[Problem(remote.name, warning) for warning in reading.unknown_headers])

    def _downloaded(self, remote: Remote, previous: Files, say: Callable[[str], None]) -> Files:
        server = Server(remote, self.downloads / remote.name, previous, self.patience, say)
        try:
            return server.newest_files()
        except DownloadError as error:
            if remote.is_frozen and previous:
                say(f"{error}; the source is no longer kept up, so the last good copy serves")
                return previous
            ftp = None if isinstance(error, ProxyError) else remote.by_ftp()
            if ftp is None or saved_by_hand(self.data_dir / "manual" / remote.name):
                raise
            say(f"{error}; trying FTP")
            return replace(server, remote=ftp).newest_files()

    def _from_server(self, remote: Remote, files: Files, previous: Files) -> Copy:
        if previous and content_of(files) == content_of(previous):
            if remote.changes_daily and files != previous:
                return Copy(previous, [f"the server sent the same content again, {described(previous)}"])
            return Copy(previous)
        copy = self._judged(remote, files)
        if previous and made_at(files) < made_at(previous) - timedelta(days=1):
            raise InputError(f"the server sent older content under a new date, {described(files)}")
        return copy

    def _fall_back(self, remote: Remote, previous: Files, cause: Exception) -> Copy:
        folder, messages = self.data_dir / "manual" / remote.name, []
        try:
            by_hand = saved_by_hand(folder)
            if by_hand and previous and made_at(by_hand) < made_at(previous):
                raise InputError(f"it is {described(by_hand)}, older than the last good copy")
            if by_hand:
                said = f"{cause}; using the copy saved by hand, {described(by_hand)}"
                return replace(self._judged(remote, by_hand), messages=[said])
        except (InputError, zipfile.BadZipFile) as error:
            messages.append(f"the copy saved by hand in {folder} is not used: {error}")
        outcome = (
            f"using the last good copy, {described(previous)}" if previous else "there is no earlier copy"
        )
        messages.append(f"{cause}; {outcome}")
        if isinstance(cause, DownloadError) and (cause.status == 403 or remote.by_ftp()):
            messages.append(advice_to_save(remote, folder))
        return Copy(previous, messages, is_stale=not remote.has_stand_in)

    def best_copy(self, remote: Remote) -> Copy:
        """A source's newest copy that is fit to use."""
        previous = SnapshotStore(self.data_dir).last_good_files(remote.name)
        messages: list[str] = []
        files: Files = {}
        try:
            files = self._downloaded(remote, previous, messages.append)
            copy = self._from_server(remote, files, previous)
        except (DownloadError, InputError, zipfile.BadZipFile) as error:
            copy = self._fall_back(remote, previous, error)
            problems = [Problem(remote.name, str(error), first_lines(files.values()))] if files else []
            copy = replace(copy, problems=problems + copy.problems)
        messages += copy.messages
        if copy.files and remote.changes_daily and age_days(copy.files) > self.stale_after_days:
            messages.append(f"stale: the content is {described(copy.files)}")
            copy = replace(copy, is_stale=True)
        return replace(copy, messages=messages)

    def snapshot_of(self, copies: Mapping[str, Copy]) -> Fetched:
        """Take a snapshot of some sources' copies."""
        files = {
            f"{source}/{name}": path for source, copy in copies.items() for name, path in copy.files.items()
        }
        has_stations = any(copy.files for source, copy in copies.items() if source in SOURCES_OF_STATIONS)
        snapshot = SnapshotStore(self.data_dir).add(files) if has_stations else None
        for path in files.values():
            if path.is_relative_to(self.downloads):
                path.unlink()
        return Fetched(
            snapshot,
            [f"{source}: {message}" for source, copy in copies.items() for message in copy.messages],
            any(copy.is_stale for copy in copies.values()),
            [problem for copy in copies.values() for problem in copy.problems],
        )

    def fetch(self, remotes: Sequence[Remote]) -> Fetched:
        """Take a snapshot of the best copy of each source."""
        return self.snapshot_of({remote.name: self.best_copy(remote) for remote in remotes})
