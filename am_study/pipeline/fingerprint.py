"""Computes the hashes that show whether a result needs to be recalculated."""

import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from am_engine import Case, Scenario
from am_study.settings import UserSettings
from ingest.download.snapshots import downloaded_at
from ingest.recognize import RecognizedSources
from warehouse.layout import SQL_FOLDER

_HALF_LENGTH = 32


def digest(*parts: object) -> str:
    """Hash some values by their `repr`."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@cache
def code_digest() -> str:
    """Hash all of the code and built-in data that results depend on."""
    specs = [
        find_spec(package) for package in ("am_engine", "data_contracts", "ingest", "warehouse", "am_study")
    ]
    folders = [SQL_FOLDER, *(Path(spec.origin).parent for spec in specs if spec and spec.origin)]
    files = [
        file
        for folder in folders
        for file in sorted(folder.rglob("*"))
        if file.is_file() and "__pycache__" not in file.parts
    ]
    return digest([hashlib.sha256(path.read_bytes()).hexdigest() for path in files])


def _files_digest(source_files: RecognizedSources, settings: UserSettings) -> str:
    # A source's date comes from its name, its content, or when it was downloaded.
    containers = {name: source.file.container for name, source in source_files.sources.items()}
    files = [(name, container.sha256, downloaded_at(container)) for name, container in containers.items()]
    return digest(files, settings.lms_columns, code_digest())


def run_fingerprint(
    inputs: RecognizedSources | str,
    rules: Sequence[Scenario | Case],
    frequencies_khz: Sequence[int],
    settings: UserSettings,
) -> str:
    """Return a hash of everything that a run's tables depend on.

    The first half covers the input files, and the second half covers the study. For stored inputs, whose files
    may no longer exist, `inputs` is the fingerprint of the run that stored them.
    """
    files_hash = inputs if isinstance(inputs, str) else _files_digest(inputs, settings)
    primary_case = [rule.name for rule in rules if isinstance(rule, Case)][:1]
    study_hash = digest(
        sorted(rule.model_dump_json() for rule in rules),
        primary_case,
        sorted(set(frequencies_khz)),
        settings.service.model_dump_json(),
        settings.conductivity.model_dump_json(),
        code_digest(),
    )
    return files_hash[:_HALF_LENGTH] + study_hash[:_HALF_LENGTH]
