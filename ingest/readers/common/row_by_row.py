"""Parses a file one row at a time, so that one bad row does not prevent the others from being read."""

from collections.abc import Callable, Iterable
from typing import Protocol, TypeVar

from ingest.files import InputFile
from ingest.ledger import UNREADABLE, Ledger, Row, origin, reject


class InputRow(Protocol):
    """A row as it appears in its file."""

    @property
    def line(self) -> int: ...

    @property
    def raw_text(self) -> str: ...


class SkippedRowError(Exception):
    """A valid row that should not be used. `reason` and `detail` are recorded in `rejected_records`."""

    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(detail)
        self.reason = reason
        self.detail = detail


RawRow = TypeVar("RawRow", bound=InputRow)
Parsed = TypeVar("Parsed")


def parse_rows(
    file: InputFile,
    rows: Iterable[RawRow],
    parse: Callable[[RawRow, Row], Parsed],
    identify: Callable[[RawRow], Row] | None = None,
) -> tuple[list[Parsed], Ledger]:
    """Call `parse` with each row and its origin columns, and return the results and the file's ledger.

    A ValueError rejects the row as unreadable. `identify` runs first and adds the call sign and facility ID to the
    origin columns, so that they are recorded if the row is rejected.
    """
    parsed, rejects = [], []
    for row in rows:
        row_origin = origin(file, row.line, row.raw_text)
        try:
            if identify:
                row_origin |= identify(row)
            parsed.append(parse(row, row_origin))
        except SkippedRowError as skipped:
            rejects.append(reject(row_origin, skipped.reason, skipped.detail))
        except ValueError as error:
            rejects.append(reject(row_origin, UNREADABLE, str(error)))
    return parsed, Ledger(rows_read={file.name: len(parsed) + len(rejects)}).with_rejects(rejects)
