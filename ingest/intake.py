"""What has been read so far: rows by table, rows set aside, and where each came from."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ingest.files import InputError, InputFile

Row = dict[str, Any]

UNREADABLE, INVALID = "unreadable", "invalid"
# A few bad rows are quarantined. Beyond this many and this share, it is the table that is broken.
_TOLERATED_ROWS, _TOLERATED_SHARE = 5, 0.1


@dataclass
class Source:
    file: InputFile
    kind: str
    rows_read: int = 0


@dataclass
class Intake:
    sources: dict[str, Source] = field(default_factory=dict)
    rows: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    rejected: dict[tuple[str, int], Row] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    @contextmanager
    def reading(self, file: InputFile, line: int, raw_text: str) -> Iterator[Row]:
        """Count one input row and yield where it came from; a ValueError sets the row aside."""
        self.sources[file.name].rows_read += 1
        origin = {"source": file.name, "line": line, "raw_text": raw_text.rstrip("\n")[:1000]}
        try:
            yield origin
        except ValueError as error:
            self.reject(origin, UNREADABLE, str(error))

    def reject(self, row: Row, reason: str, detail: str | None = None) -> None:
        """List an input row as unused. The first reason given for it stands."""
        known = {name: row.get(name) for name in ("source", "line", "facility_id", "call_sign", "raw_text")}
        if not 0 < (known["facility_id"] or 0) < 10**9:
            known["facility_id"] = None
        self.rejected.setdefault((row["source"], row["line"]), known | {"reason": reason, "detail": detail})

    def quarantine(self, table: str, complaints: dict[int, list[str]]) -> None:
        """Set aside the rows at these positions, and whatever else came from the same lines."""
        for position, found in complaints.items():
            self.reject(self.rows[table][position], INVALID, "; ".join(found))
        self.rows[table] = [
            row for row in self.rows[table] if (row["source"], row["line"]) not in self.rejected
        ]

    def refuse_broken_tables(self) -> None:
        """Stop on a file that is mostly bad rows, and warn of a file that has a few."""
        bad = [row for _, row in sorted(self.rejected.items()) if row["reason"] in (UNREADABLE, INVALID)]
        for name, count in Counter(row["source"] for row in bad).items():
            source, first = self.sources[name], next(row for row in bad if row["source"] == name)
            summary = f"{source.file}, line {first['line']}: {first['detail']} ({count} of {source.rows_read} rows are bad"
            if count == source.rows_read or count > max(_TOLERATED_ROWS, _TOLERATED_SHARE * source.rows_read):
                raise InputError(f"{summary}, so the file is refused)")
            self.warnings.append(f"{summary} and were left out; see rejected_records)")
