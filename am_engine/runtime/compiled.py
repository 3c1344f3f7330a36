"""The decorators that compile the engine's hot loops with numba.

Python calls a `@kernel`. Compiled code calls a `@leaf`, which is inlined, or a `@routine`, which is not. A leaf that
Python never calls is an `@inner_leaf`, which compiles in a fraction of the time. Routines get no such shortcut,
because the reception loop ran a third slower with it.

This is the only module that uses an undocumented numba option, `_nrt=False`. Without it, every helper counts
references to its arrays, threads contend for the counts, and a national run takes about twice as long.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from am_engine.runtime.disk_cache import cache_folder

Array = NDArray[Any]
Constant = TypeVar("Constant", bool, int)
Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that releases the GIL, so that threads can study channels in parallel."""
    # Numba reads this setting when it decorates a function. Restore it so that the user's functions are unaffected.
    config: Any = numba.config
    previous_folder = config.CACHE_DIR
    config.CACHE_DIR = str(cache_folder())
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function))
    finally:
        config.CACHE_DIR = previous_folder


def leaf(function: Function) -> Function:
    """Compile a helper that allocates no memory and is inlined into each caller."""
    return kernel(function, _nrt=False, forceinline=True)


def routine(function: Function) -> Function:
    """Compile a helper that allocates no memory but is too large to inline. The caller allocates its output arrays."""
    return kernel(function, _nrt=False)


def inner_leaf(function: Function) -> Function:
    """Like `leaf`, but without the wrappers for calling it from Python, which are large if it takes many arrays."""
    return cast(Function, register_jitable(error_model="numpy", _nrt=False, forceinline=True)(function))


def variable(constant: Constant) -> Constant:
    """Wrap a constant as a NumPy scalar, so that numba does not compile a callee again for each literal value."""
    return cast(Constant, np.array(constant)[()])
