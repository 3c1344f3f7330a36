"""Writes a set of files into a user's folder, replacing only unedited files that daytimer wrote there before."""

import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from am_study.output.replace_files import NotWrittenError, conflict_message, move_all, sha256_of, writing_in
from warehouse.store import WarehouseError

# A static host may need these in the folder before anything is written there.
_WEB_HOST_FILES = ("CNAME", "robots.txt")
# The valid checksums of each file, by its path in the folder. A file has two while it is being replaced.
Checksums = dict[str, list[str]]


def _files_in(folder: Path) -> set[str]:
    """Return the relative path of every file in a folder. Symbolic links are listed but not followed."""
    return {
        Path(parent, name).relative_to(folder).as_posix()
        for parent, folders, files in os.walk(folder)
        for name in (*files, *(child for child in folders if Path(parent, child).is_symlink()))
    }


def _top_level_names(files: set[str]) -> set[str]:
    return {name.split("/")[0] for name in files}


def _read_manifest(manifest: Path, kind: str) -> Checksums:
    try:
        files = json.loads(manifest.read_text(encoding="utf-8"))["files"]
        return {name: list(checksums) for name, checksums in files.items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        raise WarehouseError(
            f"the {kind} was not written, because daytimer cannot tell whether the files in {manifest.parent} have "
            f"been edited: {manifest.name} is damaged, or is from a release that kept no checksums. Move or delete "
            "the folder, or choose another."
        ) from None


def _check_unedited(folder: Path, written: Checksums, kind: str) -> None:
    edited = [
        (folder / name, "has been edited since daytimer wrote it")
        for name in sorted(_files_in(folder) & written.keys())
        if (folder / name).is_symlink() or sha256_of(folder / name) not in written[name]
    ]
    if edited:
        raise NotWrittenError(conflict_message(f"the {kind}", edited))


def _previous_checksums(manifest: Path, kind: str) -> Checksums:
    folder = manifest.parent
    if manifest.is_file():
        return _read_manifest(manifest, kind)
    others = [
        path.name
        for path in folder.glob("*")
        if not path.name.startswith(".") and path.name not in _WEB_HOST_FILES
    ]
    if others:
        raise WarehouseError(
            f"{folder} is not a daytimer {kind}, and contains other files, such as {min(others)}; "
            "choose a new or empty folder"
        )
    return {}


def _write_manifest(manifest: Path, files: Checksums) -> None:
    draft = manifest.with_suffix(".new")
    draft.write_text(json.dumps({"files": files}, indent=0, sort_keys=True), encoding="utf-8")
    draft.replace(manifest)


def _swap(draft: Path, retired: Path, manifest: Path, old: Checksums) -> None:
    folder = manifest.parent
    new = {name: [sha256_of(draft / name)] for name in _files_in(draft)}
    replaced = [path for path in sorted(folder.iterdir()) if path.name in _top_level_names({*old, *new})]
    for path in replaced:
        inside = (
            {f"{path.name}/{name}" for name in _files_in(path)}
            if path.is_dir() and not path.is_symlink()
            else {path.name}
        )
        for name in sorted(inside - old.keys()):
            if os.path.lexists(draft / name):
                raise WarehouseError(
                    f"{folder / name} was not written by daytimer, and would be overwritten; move it"
                )
            (draft / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(folder / name, draft / name, follow_symlinks=False)
    # Record both sets first, so that the next build recognizes them if the machine stops during the renames.
    _write_manifest(manifest, {name: sorted({*old.get(name, ()), *new.get(name, ())}) for name in old | new})
    moves = [(path, retired / path.name) for path in replaced]
    move_all(moves + [(path, folder / path.name) for path in sorted(draft.iterdir())])
    with suppress(OSError):  # The new files are in place, and the combined manifest is still valid.
        _write_manifest(manifest, new)


def _lock(folder: Path) -> filelock.AcquireReturnProxy:
    folder.mkdir(parents=True, exist_ok=True)
    try:
        return filelock.FileLock(folder / ".daytimer.lock").acquire(timeout=0)
    except filelock.Timeout:
        raise WarehouseError(
            f"another daytimer process is writing in {folder}; try again when it finishes"
        ) from None


@contextmanager
def owned_folder(folder: Path, kind: str) -> Iterator[Path]:
    """Yield an empty draft folder. If the block succeeds, its files replace the previous output of this `kind`.

    Files that daytimer did not write are kept. Raises WarehouseError if the folder is used for something else,
    contains an edited file from the previous output, or cannot be written.
    """
    manifest = folder / f".daytimer-{kind}.json"
    scratch = folder / ".daytimer-building"
    if folder.exists() and not folder.is_dir():
        raise WarehouseError(f"{folder} is a file; specify a folder")
    _previous_checksums(manifest, kind)
    with writing_in(folder, f"the {kind}"), _lock(folder):
        old = _previous_checksums(manifest, kind)
        draft, retired = scratch / "new", scratch / "old"
        _check_unedited(folder, old, kind)
        shutil.rmtree(scratch, ignore_errors=True)
        try:
            draft.mkdir(parents=True)
            retired.mkdir()
            yield draft
            # Check again, because someone may have edited a file during a long build.
            _check_unedited(folder, old, kind)
            _swap(draft, retired, manifest, old)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
