"""The physics and rules of AM allocation.

The engine takes frozen dataclasses and returns polars frames. It uses no network and no database. Each name is
imported on first use, so that loading a scenario does not have to wait for numba and SciPy.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
