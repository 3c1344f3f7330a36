"""Loads kept machine code without first setting up numba's compiler, which saves about a tenth of `daytimer try`."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.extending import is_jitted

# This reaches into numba, so a version that it has not been tried with loads in numba's own way.
IS_TRIED = numba.__version__.startswith("0.68.")


class _QuickCache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Kept code needs only the allocator. On a miss, the compiler sets itself up.
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def keep_machine_code(dispatcher: Any, function: Callable[..., Any]) -> None:
    """What `cache=True` does."""
    if IS_TRIED:
        dispatcher._cache = _QuickCache(function)
    elif is_jitted(dispatcher):
        dispatcher.enable_caching()
