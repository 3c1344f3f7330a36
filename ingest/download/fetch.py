"""Gets a good copy of each public source: from its server, from a manual download, or from the last good snapshot."""

import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path

from ingest.download.by_hand import manual_download_instructions, saved_by_hand
from ingest.download.copies import (
    Files,
    SourceCopy,
    age_days,
    content_fingerprint,
    created_at,
    describe_age,
    read_and_check,
)
from ingest.download.errors import DownloadError, ProxyError
from ingest.download.problems import ParseProblem, first_lines
from ingest.download.rate_limit import RetryPolicy
from ingest.download.remotes import STATION_SOURCES, Remote
from ingest.download.server import Server
from ingest.download.snapshots import Snapshot, SnapshotStore
from ingest.files import InputError
from ingest.parsed_input import ParsedInput
from ingest.readers.common.fcc_layouts import LmsColumns


@dataclass(frozen=True)
class FetchResult:
    """The result of fetching the sources.

    `snapshot` is None if no list of stations was available. `is_stale` is true if a source could not be updated.
    """

    snapshot: Snapshot | None
    messages: list[str]
    is_stale: bool
    problems: list[ParseProblem] = field(default_factory=list)


@dataclass(frozen=True)
class Fetcher:
    """Updates the snapshots in a data folder. `check` raises InputError for a source that would stop a run."""

    data_dir: Path
    retry_policy: RetryPolicy
    stale_after_days: float
    lms_columns: LmsColumns
    check: Callable[[ParsedInput], object] | None = None

    @property
    def downloads(self) -> Path:
        """The folder where downloaded files are kept until they are added to a snapshot."""
        return SnapshotStore(self.data_dir).downloads

    def _validated_copy(self, remote: Remote, files: Files, previous: Files) -> SourceCopy:
        """Validate the files, and return them as a copy that lists any tables whose headers were not recognized."""
        parsed = read_and_check(remote, files, self.lms_columns, previous)
        if self.check:
            self.check(parsed)
        return SourceCopy(
            files, problems=[ParseProblem(remote.name, warning) for warning in parsed.unknown_headers]
        )

    def _download(self, remote: Remote, previous: Files, notify: Callable[[str], None]) -> Files:
        server = Server(remote, self.downloads / remote.name, previous, self.retry_policy, notify)
        try:
            return server.newest_files()
        except DownloadError as error:
            if remote.is_frozen and previous:
                notify(f"{error}; the FCC no longer updates this source, so the last good copy is used")
                return previous
            ftp = None if isinstance(error, ProxyError) else remote.by_ftp()
            if ftp is None or saved_by_hand(self.data_dir / "manual" / remote.name):
                raise
            notify(f"{error}; trying FTP")
            return replace(server, remote=ftp).newest_files()

    def _from_server(self, remote: Remote, files: Files, previous: Files) -> SourceCopy:
        if previous and content_fingerprint(files) == content_fingerprint(previous):
            if remote.changes_daily and files != previous:
                return SourceCopy(
                    previous, [f"the server sent the same content again, {describe_age(previous)}"]
                )
            return SourceCopy(previous)
        copy = self._validated_copy(remote, files, previous)
        if previous and created_at(files) < created_at(previous) - timedelta(days=1):
            raise InputError(f"the server sent older content under a new date, {describe_age(files)}")
        return copy

    def _fall_back(self, remote: Remote, previous: Files, cause: Exception) -> SourceCopy:
        folder = self.data_dir / "manual" / remote.name
        messages = []
        try:
            by_hand = saved_by_hand(folder)
            if by_hand and previous and created_at(by_hand) < created_at(previous):
                raise InputError(f"it is {describe_age(by_hand)}, older than the last good copy")
            if by_hand:
                message = f"{cause}; using the copy saved by hand, {describe_age(by_hand)}"
                return replace(self._validated_copy(remote, by_hand, previous), messages=[message])
        except (InputError, zipfile.BadZipFile) as error:
            messages.append(f"the copy saved by hand in {folder} is not used: {error}")
        fallback = (
            f"using the last good copy, {describe_age(previous)}" if previous else "there is no earlier copy"
        )
        messages.append(f"{cause}; {fallback}")
        if isinstance(cause, DownloadError) and (cause.status == 403 or remote.by_ftp()):
            messages.append(manual_download_instructions(remote, folder))
        return SourceCopy(previous, messages, is_stale=not remote.has_fallback)

    def best_copy(self, remote: Remote) -> SourceCopy:
        """Return the newest usable copy of a source."""
        previous = SnapshotStore(self.data_dir).last_good_files(remote.name)
        messages: list[str] = []
        files: Files = {}
        try:
            files = self._download(remote, previous, messages.append)
            copy = self._from_server(remote, files, previous)
        except (DownloadError, InputError, zipfile.BadZipFile) as error:
            copy = self._fall_back(remote, previous, error)
            problems = [ParseProblem(remote.name, str(error), first_lines(files.values()))] if files else []
            copy = replace(copy, problems=problems + copy.problems)
        messages += copy.messages
        if copy.files and remote.changes_daily and age_days(copy.files) > self.stale_after_days:
            messages.append(f"stale: the content is {describe_age(copy.files)}")
            copy = replace(copy, is_stale=True)
        return replace(copy, messages=messages)

    def snapshot_of(self, copies: Mapping[str, SourceCopy]) -> FetchResult:
        """Take a snapshot of these copies, which are keyed by source name."""
        files = {
            f"{source}/{name}": path for source, copy in copies.items() for name, path in copy.files.items()
        }
        has_stations = any(copy.files for source, copy in copies.items() if source in STATION_SOURCES)
        snapshot = SnapshotStore(self.data_dir).add(files) if has_stations else None
        for path in files.values():
            if path.is_relative_to(self.downloads):
                path.unlink()
        return FetchResult(
            snapshot,
            [f"{source}: {message}" for source, copy in copies.items() for message in copy.messages],
            any(copy.is_stale for copy in copies.values()),
            [problem for copy in copies.values() for problem in copy.problems],
        )

    def fetch(self, remotes: Sequence[Remote]) -> FetchResult:
        """Take a snapshot of the best copy of each source."""
        return self.snapshot_of({remote.name: self.best_copy(remote) for remote in remotes})
