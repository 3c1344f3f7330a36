"""The commands, and what they print."""

import sys

from daytimer._hidden import refuse_hidden_packages

# The commands import our other packages as they load, so this cannot wait for `main`.
try:
    refuse_hidden_packages()
except ImportError as error:
    sys.exit(f"error: {error}")
