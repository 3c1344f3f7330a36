"""The settled tables as frames, with the account of every input row."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from data_contracts.frames import Frames, frame_of
from data_contracts.inputs import INPUT_TABLES
from ingest.ledger import Ledger, Row
from ingest.reading import Reading
from ingest.settle.antennas import Fitted


def _source_row(name: str, ledger: Ledger, rejected_lines: set[int]) -> Row:
    source, rows_read = ledger.sources[name], ledger.rows_read[name]
    container, not_rejected = source.file.container, rows_read - len(rejected_lines)
    used = len(ledger.used_lines[name] - rejected_lines) if name in ledger.used_lines else not_rejected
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
    }


def _source_rows(ledger: Ledger) -> list[Row]:
    rejected_lines = defaultdict(set)
    for name, line in ledger.rejects:
        rejected_lines[name].add(line)
    return [_source_row(name, ledger, rejected_lines[name]) for name in ledger.sources]


def input_frames(reading: Reading, settled: Mapping[str, Sequence[Row]], fitted: Fitted) -> Frames:
    """Every input table: the side tables as read, the settled ones, and the last ledger as two more."""
    rows = {
        **reading.side_rows,
        **settled,
        "operations": fitted.operations,
        "antennas": fitted.antennas,
        "towers": fitted.towers,
        "augmentations": fitted.augmentations,
        "sources": _source_rows(fitted.ledger),
        "rejected_records": [entry._asdict() for _, entry in sorted(fitted.ledger.rejects.items())],
    }
    frames = {table.name: frame_of(table, rows.get(table.name, ())) for table in INPUT_TABLES}
    return frames | dict(reading.side_frames)
