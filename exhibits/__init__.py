"""Documents, maps and workbooks for filing, drawn from the warehouse alone."""

import lazy_loader

# These draw, and Matplotlib is slow to load.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
