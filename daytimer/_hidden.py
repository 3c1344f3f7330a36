"""Detects a user's own package that shadows one of ours, since our top-level packages have common names."""

import sys
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("am_engine", "am_study", "data_contracts", "exhibits", "flows", "ingest", "warehouse")


def _location_of(name: str) -> Path | None:
    """Return the file or folder that `import name` resolves to, without importing it."""
    if module := sys.modules.get(name):
        file, folders = getattr(module, "__file__", None), getattr(module, "__path__", None)
    elif spec := find_spec(name):
        file, folders = spec.origin, spec.submodule_search_locations
    else:
        return None
    path = next(iter(folders or ()), file)
    return Path(path) if path else None


def refuse_hidden_packages() -> None:
    """Raise a one-line ImportError if any of our packages is shadowed. They are all installed in one folder."""
    installed = Path(__file__).parents[1]
    for name in PACKAGES:
        location = _location_of(name)
        if location and location.resolve() != (installed / name).resolve():
            raise ImportError(
                f"{location.absolute()} hides daytimer's own `{name}` package; rename it, or keep it off the import path",
                name=name,
                path=str(location),
            )
