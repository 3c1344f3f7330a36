"""Records what happened to every input row: whether it was used or rejected, and why."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ingest.files import InputError, InputFile

# A table row, keyed by column name. A row that was read from a file also has `source`, `line` and `raw_text`.
Row = dict[str, Any]
# A source name and a line number.
Line = tuple[str, int]

UNREADABLE = "unreadable"
INVALID = "invalid"
_MAX_RAW_TEXT_LENGTH = 1000
_ORIGIN_COLUMNS = ("source", "line", "raw_text")


@dataclass(frozen=True)
class Source:
    """An input file, and the kind of table that it holds."""

    file: InputFile
    kind: str


class Reject(NamedTuple):
    """A row of `rejected_records`."""

    source: str
    line: int
    facility_id: int | None
    call_sign: str | None
    raw_text: str | None
    reason: str
    detail: str

    @property
    def is_bad(self) -> bool:
        """Whether the row was rejected because it has an error, rather than because it is not needed."""
        return self.reason in (UNREADABLE, INVALID)


def origin(file: InputFile, line: int, raw_text: str) -> Row:
    """Return the origin columns (`source`, `line` and `raw_text`) for a line of a file."""
    return {"source": file.name, "line": line, "raw_text": raw_text.rstrip("\n")[:_MAX_RAW_TEXT_LENGTH]}


def origin_of(row: Row) -> Row:
    """Return only the origin columns of a row."""
    return {name: row[name] for name in _ORIGIN_COLUMNS}


def without_origin(row: Row) -> Row:
    """Return a row without its origin columns."""
    return {name: value for name, value in row.items() if name not in _ORIGIN_COLUMNS}


def line_of(row: Row) -> Line:
    """Return the source and line number that a row came from."""
    return row["source"], row["line"]


def reject(row: Row, reason: str, detail: str) -> Reject:
    """Create the `rejected_records` entry for a row."""
    facility_id = row.get("facility_id")
    return Reject(
        source=row["source"],
        line=row["line"],
        facility_id=facility_id if isinstance(facility_id, int) and 0 < facility_id < 10**9 else None,
        call_sign=row.get("call_sign"),
        raw_text=row.get("raw_text"),
        reason=reason,
        detail=detail,
    )


@dataclass(frozen=True)
class Ledger:
    """The row counts, rejected rows and warnings so far, by source name. Each `with_` method returns a new ledger."""

    sources: Mapping[str, Source] = field(default_factory=dict)
    rows_read: Mapping[str, int] = field(default_factory=dict)
    rejects: Mapping[Line, Reject] = field(default_factory=dict)
    # Tracked only for the FCC's databases. Their rows for other services and past filings are counted but not listed.
    used_lines: Mapping[str, frozenset[int]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @classmethod
    def joined(cls, ledgers: Iterable["Ledger"]) -> "Ledger":
        """Combine the ledgers of different files into one."""
        parts = list(ledgers)
        return cls(
            sources={name: source for part in parts for name, source in part.sources.items()},
            rows_read={name: count for part in parts for name, count in part.rows_read.items()},
            rejects={line: entry for part in parts for line, entry in part.rejects.items()},
            used_lines={name: lines for part in parts for name, lines in part.used_lines.items()},
            warnings=tuple(warning for part in parts for warning in part.warnings),
        )

    def place(self, source: str, line: int) -> str:
        """Format a file and line number for a message."""
        return f"{self.sources[source].file}, line {line}"

    def error_at(self, source: str, line: int, cause: str) -> InputError:
        """Create an error that points to one line of a source."""
        return InputError.at(self.sources[source].file, line, cause)

    def with_warnings(self, warnings: Iterable[str]) -> "Ledger":
        """Return a copy with these warnings appended."""
        return replace(self, warnings=(*self.warnings, *warnings))

    def with_rejects(self, rejects: Iterable[Reject]) -> "Ledger":
        """Return a copy with these rows rejected. A line that was already rejected keeps its first reason."""
        all_rejects = dict(self.rejects)
        for entry in rejects:
            all_rejects.setdefault((entry.source, entry.line), entry)
        return replace(self, rejects=all_rejects)

    def with_used(self, rows: Iterable[Row]) -> "Ledger":
        """Return a copy with these rows marked as used. This affects only rows from the FCC's databases."""
        added = defaultdict(set)
        for row in rows:
            added[row["source"]].add(row["line"])
        return replace(self, used_lines={name: old | added[name] for name, old in self.used_lines.items()})

    def with_reinstated(self, rows: list[Row]) -> "Ledger":
        """Return a copy with these rows marked as used and no longer rejected, except for those that have errors."""
        lines = set(map(line_of, rows))
        all_rejects = {
            line: entry for line, entry in self.rejects.items() if entry.is_bad or line not in lines
        }
        return replace(self.with_used(rows), rejects=all_rejects)
