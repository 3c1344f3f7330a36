"""Declares every table and column once. The DDL, comments, checks and data dictionary are generated from here."""

import lazy_loader

# Great Expectations takes seconds to load, and most commands never need it.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
