"""The commands, and what they print."""

import sys

import lazy_loader

from daytimer._hidden import refuse_hidden_packages

# The commands import our other packages as they load, so this cannot wait for `main`.
try:
    refuse_hidden_packages()
except ImportError as error:
    sys.exit(f"error: {error}")

# These need the engine or Matplotlib, which most commands do not.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
