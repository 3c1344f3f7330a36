"""Snapshots: dated, hashed, read-only sets of downloaded files, from which a run can be repeated."""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from ingest.files import Container, InputError, plain_files_in

FORMAT_VERSION = 2
_MANIFEST = "manifest.json"
_ADVICE = "`daytimer refresh` takes a new snapshot, and `--snapshot` selects a different one"
# When the snapshot was taken, and the start of its manifest's hash.
_ID = re.compile(r"(\d{8}T\d{6})\d{3}Z-([0-9a-f]{8})")


class Manifest(NamedTuple):
    """Each file's SHA-256 hash and download time, keyed by `source/name`. Format 1 has no download times."""

    hashes: dict[str, str]
    downloaded: dict[str, datetime]


def _short_hash(manifest: str) -> str:
    return hashlib.sha256(manifest.encode()).hexdigest()[:8]


@dataclass(frozen=True)
class Snapshot:
    """A folder with one subfolder per source. The folder's name is the snapshot's ID, and IDs sort by time."""

    path: Path

    @property
    def id(self) -> str:
        """The name that `--snapshot` takes."""
        return self.path.name

    @cached_property
    def manifest(self) -> Manifest:
        """The record of what the snapshot should contain. Raises InputError if it is damaged."""
        try:
            text = (self.path / _MANIFEST).read_text(encoding="utf-8")
            document = json.loads(text)
            if document["format_version"] > FORMAT_VERSION:
                raise InputError(f"snapshot {self.id} is from a newer daytimer")
            if (match := _ID.fullmatch(self.id)) and match[2] != _short_hash(text):
                raise ValueError("altered since the snapshot was taken")
            times = dict(document.get("downloaded", {}))
            return Manifest(
                dict(document["sha256"]), {n: datetime.fromisoformat(t) for n, t in times.items()}
            )
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise InputError(f"{self.path / _MANIFEST}: cannot be read ({error}); {_ADVICE}") from None

    @property
    def hashes(self) -> dict[str, str]:
        """Each file's SHA-256 hash according to the manifest, keyed by `source/name`."""
        return self.manifest.hashes

    def is_intact(self, name: str) -> bool:
        """Whether a file is as it was when the snapshot was taken."""
        try:
            return Container(self.path / name).sha256 == self.hashes[name]
        except OSError:
            return False

    def verify(self) -> None:
        """Raise InputError if any file has been added, lost or altered."""
        present = {p.relative_to(self.path).as_posix() for p in plain_files_in(self.path)} - {_MANIFEST}
        for name in sorted(present | set(self.hashes)):
            if name not in self.hashes or not self.is_intact(name):
                raise InputError(
                    f"{self.path / name}: added, lost or altered since the snapshot was taken; {_ADVICE}"
                )

    @property
    def is_original(self) -> bool:
        """Whether the folder has the name that a refresh gave it, and the manifest that the name was made from."""
        try:
            return bool(_ID.fullmatch(self.id) and not self.path.is_symlink() and self.hashes)
        except InputError:
            return False

    def is_untouched(self) -> bool:
        """Whether every file in the folder, hidden ones included, is exactly as a refresh wrote it."""
        files = (path for path in self.path.rglob("*") if path.is_symlink() or not path.is_dir())
        names = {path.relative_to(self.path).as_posix() for path in files} - {_MANIFEST}
        return all(name in self.hashes and self.is_intact(name) for name in names)

    def files_of(self, source: str) -> dict[str, Path]:
        """Return a source's files by name, or an empty dict if any of them is damaged."""
        try:
            names = [name for name in self.hashes if name.startswith(f"{source}/")]
        except InputError:
            return {}
        return {Path(n).name: self.path / n for n in names} if all(map(self.is_intact, names)) else {}


def downloaded_at(file: Container) -> datetime | None:
    """Return when a refresh downloaded this snapshot file, even if the snapshot has since been copied elsewhere."""
    path = file.path.absolute()
    name = f"{path.parent.name}/{path.name}"
    try:
        hashes, downloaded = Snapshot(path.parent.parent).manifest
    except InputError:
        return None
    return downloaded.get(name) if hashes.get(name) == file.sha256 else None


def saved_at(path: Path) -> datetime:
    """Return the latest time at which a file could have been saved.

    Copying a snapshot updates its files' modification times, so the time in its manifest or ID is used if earlier.
    """
    snapshot = Snapshot(path.parent.parent)
    times = [datetime.fromtimestamp(path.stat().st_mtime, UTC)]
    if match := _ID.fullmatch(snapshot.id):
        taken = datetime.fromisoformat(f"{match[1]}Z")
        times.append(snapshot.manifest.downloaded.get(f"{path.parent.name}/{path.name}", taken))
    return min(times)


