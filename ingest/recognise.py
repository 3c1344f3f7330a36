"""Tells what each file is from its content."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ingest.files import InputError, InputFile, files_in
from ingest.ledger import Source
from ingest.readers import alerts, am_query, m3, page_text, station_page
from ingest.readers.common.delimited import Header, header_candidates
from ingest.readers.common.fcc_layouts import LAYOUTS, OPTIONAL_KINDS, Layout, LmsColumns, layouts_with
from ingest.readers.common.fcc_tables import header_of, looks_like, positions
from ingest.readers.common.lookalikes import is_misspelt_header
from ingest.readers.formats import FORMATS

_HEADERS = {kind: known.header for kind, known in FORMATS.items() if known.header}
_MAY_REPEAT = {kind for kind, known in FORMATS.items() if known.may_repeat}
_FCC_TABLE_NAMES = {layout.table for layout in LAYOUTS.values()}
_OPTIONAL_TABLES = {LAYOUTS[kind].table for kind in OPTIONAL_KINDS}
_NEAR = 0.55
ONE_SHEET = "keep what is meant on one sheet, and delete or hide the other"
_NOT_READ = "not a layout that daytimer reads, so it is passed over"
_HIDDEN = "the sheet is hidden, so it is passed over"
_DOCUMENT_SUFFIXES = (".md", ".pdf", ".docx", ".png", ".toml", ".sql", ".duckdb", ".parquet", "manifest.json")


@dataclass(frozen=True)
class Found:
    """The files to read by name, in the order given; and the layouts that the FCC's tables were known by."""

    sources: Mapping[str, Source]
    layouts: Mapping[str, Layout]
    warnings: tuple[str, ...]
    unknown_headers: tuple[str, ...] = ()  # the warnings about FCC tables that were skipped for their headers


class _Verdict(NamedTuple):
    kind: str | None
    warning: str | None = None
    why: str | None = None  # it was passed over, for when nothing else is read either
    has_unknown_header: bool = False


def _passed_over(file: InputFile, why: str) -> _Verdict:
    return _Verdict(None, f"{file}: {_NOT_READ}: {why}", why)


def _refuse_non_data(file: InputFile) -> None:
    if file.is_empty_zip:
        raise InputError(f"{file}: the zip is empty")
    if not file.head:
        raise InputError(f"{file}: the file is empty")
    if re.match(r"\s*<(!doctype html|html|head|body|\?xml)", file.head[0], re.IGNORECASE):
        raise InputError(f"{file}: is a web page, probably a server's error message, and not data")
    if file.name.lower().endswith(".zip"):
        raise InputError(f"{file}: the zip is corrupt")


class _Likeness(NamedTuple):
    """How near a row comes to being the header of a kind of table."""

    share: float
    columns_found: int
    kind: str
    header: Header


def _likenesses(file: InputFile) -> Iterator[_Likeness]:
    for header in header_candidates(file):
        for kind, headings in _HEADERS.items():
            found = headings.match(header.cells)
            share = sum(name in found for name in headings.required) / len(headings.required)
            yield _Likeness(share, len(found), kind, header)


def _headed_kind(file: InputFile) -> _Verdict:
    """The kind that the most headings fit, on the first row that is any kind's header."""
    best = None
    for _, on_a_row in groupby(_likenesses(file), lambda likeness: likeness.header.line):
        likenesses = list(on_a_row)
        # A station table that lacks a column is still one, though it would pass for a table of removals.
        if any(each.kind == "station_table" and each.share > _NEAR for each in likenesses):
            likenesses = [each for each in likenesses if each.kind != "removal_table"]
        here = max(likenesses, key=lambda each: (each.share == 1, each.share > _NEAR, each.columns_found))
        if here.share == 1:
            return _Verdict(here.kind)
        best = max(best or here, here, key=lambda likeness: likeness[:2])
    if best is None:
        return _Verdict(None)
    headings, cells = _HEADERS[best.kind if best.columns_found else "station_table"], best.header.cells
    # A table that was meant as input must not be passed over for a slip in its header.
    misspelt = (each for each in _HEADERS.values() if is_misspelt_header(each, cells))
    if meant := headings if best.share > _NEAR else next(misspelt, None):
        raise InputError.at(
            file,
            best.header.line,
            f"looks like {meant.title}, but its header lacks "
            f"{', '.join(meant.lacks(cells))}: {meant.found_and_needed(cells)}",
        )
    return _passed_over(file, headings.found_and_needed(cells))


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
        return _Verdict(None, f"{complaint}; going on without this table; {advice}", has_unknown_header=True)
    return _Verdict(kind)


