"""The Prefect flows, over the plain functions in `steps`. Prefect is slow to load, so each waits until it is used."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
