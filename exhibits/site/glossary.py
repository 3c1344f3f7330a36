"""The glossary, which the site and the manual share."""

import tomllib
from pathlib import Path


def glossary() -> dict[str, dict[str, str]]:
    """Return the definitions by section and term, in the order that they are shown."""
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
