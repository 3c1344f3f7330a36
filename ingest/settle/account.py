"""The settled tables as frames, with the account of every input row."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from data_contracts.frames import Frames, frame_of
from data_contracts.inputs import INPUT_TABLES, SOURCES
from ingest.entry_points import missing_entry_point_warnings, station_of
from ingest.ledger import Ledger, Row
from ingest.reading import Reading
from ingest.settle.antennas import Fitted
from ingest.settle.dates import data_date


def _source_row(name: str, ledger: Ledger, rejected_lines: set[int], people: int) -> Row:
    source, rows_read = ledger.sources[name], ledger.rows_read[name]
    container, not_rejected = source.file.container, rows_read - len(rejected_lines)
    used = len(ledger.used_lines[name] - rejected_lines) if name in ledger.used_lines else not_rejected
    dated, basis = data_date(source, people) or (None, None)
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
        "data_date": dated,
        "data_date_basis": basis,
    }


def _source_rows(ledger: Ledger, people: int) -> list[Row]:
    rejected_lines = defaultdict(set)
    for name, line in ledger.rejects:
        rejected_lines[name].add(line)
    return [_source_row(name, ledger, rejected_lines[name], people) for name in ledger.sources]


def _unused_row_warnings(unused: Sequence[Row], key: Sequence[str], ledger: Ledger) -> Iterator[str]:
    for first in unused[:1]:
        yield (
            f"{ledger.place(first['source'], first['line'])}: no US station of this run is "
            f"{', '.join(str(first[name]) for name in key)}, so the row is not used ({len(unused)} such in all)"
        )


def warnings_of_unmatched(reading: Reading, stations: Sequence[Row]) -> Iterator[str]:
    """Warnings for the entry points and monitoring points that match no US station, and so are not studied."""
    if own_list := reading.side_rows.get("peps"):
        unused = [row for row in own_list if station_of(row, stations) is None]
        yield from _unused_row_warnings(unused, ("call_sign", "frequency_khz"), reading.ledger)
    else:
        yield from missing_entry_point_warnings(stations)
    us_ids = {row["facility_id"] for row in stations if row["country"] == "US"}
    unused = [row for row in reading.side_rows.get("monitors", ()) if row["facility_id"] not in us_ids]
    yield from _unused_row_warnings(unused, ("facility_id",), reading.ledger)


def input_frames(reading: Reading, settled: Mapping[str, Sequence[Row]], fitted: Fitted) -> Frames:
    """Every input table: the side tables as read, the settled ones, and the last ledger as two more."""
    rows = {
        **reading.side_rows,
        **settled,
        "operations": fitted.operations,
        "antennas": fitted.antennas,
        "towers": fitted.towers,
        "augmentations": fitted.augmentations,
        "rejected_records": [entry._asdict() for _, entry in sorted(fitted.ledger.rejects.items())],
    }
    frames = {table.name: frame_of(table, rows.get(table.name, ())) for table in INPUT_TABLES}
    frames |= reading.side_frames
    people = int(frames["block_groups"]["population"].sum())
    return frames | {SOURCES.name: frame_of(SOURCES, _source_rows(fitted.ledger, people))}
