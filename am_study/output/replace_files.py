"""Writes a set of files atomically. It replaces only files that daytimer wrote and that nobody has changed."""

import hashlib
import json
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import duckdb

from warehouse.store import WarehouseError

# Each set of files has its own record in this folder, so that two commands can write side by side.
RECORDS_FOLDER = ".daytimer"
_MAX_LISTED = 12


class NotWrittenError(WarehouseError, OSError):
    """Files could not be written. Any earlier versions are unchanged."""


class FileRecord(NamedTuple):
    """The record of one file: its checksum, what it is about, and whom it was prepared for."""

    sha256: str
    subject: str
    filer: str


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def writing_in(folder: Path, description: str) -> Iterator[None]:
    """Convert a full disk or other write error into a NotWrittenError. `description` names the output."""
    try:
        yield
    except NotWrittenError:
        raise
    except OSError as error:
        cause = error.strerror or str(error)
    except duckdb.IOException as error:
        match = re.search(r'(?:Could not (?:write|fsync|close)|Cannot open) file .*: ([^"\n]+)', str(error))
        if not match:
            raise  # This error came from reading the warehouse.
        cause = match[1]
    else:
        return
    raise NotWrittenError(
        f"{description} was not written in {folder}, and any earlier version is unchanged: {cause}"
    )


def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Rename each source to its target, which must not exist. If one fails or is interrupted, undo them all."""
    done = []
    try:
        for source, target in moves:
            done.append((source, target))
            source.rename(target)
    except BaseException as error:
        for source, target in reversed(done):
            if os.path.lexists(target) and not os.path.lexists(source):
                target.rename(source)
        if isinstance(error, PermissionError):
            # Windows will not rename an open file, nor a folder that holds one.
            locked = min(done[-1], key=lambda path: len(str(path)))
            description = f"{locked.name}, or a file in it," if locked.is_dir() else locked.name
            raise PermissionError(
                f"{description} is open in another program, or is write-protected; close it and try again"
            ) from error
        raise


def _temporary_path(path: Path, suffix: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{suffix}")


def _replace_together(contents: Mapping[Path, bytes]) -> None:
    """Write the files, leaving every old file untouched until all of the new ones are complete."""
    # Follow symbolic links, as opening the file would.
    targets = [Path(os.path.realpath(path)) for path in contents]
    earlier = [path for path in targets if path.exists()]
    try:
        for path, content in zip(targets, contents.values(), strict=True):
            _temporary_path(path, "new").write_bytes(content)
        retiring = [(path, _temporary_path(path, "old")) for path in earlier]
        move_all([*retiring, *((_temporary_path(path, "new"), path) for path in targets)])
    finally:
        for path in targets:
            # An old file is kept if it could not be put back.
            for suffix in ("new", "old") if path.exists() else ("new",):
                with suppress(OSError):
                    _temporary_path(path, suffix).unlink()


def _read_record(path: Path) -> dict[str, FileRecord]:
    """Read a record of written files. A missing or damaged record counts as empty, so no file can be replaced."""
    try:
        return {name: FileRecord(**entry) for name, entry in json.loads(path.read_bytes()).items()}
    except (FileNotFoundError, ValueError, TypeError, AttributeError):
        return {}


def _reason_to_keep(path: Path, old: FileRecord | None, new: FileRecord) -> str | None:
    """Return the reason that an existing file may not be replaced, or None if it may be."""
    actual_sha256 = sha256_of(path)
    if actual_sha256 == new.sha256:
        return None
    if old is None:
        return "already exists, and daytimer has no record of writing it"
    if actual_sha256 != old.sha256:
        return "has been edited since daytimer wrote it"
    if old.subject != new.subject:
        return "has the same name, but is about other stations"
    # A draft that names no filer does not belong to any client, so it can be replaced.
    if old.filer and old.filer != new.filer:
        return f"was prepared for another filer, {old.filer}"
    return None


def replace_files(
    folder: Path, contents: Mapping[str, bytes], description: str, subject: str = "", filer: str = ""
) -> list[Path]:
    """Write files by name, and return their paths. `description` names them in an error, as in "the exhibit".

    An existing file is replaced only if it is unchanged since it was written for the same `subject` and `filer`.
    Otherwise nothing is written, and NotWrittenError says why.
    """
    record_path = folder / RECORDS_FOLDER / f"{next(iter(contents))}.json"
    new = {
        name: FileRecord(hashlib.sha256(data).hexdigest(), subject, filer) for name, data in contents.items()
    }
    with writing_in(folder, description):
        old = _read_record(record_path)
        conflicts = []
        for name in contents:
            path = folder / name
            if not path.exists():
                continue
            if not (path.is_file() and os.access(path, os.W_OK)):
                raise OSError(f"{name} is read-only, or is not a file")
            if reason := _reason_to_keep(path, old.get(name), new[name]):
                conflicts.append((path, reason))
        if conflicts:
            raise NotWrittenError(conflict_message(description, conflicts))
        record_path.parent.mkdir(parents=True, exist_ok=True)
        record = json.dumps({name: entry._asdict() for name, entry in (old | new).items()}, indent=1)
        files = {folder / name: data for name, data in contents.items()}
        _replace_together(files | {record_path: record.encode()})
    return list(files)


def conflict_message(description: str, conflicts: Sequence[tuple[Path, str]]) -> str:
    """Build the error message for files that may not be replaced. `conflicts` pairs each file with the reason."""
    (path, reason), *others = conflicts
    message = f"{description} was not written, because {path} {reason}."
    if not others:
        return f"{message} Move, rename or delete that file, or write somewhere else."
    names = ", ".join(other.name for other, _ in others[:_MAX_LISTED])
    if len(others) > _MAX_LISTED:
        names += f" and {len(others) - _MAX_LISTED:,} more"
    return (
        f"{message} These files cannot be replaced either: {names}. "
        "Move, rename or delete those files, or write somewhere else."
    )
