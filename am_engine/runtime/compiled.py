"""The decorators that compile the engine's hot loops.

This is the one place that uses an option outside numba's manual, `_nrt=False`. Without it every helper counts references
to its arrays, threads contend over the counts, and the nation takes about twice as long.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from am_engine.runtime.disk_cache import cache_folder

Array = NDArray[Any]
Constant = TypeVar("Constant", bool, int)
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function, **options: Any) -> Function:
    """Compile a loop that releases the GIL, so that threads can study channels side by side."""
    # Numba takes its folder from this setting as it decorates; a caller's own functions keep theirs.
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    finally:
        config.CACHE_DIR = usual


def leaf(function: Function) -> Function:
    """Compile a helper that allocates nothing, and is copied into each caller."""
    return kernel(function, _nrt=False, forceinline=True)


def routine(function: Function) -> Function:
    """A `leaf` too large to be worth copying. Its caller makes the arrays that it fills."""
    return kernel(function, _nrt=False)


def variable(constant: Constant) -> Constant:
    """The same value for compiled code, which would otherwise compile a callee afresh for each constant given to it."""
    return cast(Constant, np.array(constant)[()])
