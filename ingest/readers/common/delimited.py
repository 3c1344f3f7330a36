"""Tables that people make, as CSV or xlsx: any usual separator, title rows, header case and decimal mark."""

import csv
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import dropwhile, islice

from ingest.files import InputError, InputFile
from ingest.readers.common import values

_SEPARATORS = ",;\t|"


def column_name(cell: str) -> str:
    """A header cell in lower case, with underscores between its words."""
    return re.sub(r"[^a-z0-9]+", "_", cell.lower()).strip("_")


@dataclass(frozen=True)
class Record:
    """One data row, by column name."""

    line: int
    raw_text: str
    cells: dict[str, str]
    decimal_comma: bool
    fault: str | None

    def cell(self, name: str) -> str | None:
        """A cell as typed, or None without the column. A row of the wrong width raises ValueError."""
        if self.fault:
            raise ValueError(self.fault)
        return self.cells.get(name)

    def text(self, name: str) -> str | None:
        """As `values.text`."""
        return values.text(self.cell(name))

    def code(self, name: str) -> str | None:
        """As `values.code`."""
        return values.code(self.cell(name))

    def number(self, name: str) -> float | None:
        """As `values.number`."""
        return values.number(self.cell(name), name, self.decimal_comma)

    def whole(self, name: str) -> int | None:
        """As `values.whole`."""
        return values.whole(self.cell(name), name)


def header_candidates(file: InputFile) -> list[set[str]]:
    """The column names that each of the first rows would give, were it the header."""
    if file.sheet is not None:
        rows = file.sheet_rows[:40]
    else:
        rows = [line.split(separator) for line in file.head for separator in _SEPARATORS]
    return [{column_name(cell) for cell in row} for row in rows]


def _rows(file: InputFile, required: Collection[str]) -> tuple[str, Iterator[tuple[int, list[str], bool]]]:
    """The separator, and each row from the header on: its line, its cells, and whether it was ended."""

    def is_header(cells: list[str]) -> bool:
        return {column_name(cell) for cell in cells} >= set(required)

    if file.sheet is not None:
        numbered = ((number, cells, True) for number, cells in enumerate(file.sheet_rows, 1))
        return "", dropwhile(lambda row: not is_header(row[1]), numbered)
    start, separator = next(
        (n, s) for n, line in file.lines() for s in _SEPARATORS if is_header(line.split(s))
    )
    return separator, _csv_rows(file, start, separator)


def _csv_rows(file: InputFile, start: int, separator: str) -> Iterator[tuple[int, list[str], bool]]:
    last = ""

    def lines() -> Iterator[str]:
        nonlocal last
        for _, last in islice(file.lines(), start - 1, None):
            yield last

    reader, line = csv.reader(lines(), delimiter=separator, skipinitialspace=True), start
    try:
        for cells in reader:
            if any(cell.count("\n") > 3 for cell in cells):
                raise InputError(f"{file}, line {line}: a quotation mark is never closed")
            yield line, cells, last.endswith("\n")
            line = start + reader.line_num
    except csv.Error as error:
        raise InputError(f"{file}, line {line}: {error}") from None


def records(file: InputFile, required: Collection[str]) -> Iterator[Record]:
    """The data rows under the header that has the required columns."""
    separator, rows = _rows(file, required)
    line, cells, _ = next(rows)
    names = [column_name(cell) for cell in cells]
    if twice := sorted({name for name in names if name and names.count(name) > 1}):
        raise InputError(f"{file}, line {line}: the column {twice[0]} appears twice")
    needed = 1 + max(names.index(name) for name in required)
    for line, cells, ended in rows:
        if not any(cell.strip() for cell in cells) or (
            cells[0][:1].isalpha() and list(map(column_name, cells)) == names
        ):
            continue
        fault = None
        cells += [] if separator else [""] * (len(names) - len(cells))
        if len(cells) < needed or any(cell.strip() for cell in cells[len(names) :]):
            fault = f"{len(cells)} cells under a header of {len(names)}"
            if not ended and 1 < len(cells) < needed:
                raise InputError(f"{file}, line {line}: the file is cut off in mid-row")
        yield Record(
            line,
            (separator or ",").join(cells),
            dict(zip(names, cells, strict=False)),
            separator == ";",
            fault,
        )
