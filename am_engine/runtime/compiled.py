"""The decorators that compile the engine's hot loops."""

import functools
from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import typeof_impl
from numpy.typing import NDArray

from am_engine.runtime.disk_cache import cache_folder
from am_engine.runtime.quick_load import keep_machine_code

Array = NDArray[Any]
Constant = TypeVar("Constant", bool, int)
Function = TypeVar("Function", bound=Callable[..., Any])


def _compile(function: Function, **options: Any) -> Function:
    config: Any = numba.config
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(**options)(function)
    usual, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
    try:
        keep_machine_code(dispatcher, function)
        return cast(Function, dispatcher)
    finally:
        config.CACHE_DIR = usual


class _Helper:
    """A function that compiled callers take in whole. Its entry from Python, slow to compile, is made only if used."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        functools.update_wrapper(self, function)
        self.for_compiled_code = _compile(function, no_cpython_wrapper=True, **options)
        # Machine code is kept by the function's name, so the entry needs another.
        entry = FunctionType(function.__code__, function.__globals__, None, function.__defaults__)
        entry.__qualname__ = f"{function.__qualname__}_entry"
        self._for_python = _compile(entry, **options)

    def __call__(self, *arguments: Any) -> Any:
        return self._for_python(*arguments)


@typeof_impl.register(_Helper)
def _type_of_helper(helper: _Helper, _context: object) -> Any:
    return numba.typeof(helper.for_compiled_code)


def variable(constant: Constant) -> Constant:
    """The same value for compiled code, which would otherwise compile a callee afresh for each constant given to it."""
    return cast(Constant, np.array(constant)[()])


def kernel(function: Function) -> Function:
    """Compile a loop that releases the GIL, so that threads can study channels side by side."""
    return _compile(function)


def leaf(function: Function) -> Function:
    """Compile a helper that allocates nothing; without reference counts, threads do not contend in it."""
    return cast(Function, _Helper(function, _nrt=False, forceinline=True))


def routine(function: Function) -> Function:
    """A `leaf` too large to be worth copying into each caller.

    Counting references to a large bundle of arrays is slow to compile. So a loop that takes one is a routine, and
    its caller makes the arrays that it fills.
    """
    return cast(Function, _Helper(function, _nrt=False))
