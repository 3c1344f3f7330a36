"""Tells what each file is from its content, and hands it to its reader."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from ingest import alerts, am_query, antenna_table, census, curve_table, m3, station_table
from ingest.cdbs import read_cdbs
from ingest.delimited import header_candidates
from ingest.fcc_layouts import LAYOUTS, OPTIONAL_KINDS, Layout
from ingest.fcc_tables import Database, header_of, looks_like, positions
from ingest.files import InputError, InputFile, files_in
from ingest.intake import Intake, Source
from ingest.lms import read_lms

Reader = Callable[[InputFile, Intake], None]
LmsColumns = Mapping[str, Mapping[str, str]]

_HEADED: dict[str, tuple[Sequence[str], Reader]] = {
    "station_table": (station_table.COLUMNS, station_table.read_station_table),
    "antenna_table": (antenna_table.TOWER_COLUMNS, antenna_table.read_towers),
    "augmentation_table": (antenna_table.AUGMENTATION_COLUMNS, antenna_table.read_augmentations),
    "curve_table": (curve_table.COLUMNS, curve_table.read_curve_table),
    "pep_table": (alerts.PEP_COLUMNS, alerts.read_pep_table),
    "monitor_table": (alerts.MONITOR_COLUMNS, alerts.read_monitor_table),
    "census_counties": (census.COUNTY_COLUMNS, census.read_counties),
    "census_block_groups": (census.BLOCK_GROUP_COLUMNS, census.read_block_groups),
}
_READERS: dict[str, Reader] = {kind: reader for kind, (_, reader) in _HEADED.items()} | {
    "am_query": am_query.read_am_query,
    "am_query_2020": am_query.read_am_query,
    "m3": m3.read_m3,
    "pep_json": alerts.read_pep_json,
}
_MAY_REPEAT = ("station_table", "antenna_table", "augmentation_table", "am_query", "am_query_2020")
_FCC_TABLE_NAMES = {layout.table for layout in LAYOUTS.values()}
_DOCUMENT_SUFFIXES = (".md", ".pdf", ".docx", ".png", ".toml", ".sql", ".duckdb", ".parquet", "manifest.json")


def _layouts(lms_columns: LmsColumns) -> dict[str, Layout]:
    return LAYOUTS | {
        f"lms_{table}": LAYOUTS[f"lms_{table}"].with_headers(names) for table, names in lms_columns.items()
    }


def _refuse_non_data(file: InputFile) -> None:
    if not file.head:
        raise InputError(f"{file}: the file is empty")
    if re.match(r"\s*<(!doctype html|html|head|body|\?xml)", file.head[0], re.IGNORECASE):
        raise InputError(f"{file}: is a web page, probably a server's error message, and not data")
    if file.name.lower().endswith(".zip"):
        raise InputError(f"{file}: the zip is corrupt, or is inside another zip")


def _headed_kind(file: InputFile) -> str | None:
    candidates = header_candidates(file)
    for kind, (columns, _) in _HEADED.items():
        if any(names >= set(columns) for names in candidates):
            return kind
    # A table that was meant as input must not be passed over for a slip in its header.
    shares = [
        (len(names & set(c)) / len(c), kind, names)
        for kind, (c, _) in _HEADED.items()
        for names in candidates
    ]
    share, kind, names = max(shares, key=lambda found: found[0], default=(0, "", set()))
    if share > 0.55:
        missing = ", ".join(column for column in _HEADED[kind][0] if column not in names)
        raise InputError(f"{file}: looks like a table of kind {kind}, but its header lacks {missing}")
    return None


def _named_fcc_kind(file: InputFile, layouts: dict[str, Layout], intake: Intake) -> str | None:
    header = header_of(file)
    kind = f"{'lms' if header else 'cdbs'}_{file.stem}"
    if kind not in layouts:
        kind = f"{'cdbs' if header else 'lms'}_{file.stem}"
        if header and file.stem == "application":
            return None
    if missing := positions(layouts[kind], header)[1]:
        complaint = f"{file}: no column for {', '.join(missing)} among {', '.join(filter(None, header or ['no header']))}"
        advice = f"name the right ones under [lms_columns.{file.stem}] in the settings"
        if kind not in OPTIONAL_KINDS:
            raise InputError(f"{complaint}; {advice}")
        intake.warnings.append(f"{complaint}; going on without this table; {advice}")
        return None
    return kind


def _kind_of(file: InputFile, layouts: dict[str, Layout], intake: Intake, named: set[str]) -> str | None:
    if file.sheet is not None:
        return _headed_kind(file)
    if am_query.is_am_query(file):
        return "am_query_2020" if am_query.is_old_layout(file) else "am_query"
    is_other_fcc_table = bool(named) and file.name.lower().endswith(".dat") and file.stem not in named
    if not is_other_fcc_table:
        _refuse_non_data(file)
    if file.stem in named and not file.name.lower().endswith(".csv"):
        return _named_fcc_kind(file, layouts, intake)
    if is_other_fcc_table and file.member:
        return None
    if file.head and alerts.is_pep_json(file):
        return "pep_json"
    if m3.is_m3(file):
        return "m3"
    unnamed = (kind for kind, layout in layouts.items() if layout.table not in named - {file.stem})
    return next((kind for kind in unnamed if looks_like(file, layouts[kind])), None) or _headed_kind(file)


def _add_source(intake: Intake, file: InputFile, kind: str) -> None:
    for name, source in list(intake.sources.items()):
        if str(source.file) == str(file):
            return
        if source.kind == kind and kind not in _MAY_REPEAT:
            intake.warnings.append(f"{source.file}: passed over for {file}, which holds the same table")
            del intake.sources[name]
    name = file.name
    while name in intake.sources:
        name = f"{file.container.path.resolve().parent.name}/{name}"
    intake.sources[name] = Source(replace(file, name=name), kind)


def find_sources(paths: Sequence[Path], lms_columns: LmsColumns | None = None) -> Intake:
    """Recognise every file under the paths, without reading any through."""
    intake, layouts = Intake(), _layouts(lms_columns or {})
    for path in paths:
        files = files_in(path)
        named = {file.stem for file in files} & _FCC_TABLE_NAMES
        data = [f for f in files if len(files) == 1 or not f.name.lower().endswith(_DOCUMENT_SUFFIXES)]
        kinds = [(file, _kind_of(file, layouts, intake, named)) for file in data]
        for file, kind in kinds:
            if kind:
                _add_source(intake, file, kind)
            elif not (named and file.name.lower().endswith(".dat")):
                intake.warnings.append(f"{file}: not a layout that daytimer reads; passed over")
        if not named and not any(kind for _, kind in kinds):
            raise InputError(f"{path}: holds nothing that daytimer reads; docs/inputs.md lists the layouts")
    return intake


def read_all(intake: Intake, lms_columns: LmsColumns | None = None) -> None:
    layouts = _layouts(lms_columns or {})
    read_cdbs(Database(intake, layouts, "cdbs_"))
    read_cdbs(Database(intake, layouts, "lms_gis_"))
    read_lms(Database(intake, layouts, "lms_"))
    for source in intake.sources.values():
        if source.kind in _READERS:
            _READERS[source.kind](source.file, intake)
            if not source.rows_read:
                raise InputError(f"{source.file}: has a header and no rows")
