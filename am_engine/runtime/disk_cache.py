"""The folder that keeps machine code and slow arrays between processes. Nothing is read from it unverified."""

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
_MACHINE_CODE = "*/*.nb[ic]"
# This file shows that daytimer made a folder, and its date shows when the folder was last used.
_MARKER = "made-by-daytimer"
_UNUSED_S = 30 * 86_400
_WORTH_CACHING = 100_000
_opened_s: dict[Path, float] = {}
_temporary: set[Path] = set()


def digest_of(*parts: bytes) -> str:
    """For a name that changes with what its contents are made from."""
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def _engine_digest() -> str:
    # Numba notices an edit to a function's own file, but not to a callee, a constant or a table that it took in.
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
    """Empty and remove one of our folders. Any other file in it stays, and so does the folder."""
    arrays = [path for path in folder.glob("*.npy") if _checksum_file(path).exists()]
    for path in [*folder.glob(_MACHINE_CODE), *arrays]:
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
            # The marker holds its folder's name, so a copy that the user made is not taken for ours.
            if other == folder or other.is_symlink() or marker.read_bytes() != os.fsencode(other.name):
                continue
            if other.name.startswith(f"{install}-") or time.time() - marker.stat().st_mtime > _UNUSED_S:
                _remove_own_files(other)


def _lasting_folder() -> Path:
    """Raises OSError if it cannot be written, or cannot be rid of a bad file."""
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("daytimer")).absolute()
    install = digest_of(os.fsencode(_ENGINE), os.fsencode(sys.prefix))[:8]
    folder = root / f"{install}-{_engine_digest()}"
    folder.mkdir(parents=True, exist_ok=True)
    # This also tests that the folder can be written. A temporary file would be retried for minutes on Windows.
    (folder / _MARKER).write_bytes(os.fsencode(folder.name))
    _remove_outdated(folder, install)
    for path in folder.glob(_MACHINE_CODE):
        if not _is_intact(path):
            path.unlink(missing_ok=True)
    return folder


@cache
def cache_folder() -> Path:
    """This engine's own folder; or, where none can be written, one that ends with the process."""
    try:
        folder = _lasting_folder()
    except OSError as error:
        folder = Path(tempfile.mkdtemp(prefix="daytimer-"))
        _temporary.add(folder)
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        print(
            f"warning: {error.filename}: {error.strerror}, so the engine is compiled afresh for each command. "
            "To keep it, set NUMBA_CACHE_DIR to a folder that you can write in.",
            file=sys.stderr,
        )
    _opened_s[folder] = time.time()
    atexit.register(seal_machine_code)
    return folder


def seal_machine_code() -> None:
    """Give a checksum to what numba has written since this process began. What a killed one leaves is compiled again."""
    for folder, since_s in _opened_s.items():
        for path in folder.glob(_MACHINE_CODE):
            with suppress(OSError):
                if path.stat().st_mtime >= since_s and not _is_intact(path):
                    _checksum_file(path).write_bytes(_checksum(path))


def is_lasting() -> bool:
    return cache_folder() not in _temporary


def has_machine_code() -> bool:
    return any(cache_folder().glob(_MACHINE_CODE))


def _save(path: Path, array: NDArray[Any]) -> None:
    handle, draft = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            np.save(file, array)
        _checksum_file(path).write_bytes(_checksum(Path(draft)))
        Path(draft).replace(path)
    finally:
        Path(draft).unlink(missing_ok=True)


def cached_array(name: str, make: Callable[[], NDArray[Any]]) -> NDArray[Any]:
    """`name` must change with any input from outside the engine. A damaged or unwritable copy only costs time."""
    path = cache_folder() / f"{name}.npy"
    if _is_intact(path):
        with suppress(OSError):
            return np.asarray(np.load(path, mmap_mode="c"))
    array = make()
    with suppress(OSError):
        _save(path, array)
    return array


def cached_if_large(name: str, function: Callable[..., NDArray[Any]], *arrays: NDArray[Any]) -> NDArray[Any]:
    """`function(*arrays)`, which is cached if the first array is long enough to be worth a file."""
    if len(arrays[0]) < _WORTH_CACHING:
        return function(*arrays)
    digest = digest_of(*(array.tobytes() for array in arrays))
    return cached_array(f"{name}-{digest}", lambda: function(*arrays))
