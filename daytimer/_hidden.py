"""Our top-level packages have common names, so a user's own can come first on the import path."""

import sys
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("am_engine", "am_study", "data_contracts", "exhibits", "flows", "ingest", "warehouse")


def _found_at(name: str) -> Path | None:
    """The file or folder that `import name` gives, or gave, without running it."""
    if module := sys.modules.get(name):
        file, folders = getattr(module, "__file__", None), getattr(module, "__path__", None)
    elif spec := find_spec(name):
        file, folders = spec.origin, spec.submodule_search_locations
    else:
        return None
    place = next(iter(folders or ()), file)
    return Path(place) if place else None


def refuse_hidden_packages() -> None:
    """Raise an `ImportError` of one line if any of ours is hidden. Ours are installed side by side."""
    installed = Path(__file__).parents[1]
    for name in PACKAGES:
        found = _found_at(name)
        if found and found.resolve() != (installed / name).resolve():
            raise ImportError(
                f"{found.absolute()} hides daytimer's own `{name}` package; rename it, or keep it off the import path",
                name=name,
                path=str(found),
            )
