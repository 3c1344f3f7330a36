"""Replaces the old warehouse with a finished one. On Windows, this may have to wait until the old one is closed."""

import os
import time
from contextlib import suppress
from pathlib import Path


def waiting_path(path: Path) -> Path:
    return path.with_suffix(".ready")


def is_waiting(path: Path) -> bool:
    return waiting_path(path).is_file()


def replace_warehouse(path: Path) -> None:
    """Replace the warehouse with the waiting file. Raise PermissionError, and keep both, if the old one is locked."""
    # A log left by someone who wrote to the old file would be replayed into the new one.
    Path(f"{path}.wal").unlink(missing_ok=True)
    with suppress(FileNotFoundError):  # another command has just done it
        try:
            waiting_path(path).replace(path)
        except PermissionError:
            # Windows cannot replace an open file, but it can rename one that DuckDB has open.
            retired = path.rename(path.with_suffix(f".retired-{os.getpid()}-{time.time_ns()}"))
            waiting_path(path).replace(path)
            with suppress(OSError):
                retired.unlink()
