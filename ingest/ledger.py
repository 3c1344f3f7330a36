"""What has become of every input row: read, used, or set aside and why."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from ingest.files import InputError, InputFile

# A row of a table, by column. One that comes from a file holds its `source`, `line` and `raw_text` too.
Row = dict[str, Any]
# A source's name, and a line of it.
Line = tuple[str, int]

UNREADABLE, INVALID = "unreadable", "invalid"
_LONGEST_RAW_TEXT = 1000
_ORIGIN = ("source", "line", "raw_text")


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
        """Whether the row is faulty, and not merely unneeded."""
        return self.reason in (UNREADABLE, INVALID)


def origin(file: InputFile, line: int, raw_text: str) -> Row:
    """The columns that say where a row came from."""
    return {"source": file.name, "line": line, "raw_text": raw_text.rstrip("\n")[:_LONGEST_RAW_TEXT]}


def origin_of(row: Row) -> Row:
    """Those columns of a row that has them."""
    return {name: row[name] for name in _ORIGIN}


def without_origin(row: Row) -> Row:
    """The other columns."""
    return {name: value for name, value in row.items() if name not in _ORIGIN}


def line_of(row: Row) -> Line:
    """The input line that a row came from."""
    return row["source"], row["line"]


def reject(row: Row, reason: str, detail: str) -> Reject:
    """The entry that lists a row as unused."""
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
    """The account of the input rows so far, by source name. Each `with_` method gives a new ledger."""

    sources: Mapping[str, Source] = field(default_factory=dict)
    rows_read: Mapping[str, int] = field(default_factory=dict)
    rejects: Mapping[Line, Reject] = field(default_factory=dict)
    # Only of the FCC's databases, whose other services and past filings are counted and not listed.
    used_lines: Mapping[str, frozenset[int]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @classmethod
    def joined(cls, ledgers: Iterable["Ledger"]) -> "Ledger":
        """One ledger from those of different files."""
        parts = list(ledgers)
        return cls(
            sources={name: source for part in parts for name, source in part.sources.items()},
            rows_read={name: count for part in parts for name, count in part.rows_read.items()},
            rejects={line: entry for part in parts for line, entry in part.rejects.items()},
            used_lines={name: lines for part in parts for name, lines in part.used_lines.items()},
            warnings=tuple(warning for part in parts for warning in part.warnings),
        )

    def place(self, source: str, line: int) -> str:
        """A file and line, as a message names them."""
        return f"{self.sources[source].file}, line {line}"

    def error_at(self, source: str, line: int, cause: str) -> InputError:
        """The error for one line of a source."""
        return InputError.at(self.sources[source].file, line, cause)

    def with_warnings(self, warnings: Iterable[str]) -> "Ledger":
        """With these warnings after the earlier ones."""
        return replace(self, warnings=(*self.warnings, *warnings))

    def with_rejects(self, rejects: Iterable[Reject]) -> "Ledger":
        """With these rows listed as unused. The first reason given for a line stands."""
        listed = dict(self.rejects)
        for entry in rejects:
            listed.setdefault((entry.source, entry.line), entry)
        return replace(self, rejects=listed)

    def with_used(self, rows: Iterable[Row]) -> "Ledger":
        """With these rows counted as used, where their source is one of the FCC's databases."""
        added = defaultdict(set)
        for row in rows:
            added[row["source"]].add(row["line"])
        return replace(self, used_lines={name: old | added[name] for name, old in self.used_lines.items()})

    def with_reinstated(self, rows: list[Row]) -> "Ledger":
        """With these rows used after all, unless they were set aside as bad."""
        lines = set(map(line_of, rows))
        listed = {line: entry for line, entry in self.rejects.items() if entry.is_bad or line not in lines}
        return replace(self.with_used(rows), rejects=listed)
