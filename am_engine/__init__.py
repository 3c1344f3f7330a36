"""AM allocation physics and rules: frozen dataclasses in, polars frames out. No network, no database.

Each name is loaded on first use, so that reading a scenario does not wait for numba and SciPy.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
