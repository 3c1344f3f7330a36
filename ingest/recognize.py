"""Identifies the format of each input file from its content."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ingest.files import InputError, InputFile, files_in
from ingest.ledger import Source
from ingest.readers import alerts, am_query, fm_query, m3, page_text, station_page
from ingest.readers.common.delimited import Header, header_candidates
from ingest.readers.common.fcc_layouts import LAYOUTS, OPTIONAL_KINDS, Layout, LmsColumns, layouts_with
from ingest.readers.common.fcc_tables import header_of, looks_like, positions
from ingest.readers.common.lookalikes import is_misspelt_header
from ingest.readers.formats import FORMATS

_HEADERS = {kind: file_format.header for kind, file_format in FORMATS.items() if file_format.header}
_MAY_REPEAT = {kind for kind, file_format in FORMATS.items() if file_format.may_repeat}
_FCC_TABLE_NAMES = {layout.table for layout in LAYOUTS.values()}
_OPTIONAL_TABLES = {LAYOUTS[kind].table for kind in OPTIONAL_KINDS}
# A header with more than this share of a table's required columns is assumed to be meant as that table.
_PARTIAL_MATCH = 0.55
SHEET_CONFLICT_ADVICE = "keep the correct values on one sheet, and delete or hide the other"
_NOT_READ = "skipped, because it is not a format that daytimer reads"
_HIDDEN = "skipped, because the sheet is hidden"
_DOCUMENT_SUFFIXES = (".md", ".pdf", ".docx", ".png", ".toml", ".sql", ".duckdb", ".parquet", "manifest.json")


@dataclass(frozen=True)
class RecognizedSources:
    """The files to read, keyed by name in the order given, and the layouts used to identify the FCC's tables."""

    sources: Mapping[str, Source]
    layouts: Mapping[str, Layout]
    warnings: tuple[str, ...]
    unknown_headers: tuple[str, ...] = ()  # Warnings about FCC tables skipped for unrecognized headers.


class _Identification(NamedTuple):
    """The result of identifying one file. `kind` is None if the file is skipped."""

    kind: str | None
    warning: str | None = None
    skip_reason: str | None = None  # Shown in the error if every file is skipped.
    has_unknown_header: bool = False


def _skipped(file: InputFile, skip_reason: str) -> _Identification:
    return _Identification(None, f"{file}: {_NOT_READ}: {skip_reason}", skip_reason)


def _check_is_data(file: InputFile) -> None:
    if file.is_empty_zip:
        raise InputError(f"{file}: the zip is empty")
    if not file.head:
        raise InputError(f"{file}: the file is empty")
    if re.match(r"\s*<(!doctype html|html|head|body|\?xml)", file.head[0], re.IGNORECASE):
        raise InputError(f"{file}: is a web page rather than data, probably an error page from a server")
    if file.name.lower().endswith(".zip"):
        raise InputError(f"{file}: the zip is corrupt")


class _HeaderMatch(NamedTuple):
    """How closely a row matches the header of one kind of table. `share` is the fraction of required columns found."""

    share: float
    columns_found: int
    kind: str
    header: Header


def _header_matches(file: InputFile) -> Iterator[_HeaderMatch]:
    for header in header_candidates(file):
        for kind, spec in _HEADERS.items():
            columns = spec.match(header.cells)
            # An FM table's other columns are all in a station table too.
            if kind == "fm_table" and not columns.keys() & {"erp_kw", "haat_m"}:
                continue
            share = sum(name in columns for name in spec.required) / len(spec.required)
            yield _HeaderMatch(share, len(columns), kind, header)


def _identify_by_header(file: InputFile) -> _Identification:
    """Identify a table from the first row that is a complete header, choosing the kind with the most matching columns."""
    best = None
    for _, row_matches in groupby(_header_matches(file), lambda match: match.header.line):
        matches = list(row_matches)
        # A table of stations with a missing column must not be mistaken for a table of removals.
        if any(
            match.kind in ("station_table", "fm_table") and match.share > _PARTIAL_MATCH for match in matches
        ):
            matches = [match for match in matches if match.kind != "removal_table"]
        row_best = max(
            matches, key=lambda match: (match.share == 1, match.share > _PARTIAL_MATCH, match.columns_found)
        )
        if row_best.share == 1:
            return _Identification(row_best.kind)
        best = max(best or row_best, row_best, key=lambda match: (match.share, match.columns_found))
    if best is None:
        return _Identification(None)
    closest = _HEADERS[best.kind if best.columns_found else "station_table"]
    cells = best.header.cells
    # A table that was meant as input must not be skipped because of a typo in its header.
    misspelled = (spec for spec in _HEADERS.values() if is_misspelt_header(spec, cells))
    intended = closest if best.share > _PARTIAL_MATCH else next(misspelled, None)
    if intended:
        raise InputError.at(
            file,
            best.header.line,
            f"looks like {intended.title}, but its header lacks "
            f"{', '.join(intended.missing_columns(cells))}: {intended.describe_columns(cells)}",
        )
    return _skipped(file, closest.describe_columns(cells))


def _identify_fcc_table(file: InputFile, layouts: dict[str, Layout]) -> _Identification:
    header = header_of(file)
    kind = f"{'lms' if header else 'cdbs'}_{file.stem}"
    if kind not in layouts:
        kind = f"{'cdbs' if header else 'lms'}_{file.stem}"
        # LMS has unrelated tables with these names.
        if header and file.stem in ("application", "call_sign_history"):
            return _Identification(None)
    if missing := positions(layouts[kind], header)[1]:
        message = f"{file}: no column for {', '.join(missing)} among {', '.join(filter(None, header or ['no header']))}"
        advice = f"specify the correct column names under [lms_columns.{file.stem}] in the settings"
        if kind not in OPTIONAL_KINDS:
            raise InputError(f"{message}; {advice}")
        return _Identification(
            None, f"{message}; continuing without this table; {advice}", has_unknown_header=True
        )
    return _Identification(kind)


