"""Converts the reconciled tables to frames, and accounts for every input row."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from data_contracts.frames import Frames, frame_of
from data_contracts.inputs import INPUT_TABLES, SOURCES
from ingest.entry_points import missing_entry_point_warnings, station_of
from ingest.ledger import Ledger, Row
from ingest.parsed_input import ParsedInput
from ingest.reconcile.antennas import AttachedAntennas
from ingest.reconcile.dates import data_date


def _source_row(name: str, ledger: Ledger, rejected_lines: set[int], population: int) -> Row:
    source = ledger.sources[name]
    container = source.file.container
    rows_read = ledger.rows_read[name]
    not_rejected = rows_read - len(rejected_lines)
    used = len(ledger.used_lines[name] - rejected_lines) if name in ledger.used_lines else not_rejected
    iso_date, basis = data_date(source, population) or (None, None)
    return {
        "source": name,
        "kind": source.kind,
        "sha256": container.sha256,
        "size_bytes": container.path.stat().st_size,
        "file_date": container.modified,
        "rows_read": rows_read,
        "rows_used": used,
        "rows_rejected": len(rejected_lines),
        "rows_out_of_scope": not_rejected - used,
        "data_date": iso_date,
        "data_date_basis": basis,
    }


def _source_rows(ledger: Ledger, population: int) -> list[Row]:
    rejected_lines = defaultdict(set)
    for name, line in ledger.rejects:
        rejected_lines[name].add(line)
    return [_source_row(name, ledger, rejected_lines[name], population) for name in ledger.sources]


def _unused_row_warnings(unused: Sequence[Row], key: Sequence[str], ledger: Ledger) -> Iterator[str]:
    if unused:
        first = unused[0]
        yield (
            f"{ledger.place(first['source'], first['line'])}: no US station in this run matches "
            f"{', '.join(str(first[name]) for name in key)}, so the row is not used (unmatched rows: {len(unused)})"
        )


def unmatched_row_warnings(parsed: ParsedInput, stations: Sequence[Row]) -> Iterator[str]:
    """Yield warnings for the entry points and monitoring points that match no US station, and so are not studied."""
    if user_list := parsed.side_rows.get("peps"):
        unused = [row for row in user_list if station_of(row, stations) is None]
        yield from _unused_row_warnings(unused, ("call_sign", "frequency_khz"), parsed.ledger)
    else:
        yield from missing_entry_point_warnings(stations)
    us_ids = {row["facility_id"] for row in stations if row["country"] == "US"}
    unused = [row for row in parsed.side_rows.get("monitors", ()) if row["facility_id"] not in us_ids]
    yield from _unused_row_warnings(unused, ("facility_id",), parsed.ledger)


def _with_facility_id(entry_point: Row, stations: Sequence[Row]) -> Row:
    station = station_of(entry_point, stations)
    return entry_point | {"facility_id": station["facility_id"] if station else None}


def _former_call_signs(parsed: ParsedInput, stations: Sequence[Row]) -> list[Row]:
    present = {row["facility_id"]: row["call_sign"] for row in stations}
    former = {
        (row["facility_id"], row["former_call_sign"]): row
        for row in parsed.call_signs
        if row["facility_id"] in present and row["former_call_sign"] != present[row["facility_id"]]
    }
    return list(former.values())


def input_frames(
    parsed: ParsedInput, reconciled: Mapping[str, Sequence[Row]], attached: AttachedAntennas
) -> Frames:
    """Build every input table: the side tables, the reconciled tables, `rejected_records` and `sources`."""
    rows = {
        **parsed.side_rows,
        **reconciled,
        "peps": [_with_facility_id(row, reconciled["stations"]) for row in parsed.side_rows.get("peps", ())],
        "fcc_call_signs": _former_call_signs(parsed, reconciled["stations"]),
        "operations": attached.operations,
        "antennas": attached.antennas,
        "towers": attached.towers,
        "augmentations": attached.augmentations,
        "rejected_records": [entry._asdict() for _, entry in sorted(attached.ledger.rejects.items())],
    }
    frames = {table.name: frame_of(table, rows.get(table.name, ())) for table in INPUT_TABLES}
    frames |= parsed.side_frames
    population = int(frames["block_groups"]["population"].sum())
    return frames | {SOURCES.name: frame_of(SOURCES, _source_rows(attached.ledger, population))}
