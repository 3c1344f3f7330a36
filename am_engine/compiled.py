"""The decorators that compile the engine's hot loops, and where their machine code is kept."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])


def _cache_folder() -> str:
    # Numba notices an edit to a function's own file but not to a callee's, so key on all of them.
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        source = path.read_bytes()
        if b"@leaf" in source or b"@kernel" in source or b"@routine" in source:
            digest.update(source)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("daytimer")
    return str(Path(root) / digest.hexdigest()[:16])


CACHE_FOLDER = _cache_folder()


def _compile(function: Function, **options: Any) -> Function:
    config: Any = numba.config
    options |= {"nogil": True, "cache": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    usual, config.CACHE_DIR = config.CACHE_DIR, CACHE_FOLDER
    try:
        return cast(Function, numba.njit(**options)(function))
    finally:
        config.CACHE_DIR = usual


def _helper(function: Function, **options: Any) -> Function:
    # A private helper is only ever called by compiled code, and its Python wrapper is slow to compile.
    return _compile(function, _nrt=False, no_cpython_wrapper=function.__name__.startswith("_"), **options)


def is_compiled() -> bool:
    """Whether an earlier run has left machine code behind."""
    return any(Path(CACHE_FOLDER).glob("*/*.nbc"))


def kernel(function: Function) -> Function:
    """Compile a loop that releases the GIL, so that threads can study channels side by side."""
    return _compile(function)


def leaf(function: Function) -> Function:
    """Compile a helper that allocates nothing; without reference counts, threads do not contend in it."""
    return _helper(function, forceinline=True)


def routine(function: Function) -> Function:
    """A `leaf` too large to be worth copying into each caller, which would only slow compiling."""
    return _helper(function)
