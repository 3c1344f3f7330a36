"""Tells what each file is from its content, and hands it to its reader."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ingest import am_query, station_table
from ingest.delimited import header_candidates
from ingest.files import InputError, InputFile, files_in
from ingest.intake import Intake, Source

_HEADED_KINDS: dict[str, Sequence[str]] = {"station_table": station_table.COLUMNS}
_READERS: dict[str, Callable[[InputFile, Intake], None]] = {
    "station_table": station_table.read_station_table,
    "am_query": am_query.read_am_query,
    "am_query_2020": am_query.read_am_query,
}
_DOCUMENT_SUFFIXES = (".md", ".pdf", ".docx", ".png", ".toml", ".sql", ".duckdb", ".parquet")


def _headed_kind(file: InputFile) -> str | None:
    candidates = header_candidates(file)
    for kind, columns in _HEADED_KINDS.items():
        if any(names >= set(columns) for names in candidates):
            return kind
    # A table that was meant as input must not be passed over for a slip in its header.
    for kind, columns in _HEADED_KINDS.items():
        nearest = max(candidates, key=lambda names: len(names & set(columns)), default=set())
        if len(nearest & set(columns)) > len(columns) / 2:
            missing = ", ".join(column for column in columns if column not in nearest)
            raise InputError(f"{file}: looks like a {kind.replace('_', ' ')}, but its header lacks {missing}")
    return None


def kind_of(file: InputFile) -> str | None:
    """The file's layout, or None. An empty file and a web page are refused."""
    if not file.is_workbook:
        if re.match(
            rb"\s*(\xef\xbb\xbf)?\s*<(!doctype html|html|head|body)", file.first_bytes, re.IGNORECASE
        ) and (b"kHz |" not in file.first_bytes):
            raise InputError(f"{file}: is a web page, probably a server's error message, and not data")
        if not file.head:
            raise InputError(f"{file}: the file is empty")
        if am_query.is_am_query(file):
            return "am_query_2020" if am_query.is_old_layout(file) else "am_query"
        if file.name.lower().endswith(".zip"):
            raise InputError(f"{file}: the zip is corrupt: it does not start as a zip does")
    return _headed_kind(file)


def find_sources(paths: Sequence[Path]) -> Intake:
    """Recognise every file under the paths, without reading any through."""
    intake = Intake()
    for path in paths:
        files = files_in(path)
        recognised = 0
        for file in files:
            kind = (
                None if len(files) > 1 and file.name.lower().endswith(_DOCUMENT_SUFFIXES) else kind_of(file)
            )
            if kind is None:
                intake.warnings.append(f"{file}: not a layout that daytimer reads; passed over")
                continue
            recognised += 1
            if not any(str(source.file) == str(file) for source in intake.sources.values()):
                name = (
                    file.name
                    if file.name not in intake.sources
                    else f"{file.name} ({len(intake.sources) + 1})"
                )
                intake.sources[name] = Source(replace(file, name=name), kind)
        if not recognised:
            raise InputError(f"{path}: holds nothing that daytimer reads; docs/inputs.md lists the layouts")
    return intake


def read_all(intake: Intake) -> None:
    for source in intake.sources.values():
        _READERS[source.kind](source.file, intake)
        if not source.rows_read:
            raise InputError(f"{source.file}: has a header and no rows")