def _kind_by_content(file: InputFile, layouts: dict[str, Layout], named: set[str]) -> _Verdict:
    if file.head and alerts.is_pep_json(file):
        return _Verdict("pep_json")
    if m3.is_m3(file):
        return _Verdict("m3")
    unnamed = (kind for kind, layout in layouts.items() if layout.table not in named - {file.stem})
    kind = next((kind for kind in unnamed if looks_like(file, layouts[kind])), None)
    return _Verdict(kind) if kind else _headed_kind(file)


def _am_query_kind(file: InputFile) -> _Verdict | None:
    if am_query.is_am_query(file):
        return _Verdict("am_query_2020" if am_query.is_old_layout(file) else "am_query")
    if am_query.has_lost_its_pipes(file):
        raise InputError(
            f"{file}: is AM Query text that has lost its pipes (|), so its fields cannot be told apart. Choose the "
            "output `Text file (pipe delimited)`, and save it with the browser's Save As, and not by copying"
        )
    return None


def _has_no_rows(file: InputFile) -> bool:
    return file.is_empty_zip or not file.head or (len(file.head) == 1 and header_of(file) is not None)


def _verdict_on(file: InputFile, layouts: dict[str, Layout], named: set[str]) -> _Verdict:
    """`named` holds the FCC's table names that this file or those beside it go by."""
    if file.sheet and file.sheet.is_hidden:
        return _Verdict(None, f"{file}: {_HIDDEN}", f"the sheet {file.sheet.title!r} is hidden; unhide it")
    if file.sheet:
        return _am_query_kind(file) or _headed_kind(file)
    if station_page.is_page_collection(file):
        return _Verdict("station_pages")
    if page_text.is_station_page(file):
        return _Verdict("station_page")
    if file.stem in _OPTIONAL_TABLES and _has_no_rows(file):
        return _Verdict(None, f"{file}: is empty; going on without this table")
    is_other_fcc_table = bool(named) and file.name.lower().endswith(".dat") and file.stem not in named
    if not (is_other_fcc_table or file.is_empty_zip) and (binary := file.binary_kind):
        if file.stem in named - _OPTIONAL_TABLES or file.name.lower().endswith(".zip"):
            raise InputError(f"{file}: is {binary}")
        return _passed_over(file, f"it is {binary}")
    if verdict := _am_query_kind(file):
        return verdict
    if not is_other_fcc_table:
        _refuse_non_data(file)
    if file.stem in named and not file.name.lower().endswith(".csv"):
        return _named_fcc_kind(file, layouts)
    if is_other_fcc_table and file.member:
        return _Verdict(None)
    return _kind_by_content(file, layouts, named)


def _with_source(
    sources: dict[str, Source], file: InputFile, kind: str
) -> tuple[dict[str, Source], list[str]]:
    """The sources with this file under a name of its own, and a warning of any that it replaces."""
    kept, warnings = dict(sources), list[str]()
    for name, source in sources.items():
        if str(source.file) == str(file):
            return kept, warnings
        if source.kind == kind and kind not in _MAY_REPEAT:
            if file.shares_workbook_with(source.file) and file.sheet_rows != source.file.sheet_rows:
                raise InputError(f"{source.file} and {file} hold the same table, and differ; {ONE_SHEET}")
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
    unknown_headers: list[str] = []
    for path in paths:
        files = files_in(path)
        named = {file.stem for file in files} & _FCC_TABLE_NAMES
        data = [f for f in files if len(files) == 1 or not f.name.lower().endswith(_DOCUMENT_SUFFIXES)]
        verdicts = [_verdict_on(file, layouts, named) for file in data]
        warnings += [verdict.warning for verdict in verdicts if verdict.warning]
        unknown_headers += [v.warning for v in verdicts if v.warning and v.has_unknown_header]
        for file, verdict in zip(data, verdicts, strict=True):
            if verdict.kind:
                sources, replaced = _with_source(sources, file, verdict.kind)
                warnings += replaced
            elif not (verdict.warning or (named and file.name.lower().endswith(".dat"))):
                warnings.append(f"{file}: {_NOT_READ}")
        if not named and not any(verdict.kind for verdict in verdicts):
            why = "; ".join([verdict.why for verdict in verdicts if verdict.why][:3])
            raise InputError(
                f"{path}: holds nothing that daytimer reads{why and ': '}{why}; docs/reference/inputs.md lists the layouts"
            )
    return Found(sources, layouts, tuple(warnings), tuple(unknown_headers))
