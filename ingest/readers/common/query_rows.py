"""Splits the text output of the FCC's AM Query and FM Query into rows. Both put most fields in the same places."""

import re
from collections.abc import Iterator
from itertools import dropwhile, islice
from typing import NamedTuple

from ingest.files import InputError, InputFile
from ingest.readers.common import values
from ingest.readers.common.pipes import separator_of, split

LICENSEE = 27
HEAD_ROWS = 40
_FREQUENCY = re.compile(r"[\d.,]+\s*[kM]Hz", re.IGNORECASE)
_SEARCH_DISTANCE = re.compile(r"[\d.,]+\s*km", re.IGNORECASE)


class QueryRow(NamedTuple):
    """One row of a list. Its first cell is empty, because the row starts with a pipe."""

    line: int
    cells: list[str]
    has_line_feed: bool

    @property
    def raw_text(self) -> str:
        return "|".join(self.cells)

    @property
    def service(self) -> str:
        return self.cells[3].upper() if len(self.cells) > 3 else ""

    @property
    def status(self) -> str:
        return self.cells[9].upper()

    @property
    def is_us(self) -> bool:
        return self.cells[12].upper() == "US"

    @property
    def file_number(self) -> str | None:
        return (values.text(self.cells[13]) or "").replace(" ", "").strip("-") or None

    @property
    def licensee(self) -> str | None:
        cell = self.cells[LICENSEE]
        if _SEARCH_DISTANCE.fullmatch(cell):
            raise ValueError(f"{cell!r} is where the licensee should be, so a column is missing")
        return values.text(cell)

    @property
    def site(self) -> tuple[float, float]:
        """The latitude and longitude, in the row's own datum."""
        return values.degrees(self.cells[19:23], "latitude"), values.degrees(self.cells[23:27], "longitude")

    def require_whole(self, file: InputFile, min_fields: int) -> None:
        """Raise InputError if the file ends in the middle of this row."""
        if not self.has_line_feed and len(self.cells) < min_fields:
            raise InputError.at(file, self.line, "the file is cut off in mid-row")


def _sheet_lines(file: InputFile) -> Iterator[tuple[int, str]]:
    """Yield a sheet's rows as the pipe-delimited lines that they were pasted from."""
    for number, cells in enumerate(file.sheet_rows, 1):
        yield number, "|".join(cells) + "|\n"


def _cells(line: str, separator: str) -> list[str]:
    cells = [cell.strip() for cell in split(line, separator)]
    # People delete the empty first column in a spreadsheet.
    if len(cells) > LICENSEE and _FREQUENCY.fullmatch(cells[1]):
        cells.insert(0, "")
    # A stray pipe in the city or the licensee pushes the country or the search distance to the right.
    for index, marker, pattern in ((10, 14, r".*kW"), (LICENSEE, 28, r".*\bkm")):
        positions = (
            k for k in range(marker, min(marker + 4, len(cells))) if re.fullmatch(pattern, cells[k], re.I)
        )
        if extra := next(positions, marker) - marker:
            cells[index : index + extra + 1] = ["|".join(cells[index : index + extra + 1])]
    return cells


def head_rows(file: InputFile) -> list[list[str]]:
    """Return the cells of the first rows, for identifying the file."""
    if file.sheet is None:
        separator = separator_of(file)
        return [_cells(line, separator) for line in file.head]
    return [_cells(line, "|") for _, line in islice(_sheet_lines(file), HEAD_ROWS)]


def _is_title(row: QueryRow) -> bool:
    return sum(map(bool, row.cells)) == 1


def query_rows(file: InputFile, containing: str = "") -> Iterator[QueryRow]:
    """Yield the rows, or only those that contain some lower-case text. Titles and blank rows are skipped."""
    separator = "|" if file.sheet is not None else separator_of(file)
    lines = _sheet_lines(file) if file.sheet is not None else file.lines()
    rows = (
        QueryRow(number, _cells(line, separator), line.endswith("\n"))
        for number, line in lines
        if containing in line.lower() and separator in line and line.strip(f"{separator} \n")
    )
    # Further down, a lone cell may be what is left of a station, so it is reported.
    return dropwhile(_is_title, rows)
