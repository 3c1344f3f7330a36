"""The disk cache for compiled code and for arrays that are slow to build. Every file is verified before use."""

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import platformdirs
from numpy.typing import NDArray

_ENGINE = Path(__file__).parents[1]
_LIBRARIES = ("numba", "numpy", "scipy", "shapely", "astral")
_MACHINE_CODE_GLOB = "*/*.nb[ic]"
# This file shows that daytimer made a folder, and its date shows when the folder was last used.
_MARKER = "made-by-daytimer"
_MAX_UNUSED_S = 30 * 86_400
_MIN_CACHED_LENGTH = 100_000
_opened_at_s: dict[Path, float] = {}
_temporary_folders: set[Path] = set()


def digest_of(*parts: bytes) -> str:
    """Return a short hash of the inputs, for use in the name of a cache entry."""
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def _engine_digest() -> str:
    # Numba detects an edit to a function's own file, but not to a callee, a constant or a table that it compiled in.
    files = sorted(path for path in _ENGINE.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    return digest_of(*(path.read_bytes() for path in files), *(version(name).encode() for name in _LIBRARIES))


def _checksum_file(path: Path) -> Path:
    return path.with_name(f"{path.name}.sha256")


def _checksum(path: Path) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest().encode()


def _is_intact(path: Path) -> bool:
    with suppress(OSError):
        return _checksum_file(path).read_bytes() == _checksum(path)
    return False


def _remove_own_files(folder: Path) -> None:
    """Delete a cache folder and the files that daytimer wrote. If it has any other file, that file and the folder stay."""
    arrays = [path for path in folder.glob("*.npy") if _checksum_file(path).exists()]
    for path in [*folder.glob(_MACHINE_CODE_GLOB), *arrays]:
        path.unlink()
        _checksum_file(path).unlink(missing_ok=True)
    (folder / _MARKER).unlink()
    for directory in [*folder.iterdir(), folder]:
        with suppress(OSError):
            directory.rmdir()


def _remove_outdated(folder: Path, install: str) -> None:
    """Remove this install's earlier folders, and any other install's that has not been used for a month."""
    for marker in folder.parent.glob(f"*/{_MARKER}"):
        other = marker.parent
        with suppress(OSError):
            # The marker contains its folder's name, so a copy that the user made is not mistaken for a cache folder.
            if other == folder or other.is_symlink() or marker.read_bytes() != os.fsencode(other.name):
                continue
            if other.name.startswith(f"{install}-") or time.time() - marker.stat().st_mtime > _MAX_UNUSED_S:
                _remove_own_files(other)


def _persistent_folder() -> Path:
    """Prepare the persistent cache folder. Raises OSError if it is not writable or a damaged file cannot be deleted."""
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("daytimer")).absolute()
    install = digest_of(os.fsencode(_ENGINE), os.fsencode(sys.prefix))[:8]
    folder = root / f"{install}-{_engine_digest()}"
    folder.mkdir(parents=True, exist_ok=True)
    # This also tests that the folder is writable. On Windows, `tempfile` retries for minutes if it is not.
    (folder / _MARKER).write_bytes(os.fsencode(folder.name))
    _remove_outdated(folder, install)
    for path in folder.glob(_MACHINE_CODE_GLOB):
        if not _is_intact(path):
            path.unlink(missing_ok=True)
    return folder


@cache
def cache_folder() -> Path:
    """Return the cache folder for this version of the engine, or a temporary folder if that one is not writable."""
    try:
        folder = _persistent_folder()
    except OSError as error:
        folder = Path(tempfile.mkdtemp(prefix="daytimer-"))
        _temporary_folders.add(folder)
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        print(
            f"warning: {error.filename}: {error.strerror}, so the engine is compiled again for each command. "
            "To cache the compiled code, set NUMBA_CACHE_DIR to a writable folder.",
            file=sys.stderr,
        )
    _opened_at_s[folder] = time.time()
    atexit.register(write_machine_code_checksums)
    return folder


def write_machine_code_checksums() -> None:
    """Write checksums for the code that numba has cached since this process started.

    Files left by a process that was killed have no checksum, so that code is compiled again.
    """
    for folder, since_s in _opened_at_s.items():
        for path in folder.glob(_MACHINE_CODE_GLOB):
            with suppress(OSError):
                if path.stat().st_mtime >= since_s and not _is_intact(path):
                    _checksum_file(path).write_bytes(_checksum(path))


def is_cache_persistent() -> bool:
    return cache_folder() not in _temporary_folders


def has_machine_code() -> bool:
    return any(cache_folder().glob(_MACHINE_CODE_GLOB))


def _save(path: Path, array: NDArray[Any]) -> None:
    handle, temporary_path = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            np.save(file, array)
        _checksum_file(path).write_bytes(_checksum(Path(temporary_path)))
        Path(temporary_path).replace(path)
    finally:
        Path(temporary_path).unlink(missing_ok=True)


def cached_array(name: str, make: Callable[[], NDArray[Any]]) -> NDArray[Any]:
    """Load an array from the cache, or build it with `make` and save it.

    `name` must change whenever an input from outside the engine changes. If the cached copy is damaged or cannot be
    written, the array is simply built again.
    """
    path = cache_folder() / f"{name}.npy"
    if _is_intact(path):
        with suppress(OSError):
            return np.asarray(np.load(path, mmap_mode="c"))
    array = make()
    with suppress(OSError):
        _save(path, array)
    return array


def cached_if_large(name: str, function: Callable[..., NDArray[Any]], *arrays: NDArray[Any]) -> NDArray[Any]:
    """Return `function(*arrays)`, and cache the result if the first array is long enough to justify a file."""
    if len(arrays[0]) < _MIN_CACHED_LENGTH:
        return function(*arrays)
    digest = digest_of(*(array.tobytes() for array in arrays))
    return cached_array(f"{name}-{digest}", lambda: function(*arrays))
