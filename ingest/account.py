"""The settled tables as frames, with the account of every input row."""

from collections import defaultdict

from data_contracts.frames import Frames, frame_of
from data_contracts.inputs import INPUT_TABLES
from ingest.intake import Intake, Row, Source


def _source_row(source: Source, rejected_lines: set[int]) -> Row:
    container, not_rejected = source.file.container, source.rows_read - len(rejected_lines)
    used = not_rejected if source.used_lines is None else len(source.used_lines - rejected_lines)
    return {
        "source": source.file.name,
        "kind": source.kind,
        "sha256": container.sha256,
        "size_bytes": container.path.stat().st_size,
        "file_date": container.modified,
        "rows_read": source.rows_read,
        "rows_used": used,
        "rows_rejected": len(rejected_lines),
        "rows_out_of_scope": not_rejected - used,
    }


def input_frames(intake: Intake) -> Frames:
    rejected_lines = defaultdict(set)
    for name, line in intake.rejected:
        rejected_lines[name].add(line)
    intake.rows["sources"] = [
        _source_row(source, rejected_lines[name]) for name, source in intake.sources.items()
    ]
    intake.rows["rejected_records"] = [row for _, row in sorted(intake.rejected.items())]
    return {table.name: frame_of(table, intake.rows[table.name]) for table in INPUT_TABLES} | intake.frames