def _identify_by_content(file: InputFile, layouts: dict[str, Layout], fcc_names: set[str]) -> _Identification:
    if file.head and alerts.is_pep_json(file):
        return _Identification("pep_json")
    if m3.is_m3(file):
        return _Identification("m3")
    unnamed = (kind for kind, layout in layouts.items() if layout.table not in fcc_names - {file.stem})
    kind = next((kind for kind in unnamed if looks_like(file, layouts[kind])), None)
    return _Identification(kind) if kind else _identify_by_header(file)


def _identify_query_text(file: InputFile) -> _Identification | None:
    """Identify the text of AM Query or FM Query. A file with rows from both takes its kind from the AM rows."""
    if am_query.is_am_query(file):
        return _Identification("am_query_2020" if am_query.is_old_layout(file) else "am_query")
    if fm_query.is_fm_query(file):
        return _Identification("fm_query")
    if am_query.is_missing_pipes(file) or fm_query.is_missing_pipes(file):
        title = "AM Query" if am_query.is_missing_pipes(file) else "FM Query"
        raise InputError(
            f"{file}: is {title} text without its pipe separators (|), so its fields cannot be split. In {title}, "
            "choose the output `Text file (pipe delimited)`, and use the browser's Save As instead of copy and paste"
        )
    return None


def _has_no_rows(file: InputFile) -> bool:
    return file.is_empty_zip or not file.head or (len(file.head) == 1 and header_of(file) is not None)


def _identify(file: InputFile, layouts: dict[str, Layout], fcc_names: set[str]) -> _Identification:
    """Identify one file. `fcc_names` is the set of FCC table names that this file or the files beside it use."""
    if file.sheet and file.sheet.is_hidden:
        return _Identification(
            None, f"{file}: {_HIDDEN}", f"the sheet {file.sheet.title!r} is hidden; unhide it"
        )
    if file.sheet:
        return _identify_query_text(file) or _identify_by_header(file)
    if station_page.is_page_collection(file):
        return _Identification("station_pages")
    if page_text.is_station_page(file):
        return _Identification("station_page")
    if file.stem in _OPTIONAL_TABLES and _has_no_rows(file):
        return _Identification(None, f"{file}: is empty; continuing without this table")
    is_other_fcc_table = bool(fcc_names) and file.name.lower().endswith(".dat") and file.stem not in fcc_names
    if not (is_other_fcc_table or file.is_empty_zip) and (binary := file.binary_kind):
        if file.stem in fcc_names - _OPTIONAL_TABLES or file.name.lower().endswith(".zip"):
            raise InputError(f"{file}: is {binary}")
        return _skipped(file, f"it is {binary}")
    if result := _identify_query_text(file):
        return result
    if not is_other_fcc_table:
        _check_is_data(file)
    if file.stem in fcc_names and not file.name.lower().endswith(".csv"):
        return _identify_fcc_table(file, layouts)
    if is_other_fcc_table and file.member:
        return _Identification(None)
    return _identify_by_content(file, layouts, fcc_names)


def _with_source(
    sources: dict[str, Source], file: InputFile, kind: str
) -> tuple[dict[str, Source], list[str]]:
    """Return the sources with this file added under a unique name, and a warning for each source that it replaces."""
    kept = dict(sources)
    warnings: list[str] = []
    for name, source in sources.items():
        if str(source.file) == str(file):
            return kept, warnings
        if source.kind == kind and kind not in _MAY_REPEAT:
            if file.shares_workbook_with(source.file) and file.sheet_rows != source.file.sheet_rows:
                raise InputError(
                    f"{source.file} and {file} contain the same table, but their values differ; {SHEET_CONFLICT_ADVICE}"
                )
            warnings.append(f"{source.file}: skipped, because {file} contains the same table")
            del kept[name]
    name = file.name
    while name in kept:
        name = f"{file.container.path.resolve().parent.name}/{name}"
    return kept | {name: Source(replace(file, name=name), kind)}, warnings


def find_sources(paths: Sequence[Path], lms_columns: LmsColumns | None = None) -> RecognizedSources:
    """Identify every file under the paths, without parsing any of them completely."""
    layouts = layouts_with(lms_columns or {})
    sources: dict[str, Source] = {}
    warnings: list[str] = []
    unknown_headers: list[str] = []
    for path in paths:
        files = files_in(path)
        fcc_names = {file.stem for file in files} & _FCC_TABLE_NAMES
        data_files = [f for f in files if len(files) == 1 or not f.name.lower().endswith(_DOCUMENT_SUFFIXES)]
        results = [_identify(file, layouts, fcc_names) for file in data_files]
        warnings += [result.warning for result in results if result.warning]
        unknown_headers += [v.warning for v in results if v.warning and v.has_unknown_header]
        for file, result in zip(data_files, results, strict=True):
            if result.kind:
                sources, replaced = _with_source(sources, file, result.kind)
                warnings += replaced
            elif not (result.warning or (fcc_names and file.name.lower().endswith(".dat"))):
                warnings.append(f"{file}: {_NOT_READ}")
        if not fcc_names and not any(result.kind for result in results):
            reasons = [result.skip_reason for result in results if result.skip_reason]
            details = f": {'; '.join(reasons[:3])}" if reasons else ""
            raise InputError(
                f"{path}: contains no data that daytimer can read{details}; "
                "docs/reference/inputs.md lists the supported formats"
            )
    return RecognizedSources(sources, layouts, tuple(warnings), tuple(unknown_headers))
