"""Puts a finished warehouse in the old one's place. Windows refuses while that is open, so it may have to wait."""

from contextlib import suppress
from pathlib import Path


def waiting_path(path: Path) -> Path:
    return path.with_suffix(".ready")


def is_waiting(path: Path) -> bool:
    return waiting_path(path).is_file()


def put_in_place(path: Path) -> None:
    """Raises PermissionError, and changes nothing, if another program holds the old file."""
    # A log left by someone who wrote to the old file would be replayed into the new one.
    Path(f"{path}.wal").unlink(missing_ok=True)
    with suppress(FileNotFoundError):  # another command has just done it
        waiting_path(path).replace(path)
