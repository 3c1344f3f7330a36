"""Arrays that are slow to make, kept on disk beside the machine code."""

import os
import tempfile
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from am_engine.compiled import CACHE_FOLDER, Array


def kept(name: str, make: Callable[[], Array]) -> Array:
    """`name` must change with whatever the array is made from. A damaged or unwritable copy only costs time."""
    path = Path(CACHE_FOLDER, f"{name}.npz")
    with (
        suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error),
        np.load(path) as saved,
    ):
        return np.asarray(saved["array"])
    array = make()
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        handle, draft = tempfile.mkstemp(dir=path.parent)
        with os.fdopen(handle, "wb") as file:
            np.savez_compressed(file, array=array)
        Path(draft).replace(path)
    return array
