"""Arrays that are slow to make, kept on disk beside the machine code."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from am_engine.compiled import CACHE_FOLDER, Array


def digest_of(*parts: bytes) -> str:
    """For a name that changes with what its array is made from."""
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def _save(path: Path, array: Array) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, draft = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            np.save(file, array)
            file.flush()
            os.fsync(file.fileno())
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def kept(name: str, make: Callable[[], Array]) -> Array:
    """`name` must change with whatever the array is made from. A copy that is cut short or unwritable only costs time."""
    path = Path(CACHE_FOLDER, f"{name}.npy")
    with suppress(OSError, ValueError, EOFError):
        # Only the pages that are used are read.
        return np.asarray(np.load(path, mmap_mode="c"))
    array = make()
    with suppress(OSError):
        _save(path, array)
    return array