class SnapshotStore:
    """The snapshots in a data folder."""

    def __init__(self, data_dir: Path) -> None:
        self.folder = data_dir / "snapshots"
        # Users save their own copies of the FCC's files in `downloads`, under the same names that we use.
        self.downloads = data_dir / "downloads" / ".daytimer"

    def all(self) -> list[Snapshot]:
        """Return the snapshots, newest first, followed by any copies that the user has renamed.

        A snapshot that has lost its manifest is included, so that a run does not silently use an older one.
        """
        folders = sorted(self.folder.glob("[!.]*"), reverse=True)
        dated = [path for path in folders if _ID.fullmatch(path.name)]
        renamed = [path for path in folders if path not in dated and (path / _MANIFEST).exists()]
        return [Snapshot(path) for path in dated + renamed]

    def _published_marker(self, snapshot: Snapshot) -> Path:
        return self.folder / f"{snapshot.id}.published"

    def mark_published(self, snapshot: Snapshot) -> None:
        """Record that a run accepted this snapshot."""
        self._published_marker(snapshot).touch()

    def unmark_published(self, snapshot: Snapshot) -> None:
        """Record that a snapshot's run was undone, so that the snapshot no longer counts as a good one."""
        self._published_marker(snapshot).unlink(missing_ok=True)

    def _kept_marker(self, snapshot: Snapshot) -> Path:
        return self.folder / f"{snapshot.id}.keep"

    def keep(self, snapshot: Snapshot, reason: str) -> None:
        """Protect a snapshot from pruning. The marker lists the reasons, for whoever considers deleting it."""
        with self._kept_marker(snapshot).open("a", encoding="utf-8", errors="replace") as marker:
            marker.write(f"{reason}\n")

    def is_kept(self, snapshot: Snapshot) -> bool:
        return self._kept_marker(snapshot).exists()

    def last_good(self) -> Snapshot | None:
        """Return the newest snapshot that a run accepted, or else the newest snapshot."""
        return max(self.all(), key=lambda snapshot: self._published_marker(snapshot).exists(), default=None)

    def last_good_files(self, source: str, published_only: bool = False) -> dict[str, Path]:
        """Return one source's files from the newest snapshot that has them, preferring snapshots that a run accepted."""
        snapshots = sorted(self.all(), key=lambda snapshot: not self._published_marker(snapshot).exists())
        eligible = [s for s in snapshots if self._published_marker(s).exists() or not published_only]
        return next(filter(None, (snapshot.files_of(source) for snapshot in eligible)), {})

    def find(self, snapshot_id: str) -> Snapshot:
        """Return the snapshot with this ID. Raises InputError, listing the available IDs, if there is none."""
        by_id = {snapshot.id: snapshot for snapshot in self.all()}
        if snapshot_id not in by_id:
            raise InputError(
                f"no snapshot {snapshot_id!r} in {self.folder}; available snapshots: {', '.join(by_id) or 'none'}"
            )
        return by_id[snapshot_id]

    def add(self, files: dict[str, Path]) -> Snapshot:
        """Create a snapshot of these files, keyed by `source/name`. The newest snapshot is reused if it is identical."""
        hashes = {name: Container(path).sha256 for name, path in sorted(files.items())}
        now = datetime.now(UTC)
        # A file saved by hand has no download time, and a file reused from an earlier snapshot keeps its original one.
        times = {
            name: now if files[name].is_relative_to(self.downloads) else downloaded_at(Container(files[name]))
            for name in hashes
        }
        downloaded = {name: time.isoformat(timespec="seconds") for name, time in times.items() if time}
        if snapshots := self.all():
            newest = snapshots[0]
            with suppress(InputError):
                if newest.hashes == hashes:
                    newest.verify()
                    return newest
        draft = self.folder / ".daytimer-draft"
        _remove(draft)
        for name, path in files.items():
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            _link_or_copy(path, draft / name, shared=path.is_relative_to(self.folder))
        manifest = json.dumps(
            {"format_version": FORMAT_VERSION, "sha256": hashes, "downloaded": downloaded}, indent=1
        )
        (draft / _MANIFEST).write_text(manifest, encoding="utf-8")
        (draft / _MANIFEST).chmod(0o444)
        stamp = now.strftime("%Y%m%dT%H%M%S%f")[:-3]
        return Snapshot(draft.rename(self.folder / f"{stamp}Z-{_short_hash(manifest)}"))

    def prune(self, keep: int, in_use: Collection[str] = ()) -> None:
        """Delete all but the newest `keep` snapshots, the last good one, those `in_use`, and those marked to be kept.

        A snapshot that has been renamed, edited or added to may hold the user's work, so it is never deleted.
        """
        last_good = self.last_good()
        trash = self.folder / ".daytimer-deleting"
        originals = [snapshot for snapshot in self.all() if snapshot.is_original]
        for snapshot in originals[keep:]:
            is_needed = snapshot == last_good or snapshot.id in in_use or self.is_kept(snapshot)
            if not is_needed and snapshot.is_untouched():
                # Rename it first, so that a half-deleted snapshot is never mistaken for a complete one.
                _remove(trash)
                # On Windows, an open file delays the deletion until the next refresh.
                with suppress(PermissionError):
                    _remove(snapshot.path.rename(trash))
                    self._published_marker(snapshot).unlink(missing_ok=True)
        # A file that had to be made writable to be deleted may be linked into a snapshot that stays.
        for snapshot in originals:
            for name in snapshot.hashes:
                path = snapshot.path / name
                if path.is_file() and path.stat().st_mode & 0o222 and snapshot.is_intact(name):
                    path.chmod(0o444)


def _remove(folder: Path) -> None:
    """Delete a folder, including read-only files on Windows. Anything that cannot be deleted is left for next time."""

    def make_writable_and_retry(delete: Callable[[str], object], path: str, _: object) -> None:
        with suppress(OSError):
            if Path(path).is_file():
                Path(path).chmod(0o644)
                delete(path)

    shutil.rmtree(folder, onerror=make_writable_and_retry)


def _link_or_copy(path: Path, copy: Path, shared: bool) -> None:
    """Add a read-only copy of a file to a snapshot. A file from an earlier snapshot is hard-linked, to save space."""
    try:
        if shared:
            os.link(path, copy)
        else:
            shutil.copy2(path, copy)
    except OSError:
        shutil.copy2(path, copy)
    copy.chmod(0o444)
