"""What has been read so far: rows by table, rows set aside, and where each came from."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from data_contracts.frames import Frames
from ingest.files import InputError, InputFile

if TYPE_CHECKING:
    from ingest.antenna_records import AntennaRecord

Row = dict[str, Any]

UNREADABLE, INVALID = "unreadable", "invalid"
# A few bad rows are quarantined. Beyond this many and this share, it is the table that is broken.
_TOLERATED_ROWS, _TOLERATED_SHARE = 5, 0.1
# An antenna or a curve with a row left out would be a different one.
_ALL_OR_NOTHING = ("antenna_table", "augmentation_table", "curve_table")


@dataclass
class Source:
    file: InputFile
    kind: str
    rows_read: int = 0
    # Kept for the FCC's databases, whose other services and past filings are counted and not listed.
    used_lines: set[int] | None = None


@dataclass
class Intake:
    sources: dict[str, Source] = field(default_factory=dict)
    rows: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    frames: Frames = field(default_factory=dict)  # tables that were read whole
    rejected: dict[tuple[str, int], Row] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    antennas: list["AntennaRecord"] = field(default_factory=list)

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
        if not isinstance(known["facility_id"], int) or not 0 < known["facility_id"] < 10**9:
            known["facility_id"] = None
        self.rejected.setdefault((row["source"], row["line"]), known | {"reason": reason, "detail": detail})

    def mark_used(self, *rows: Row) -> None:
        for row in filter(None, rows):
            if (lines := self.sources[row["source"]].used_lines) is not None:
                lines.add(row["line"])

    def reinstate(self, *rows: Row) -> None:
        """These rows are used after all, unless they were set aside as bad."""
        self.mark_used(*rows)
        for key in ((row["source"], row["line"]) for row in rows):
            if self.rejected.get(key, {}).get("reason") not in (None, UNREADABLE, INVALID):
                del self.rejected[key]

    def quarantine(self, table: str, complaints: dict[int, list[str]]) -> None:
        """Set aside the rows at these positions, and whatever else came from the same lines."""
        for position, found in complaints.items():
            self.reject(self.rows[table][position], INVALID, "; ".join(found))
        if complaints:
            self.rows[table] = [
                row for row in self.rows[table] if (row["source"], row["line"]) not in self.rejected
            ]

    def _files_with_bad_rows(self) -> Iterator[tuple[Source, int, str]]:
        bad = [row for _, row in sorted(self.rejected.items()) if row["reason"] in (UNREADABLE, INVALID)]
        for name, count in Counter(row["source"] for row in bad).items():
            source, first = self.sources[name], next(row for row in bad if row["source"] == name)
            yield source, count, f"{source.file}, line {first['line']}: {first['detail']}"

    def refuse_broken_tables(self) -> None:
        for source, count, first in self._files_with_bad_rows():
            tolerated = max(_TOLERATED_ROWS, _TOLERATED_SHARE * source.rows_read)
            if count == source.rows_read or count > tolerated or source.kind in _ALL_OR_NOTHING:
                raise InputError(
                    f"{first} ({count} of {source.rows_read} rows are bad, so the file is refused)"
                )

    def warn_of_bad_rows(self) -> None:
        for source, count, first in self._files_with_bad_rows():
            self.warnings.append(
                f"{first} ({count} of {source.rows_read} rows left out; see rejected_records)"
            )
