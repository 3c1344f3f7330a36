"""Replaces the old warehouse with a finished one. On Windows, this may have to wait until the old one is closed."""

import os
import shutil
import time
from contextlib import suppress
from pathlib import Path


def waiting_path(path: Path) -> Path:
    return path.with_suffix(".ready")


def previous_path(path: Path) -> Path:
    return path.with_name("daytimer-previous.duckdb")


def is_waiting(path: Path) -> bool:
    return waiting_path(path).is_file()


def _replace(new: Path, old: Path) -> None:
    # A log left by someone who wrote to the old file would be replayed into the new one.
    Path(f"{old}.wal").unlink(missing_ok=True)
    try:
        new.replace(old)
    except PermissionError:
        # Windows cannot replace an open file, but it can rename one that DuckDB has open.
        retired = old.rename(old.with_suffix(f".retired-{os.getpid()}-{time.time_ns()}"))
        new.replace(old)
        with suppress(OSError):
            retired.unlink()


def keep_as_previous(path: Path) -> None:
    """Keep the warehouse under a second name, so that it outlives its replacement."""
    draft = previous_path(path).with_suffix(".building")
    draft.unlink(missing_ok=True)
    try:
        try:
            os.link(path, draft)
        except OSError:  # Some file systems have no hard links.
            shutil.copyfile(path, draft)
        _replace(draft, previous_path(path))
    finally:
        draft.unlink(missing_ok=True)


def replace_warehouse(path: Path) -> None:
    """Replace the warehouse with the waiting file. Raise PermissionError, and keep both, if the old one is locked."""
    with suppress(FileNotFoundError):  # another command has just done it
        _replace(waiting_path(path), path)
