"""Writes a set of files into a user's folder, replacing only the unedited set that was written there before."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from am_study.output.replace_files import NotWrittenError, move_all, refusal, sha256_of, writing_in
from warehouse.store import WarehouseError

# A static host may need these in the folder before anything is written there.
_HOSTS_OWN = ("CNAME", "robots.txt")
# The checksums that each file may have, by its path in the folder. It has two while it is being replaced.
Checksums = dict[str, list[str]]


def _files_in(folder: Path) -> set[str]:
    """Links are listed, and never followed."""
    return {
        Path(parent, name).relative_to(folder).as_posix()
        for parent, folders, files in os.walk(folder)
        for name in (*files, *(each for each in folders if Path(parent, each).is_symlink()))
    }


def _tops(files: set[str]) -> set[str]:
    return {name.split("/")[0] for name in files}


def _read_record(record: Path, kind: str) -> Checksums:
    try:
        files = json.loads(record.read_text(encoding="utf-8"))["files"]
        return {name: list(checksums) for name, checksums in files.items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise WarehouseError(
            f"the {kind} was not written, because daytimer cannot tell whether the files in {record.parent} have "
            f"been edited: {record.name} is damaged, or is from a release that kept no checksums. Move or delete "
            "the folder, or give another."
        ) from None


def _refuse_edited_files(folder: Path, written: Checksums, kind: str) -> None:
    edited = [
        (folder / name, "has been edited since daytimer wrote it")
        for name in sorted(_files_in(folder) & written.keys())
        if (folder / name).is_symlink() or sha256_of(folder / name) not in written[name]
    ]
    if edited:
        raise NotWrittenError(refusal(f"the {kind}", edited))


def _written_before(record: Path, kind: str) -> Checksums:
    folder = record.parent
    if record.is_file():
        return _read_record(record, kind)
    others = [
        path.name
        for path in folder.glob("*")
        if not path.name.startswith(".") and path.name not in _HOSTS_OWN
    ]
    if others:
        raise WarehouseError(
            f"{folder} is not a daytimer {kind}, and holds other files, such as {min(others)}; give a new or empty folder"
        )
    return {}


def _keep_record(record: Path, files: Checksums) -> None:
    draft = record.with_suffix(".new")
    draft.write_text(json.dumps({"files": files}, indent=0, sort_keys=True), encoding="utf-8")
    draft.replace(record)


def _swap(draft: Path, retired: Path, record: Path, old: Checksums) -> None:
    folder, new = record.parent, {name: [sha256_of(draft / name)] for name in _files_in(draft)}
    replaced = [path for path in sorted(folder.iterdir()) if path.name in _tops({*old, *new})]
    for path in replaced:
        inside = (
            {f"{path.name}/{name}" for name in _files_in(path)}
            if path.is_dir() and not path.is_symlink()
            else {path.name}
        )
        for name in sorted(inside - old.keys()):
            if os.path.lexists(draft / name):
                raise WarehouseError(
                    f"{folder / name} was not written by daytimer, and is in the way; move it"
                )
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(folder / name, draft / name, follow_symlinks=False)
    # Should the machine stop among the renames, the next build still knows both sets for its own.
    _keep_record(record, {name: sorted({*old.get(name, ()), *new.get(name, ())}) for name in old | new})
    moves = [(path, retired / path.name) for path in replaced]
    move_all(moves + [(path, folder / path.name) for path in sorted(draft.iterdir())])
    with suppress(OSError):  # the new set is in place, and the wider record serves
        _keep_record(record, new)


def _lock(folder: Path) -> filelock.AcquireReturnProxy:
    folder.mkdir(parents=True, exist_ok=True)
    try:
        return filelock.FileLock(folder / ".daytimer.lock").acquire(timeout=0)
    except filelock.Timeout:
        raise WarehouseError(f"another daytimer is writing in {folder}; try again when it ends") from None


@contextmanager
def owned_folder(folder: Path, kind: str) -> Iterator[Path]:
    """Gives an empty draft folder, whose files take the place of the last `kind`'s if nothing goes wrong.

    Files that anyone else put there stay. Raises WarehouseError for a folder that is in use for something else,
    holds an edited file of the last set, or cannot be written.
    """
    record, scratch = folder / f".daytimer-{kind}.json", folder / ".daytimer-building"
    if folder.exists() and not folder.is_dir():
        raise WarehouseError(f"{folder} is a file; give a folder")
    _written_before(record, kind)
    with writing_in(folder, f"the {kind}"), _lock(folder):
        old, draft, retired = _written_before(record, kind), scratch / "new", scratch / "old"
        _refuse_edited_files(folder, old, kind)
        shutil.rmtree(scratch, ignore_errors=True)
        try:
            draft.mkdir(parents=True)
            retired.mkdir()
            yield draft
            # A build can take minutes, which is time enough to edit a file.
            _refuse_edited_files(folder, old, kind)
            _swap(draft, retired, record, old)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
