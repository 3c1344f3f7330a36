"""Hashes that tell whether a result would come out the same again."""

import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from am_engine import Case, Scenario
from flows.steps.settings import UserSettings
from ingest.download.snapshots import downloaded_at
from ingest.recognise import Found
from warehouse.layout import SQL_FOLDER


def digest(*parts: object) -> str:
    """A hash of some values, by their `repr`."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def code_digest() -> str:
    """Of all the code and shipped data that results depend on."""
    specs = [
        find_spec(package) for package in ("am_engine", "data_contracts", "ingest", "warehouse", "flows")
    ]
    folders = [SQL_FOLDER, *(Path(spec.origin).parent for spec in specs if spec and spec.origin)]
    files = [
        p
        for folder in folders
        for p in sorted(folder.rglob("*"))
        if p.is_file() and "__pycache__" not in p.parts
    ]
    return digest([hashlib.sha256(path.read_bytes()).hexdigest() for path in files])


def run_fingerprint(
    found: Found, rules: Sequence[Scenario | Case], frequencies_khz: Sequence[int], settings: UserSettings
) -> str:
    """Of all that a run's tables depend on."""
    # A source's date comes of its name, its content, or when it was downloaded.
    containers = {name: source.file.container for name, source in found.sources.items()}
    files = [(name, each.sha256, downloaded_at(each)) for name, each in containers.items()]
    return digest(
        files,
        rules,
        frequencies_khz,
        settings.lms_columns,
        settings.service,
        settings.conductivity,
        code_digest(),
    )
