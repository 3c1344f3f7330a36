"""Hashes that tell whether a result would come out the same again."""

import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from am_engine import Case, Scenario
from am_study.settings import UserSettings
from ingest.download.snapshots import downloaded_at
from ingest.recognise import Found
from warehouse.layout import SQL_FOLDER

_HALF_LENGTH = 32


def digest(*parts: object) -> str:
    """A hash of some values, by their `repr`."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def code_digest() -> str:
    """Of all the code and shipped data that results depend on."""
    specs = [
        find_spec(package) for package in ("am_engine", "data_contracts", "ingest", "warehouse", "am_study")
    ]
    folders = [SQL_FOLDER, *(Path(spec.origin).parent for spec in specs if spec and spec.origin)]
    files = [
        p
        for folder in folders
        for p in sorted(folder.rglob("*"))
        if p.is_file() and "__pycache__" not in p.parts
    ]
    return digest([hashlib.sha256(path.read_bytes()).hexdigest() for path in files])


def _files_digest(found: Found, settings: UserSettings) -> str:
    # A source's date comes from its name, its content, or when it was downloaded.
    containers = {name: source.file.container for name, source in found.sources.items()}
    files = [(name, each.sha256, downloaded_at(each)) for name, each in containers.items()]
    return digest(files, settings.lms_columns, code_digest())


def run_fingerprint(
    inputs: Found | str,
    rules: Sequence[Scenario | Case],
    frequencies_khz: Sequence[int],
    settings: UserSettings,
) -> str:
    """A hash of everything that a run's tables depend on.

    Its first half covers the input files, and its second half the study. For a study of stored inputs, whose files
    may be gone, `inputs` is the fingerprint of the run that stored them.
    """
    of_files = inputs if isinstance(inputs, str) else _files_digest(inputs, settings)
    leading = [rule.name for rule in rules if isinstance(rule, Case)][:1]
    of_study = digest(
        sorted(rule.model_dump_json() for rule in rules),
        leading,
        sorted(set(frequencies_khz)),
        settings.service.model_dump_json(),
        settings.conductivity.model_dump_json(),
        code_digest(),
    )
    return of_files[:_HALF_LENGTH] + of_study[:_HALF_LENGTH]
