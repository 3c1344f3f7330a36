"""Puts a finished warehouse in the old one's place. On Windows it may have to wait until that is closed."""

import os
import time
from contextlib import suppress
from pathlib import Path


def waiting_path(path: Path) -> Path:
    return path.with_suffix(".ready")


def is_waiting(path: Path) -> bool:
    return waiting_path(path).is_file()


def put_in_place(path: Path) -> None:
    """Raises PermissionError, and the new file goes on waiting, if another program will not let the old one go."""
    # A log left by someone who wrote to the old file would be replayed into the new one.
    Path(f"{path}.wal").unlink(missing_ok=True)
    with suppress(FileNotFoundError):  # another command has just done it
        try:
            waiting_path(path).replace(path)
        except PermissionError:
            # Windows replaces no open file, but DuckDB lets one be renamed from under it.
            retired = path.rename(path.with_suffix(f".retired-{os.getpid()}-{time.time_ns()}"))
            waiting_path(path).replace(path)
            with suppress(OSError):
                retired.unlink()
