"""Tells what each file is from its content."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from ingest.files import InputError, InputFile, files_in
from ingest.ledger import Source
from ingest.readers import alerts, am_query, m3, page_text, station_page
from ingest.readers.common.delimited import header_candidates
from ingest.readers.common.fcc_layouts import LAYOUTS, OPTIONAL_KINDS, Layout, LmsColumns, layouts_with
from ingest.readers.common.fcc_tables import header_of, looks_like, positions
from ingest.readers.formats import FORMATS

_HEADERS = {kind: known.header for kind, known in FORMATS.items() if known.header}
_MAY_REPEAT = {kind for kind, known in FORMATS.items() if known.may_repeat}
_FCC_TABLE_NAMES = {layout.table for layout in LAYOUTS.values()}
_OPTIONAL_TABLES = {LAYOUTS[kind].table for kind in OPTIONAL_KINDS}
_DOCUMENT_SUFFIXES = (".md", ".pdf", ".docx", ".png", ".toml", ".sql", ".duckdb", ".parquet", "manifest.json")


@dataclass(frozen=True)
class Found:
    """The files to read by name, in the order given; and the layouts that the FCC's tables were known by."""

    sources: Mapping[str, Source]
    layouts: Mapping[str, Layout]
    warnings: tuple[str, ...]


class _Verdict(NamedTuple):
    kind: str | None
    warning: str | None = None


def _refuse_non_data(file: InputFile) -> None:
    if file.is_empty_zip:
        raise InputError(f"{file}: the zip is empty")
    if not file.head:
        raise InputError(f"{file}: the file is empty")
    if re.match(r"\s*<(!doctype html|html|head|body|\?xml)", file.head[0], re.IGNORECASE):
        raise InputError(f"{file}: is a web page, probably a server's error message, and not data")
    if file.name.lower().endswith(".zip"):
        raise InputError(f"{file}: the zip is corrupt, or is inside another zip")


def _headed_kind(file: InputFile) -> str | None:
    candidates = header_candidates(file)
    for kind, columns in _HEADERS.items():
        if any(names >= set(columns) for names in candidates):
            return kind
    # A table that was meant as input must not be passed over for a slip in its header.
    shares = [
        (len(names & set(columns)) / len(columns), kind, names)
        for kind, columns in _HEADERS.items()
        for names in candidates
    ]
    share, kind, names = max(shares, key=lambda found: found[0], default=(0, "", set()))
    if share > 0.55:
        missing = ", ".join(column for column in _HEADERS[kind] if column not in names)
        raise InputError(f"{file}: looks like a table of kind {kind}, but its header lacks {missing}")
    return None


def _named_fcc_kind(file: InputFile, layouts: dict[str, Layout]) -> _Verdict:
    header = header_of(file)
    kind = f"{'lms' if header else 'cdbs'}_{file.stem}"
    if kind not in layouts:
        kind = f"{'cdbs' if header else 'lms'}_{file.stem}"
        if header and file.stem == "application":
            return _Verdict(None)
    if missing := positions(layouts[kind], header)[1]:
        complaint = f"{file}: no column for {', '.join(missing)} among {', '.join(filter(None, header or ['no header']))}"
        advice = f"name the right ones under [lms_columns.{file.stem}] in the settings"
        if kind not in OPTIONAL_KINDS:
            raise InputError(f"{complaint}; {advice}")
        return _Verdict(None, f"{complaint}; going on without this table; {advice}")
    return _Verdict(kind)


def _kind_by_content(file: InputFile, layouts: dict[str, Layout], named: set[str]) -> str | None:
    if file.head and alerts.is_pep_json(file):
        return "pep_json"
    if m3.is_m3(file):
        return "m3"
    unnamed = (kind for kind, layout in layouts.items() if layout.table not in named - {file.stem})
    return next((kind for kind in unnamed if looks_like(file, layouts[kind])), None) or _headed_kind(file)


def _has_no_rows(file: InputFile) -> bool:
    return file.is_empty_zip or not file.head or (len(file.head) == 1 and header_of(file) is not None)


def _verdict_on(file: InputFile, layouts: dict[str, Layout], named: set[str]) -> _Verdict:
    """`named` holds the FCC's table names that this file or those beside it go by."""
    if file.sheet is not None:
        return _Verdict(_headed_kind(file))
    if station_page.is_page_collection(file):
        return _Verdict("station_pages")
    if page_text.is_station_page(file):
        return _Verdict("station_page")
    if file.stem in _OPTIONAL_TABLES and _has_no_rows(file):
        return _Verdict(None, f"{file}: is empty; going on without this table")
    if am_query.is_am_query(file):
        return _Verdict("am_query_2020" if am_query.is_old_layout(file) else "am_query")
    is_other_fcc_table = bool(named) and file.name.lower().endswith(".dat") and file.stem not in named
    if not is_other_fcc_table:
        _refuse_non_data(file)
    if file.stem in named and not file.name.lower().endswith(".csv"):
        return _named_fcc_kind(file, layouts)
    if is_other_fcc_table and file.member:
        return _Verdict(None)
    return _Verdict(_kind_by_content(file, layouts, named))


def _with_source(
    sources: dict[str, Source], file: InputFile, kind: str
) -> tuple[dict[str, Source], list[str]]:
    """The sources with this file under a name of its own, and a warning of any that it replaces."""
    kept, warnings = dict(sources), list[str]()
    for name, source in sources.items():
        if str(source.file) == str(file):
            return kept, warnings
        if source.kind == kind and kind not in _MAY_REPEAT:
            warnings.append(f"{source.file}: passed over for {file}, which holds the same table")
            del kept[name]
    name = file.name
    while name in kept:
        name = f"{file.container.path.resolve().parent.name}/{name}"
    return kept | {name: Source(replace(file, name=name), kind)}, warnings


def find_sources(paths: Sequence[Path], lms_columns: LmsColumns | None = None) -> Found:
    """Recognise every file under the paths, without reading any through."""
    layouts = layouts_with(lms_columns or {})
    sources: dict[str, Source] = {}
    warnings: list[str] = []
    for path in paths:
        files = files_in(path)
        named = {file.stem for file in files} & _FCC_TABLE_NAMES
        data = [f for f in files if len(files) == 1 or not f.name.lower().endswith(_DOCUMENT_SUFFIXES)]
        verdicts = [_verdict_on(file, layouts, named) for file in data]
        warnings += [verdict.warning for verdict in verdicts if verdict.warning]
        for file, verdict in zip(data, verdicts, strict=True):
            if verdict.kind:
                sources, replaced = _with_source(sources, file, verdict.kind)
                warnings += replaced
            elif not (verdict.warning or (named and file.name.lower().endswith(".dat"))):
                warnings.append(f"{file}: not a layout that daytimer reads; passed over")
        if not named and not any(verdict.kind for verdict in verdicts):
            raise InputError(f"{path}: holds nothing that daytimer reads; docs/inputs.md lists the layouts")
    return Found(sources, layouts, tuple(warnings))
