"""Reads a file one row at a time, so that a row that cannot be read costs only itself."""

from collections.abc import Callable, Iterable
from typing import Protocol, TypeVar

from ingest.files import InputFile
from ingest.ledger import UNREADABLE, Ledger, Row, origin, reject


class InputRow(Protocol):
    """A row as its file has it."""

    @property
    def line(self) -> int: ...

    @property
    def raw_text(self) -> str: ...


class UnwantedRowError(Exception):
    """A sound row that is not to be used. `reason` and `detail` go to `rejected_records`."""

    def __init__(self, reason: str, detail: str) -> None:
        super().__init__(detail)
        self.reason, self.detail = reason, detail


Given = TypeVar("Given", bound=InputRow)
Parsed = TypeVar("Parsed")


def parse_rows(
    file: InputFile,
    rows: Iterable[Given],
    parse: Callable[[Given, Row], Parsed],
    identify: Callable[[Given], Row] | None = None,
) -> tuple[list[Parsed], Ledger]:
    """What `parse` makes of each row and its origin, and the file's ledger.

    A ValueError sets the row aside as unreadable. `identify` adds the call sign and facility id to the origin
    first, so that a row that fails later is listed with them.
    """
    parsed, rejects = [], []
    for row in rows:
        known = origin(file, row.line, row.raw_text)
        try:
            if identify:
                known |= identify(row)
            parsed.append(parse(row, known))
        except UnwantedRowError as unwanted:
            rejects.append(reject(known, unwanted.reason, unwanted.detail))
        except ValueError as error:
            rejects.append(reject(known, UNREADABLE, str(error)))
    return parsed, Ledger(rows_read={file.name: len(parsed) + len(rejects)}).with_rejects(rejects)
