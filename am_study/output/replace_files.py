"""Writes a set of files, all or none. It replaces only files that daytimer wrote and that nobody has changed."""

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
_MOST_NAMED = 12


class NotWrittenError(WarehouseError, OSError):
    """Files could not be written, and any earlier ones are whole."""


class Written(NamedTuple):
    """The record of one file: its checksum, what it is about, and whom it was prepared for."""

    sha256: str
    subject: str
    filer: str


def sha256_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def writing_in(folder: Path, what: str) -> Iterator[None]:
    """Turns a full disk and its like into a NotWrittenError."""
    try:
        yield
    except NotWrittenError:
        raise
    except OSError as error:
        cause = error.strerror or str(error)
    except duckdb.IOException as error:
        # Any other is a fault in reading the warehouse.
        if not (
            found := re.search(
                r'(?:Could not (?:write|fsync|close)|Cannot open) file .*: ([^"\n]+)', str(error)
            )
        ):
            raise
        cause = found[1]
    else:
        return
    raise NotWrittenError(f"{what} was not written in {folder}, and any earlier one stands: {cause}")


def move_all(moves: Sequence[tuple[Path, Path]]) -> None:
    """Rename each to a name that is free. If one fails, or is interrupted, all go back."""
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
            held = min(done[-1], key=lambda path: len(str(path)))
            what = f"{held.name}, or a file in it," if held.is_dir() else held.name
            raise PermissionError(
                f"{what} is open in another program, or protected; close it and try again"
            ) from error
        raise


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{ending}")


def _replace_together(contents: Mapping[Path, bytes]) -> None:
    """No old file is touched until every new one is complete."""
    # A link is written through, as it would be by opening it.
    targets = [Path(os.path.realpath(path)) for path in contents]
    earlier = [path for path in targets if path.exists()]
    try:
        for path, content in zip(targets, contents.values(), strict=True):
            _beside(path, "new").write_bytes(content)
        retiring = [(path, _beside(path, "old")) for path in earlier]
        move_all([*retiring, *((_beside(path, "new"), path) for path in targets)])
    finally:
        for path in targets:
            # An old file is kept if it could not be put back.
            for ending in ("new", "old") if path.exists() else ("new",):
                with suppress(OSError):
                    _beside(path, ending).unlink()


def _read_record(path: Path) -> dict[str, Written]:
    """A record that is missing or damaged proves nothing, so it allows no file to be replaced."""
    try:
        return {name: Written(**entry) for name, entry in json.loads(path.read_bytes()).items()}
    except (FileNotFoundError, ValueError, TypeError, AttributeError):
        return {}


def _reason_to_keep(path: Path, old: Written | None, new: Written) -> str | None:
    """Say why an existing file may not be replaced, or return None if it may."""
    found_sha256 = sha256_of(path)
    if found_sha256 == new.sha256:
        return None
    if old is None:
        return "already exists, and daytimer has no record of writing it"
    if found_sha256 != old.sha256:
        return "has been edited since daytimer wrote it"
    if old.subject != new.subject:
        return "has the same name, but is about other stations"
    # A draft that names no filer is not any client's.
    if old.filer and old.filer != new.filer:
        return f"was prepared for another filer, {old.filer}"
    return None


def replace_files(
    folder: Path, contents: Mapping[str, bytes], what: str, subject: str = "", filer: str = ""
) -> list[Path]:
    """Write files by name, and return their paths. `what` names them in an error, as in "the exhibit".

    An existing file is replaced only if it is unchanged since it was written for the same `subject` and `filer`.
    Otherwise nothing is written, and NotWrittenError says why.
    """
    record_path = folder / RECORDS_FOLDER / f"{next(iter(contents))}.json"
    new = {name: Written(hashlib.sha256(data).hexdigest(), subject, filer) for name, data in contents.items()}
    with writing_in(folder, what):
        old, objections = _read_record(record_path), []
        for name in contents:
            path = folder / name
            if not path.exists():
                continue
            if not (path.is_file() and os.access(path, os.W_OK)):
                raise OSError(f"{name} is read-only, or is not a file")
            if reason := _reason_to_keep(path, old.get(name), new[name]):
                objections.append((path, reason))
        if objections:
            raise NotWrittenError(refusal(what, objections))
        record_path.parent.mkdir(parents=True, exist_ok=True)
        record = json.dumps({name: entry._asdict() for name, entry in (old | new).items()}, indent=1)
        files = {folder / name: data for name, data in contents.items()}
        _replace_together(files | {record_path: record.encode()})
    return list(files)


def refusal(what: str, objections: Sequence[tuple[Path, str]]) -> str:
    """The message for files that may not be replaced. Each comes with the reason."""
    (path, reason), *others = objections
    said = f"{what} was not written, because {path} {reason}."
    if not others:
        return f"{said} Move, rename or delete that file, or write somewhere else."
    names = ", ".join(other.name for other, _ in others[:_MOST_NAMED])
    if len(others) > _MOST_NAMED:
        names += f" and {len(others) - _MOST_NAMED:,} more"
    return f"{said} Also in the way: {names}. Move, rename or delete those files, or write somewhere else."
