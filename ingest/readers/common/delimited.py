"""Tables that people make, as CSV or xlsx: any usual separator, title rows, header case and decimal mark."""

import csv
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, TypeVar

from ingest.files import InputError, InputFile
from ingest.ledger import Ledger, Row
from ingest.readers.common.headings import Headings, column_name
from ingest.readers.common.record import NoUnitError, Record
from ingest.readers.common.row_by_row import parse_rows

_SEPARATORS = ",;\t|"
_MOST_LINES_TO_A_HEADER, _MOST_CANDIDATES, _MOST_COLUMNS = 1000, 40, 300
# Each of its headings may hold a line break.
_MOST_LINES_OF_A_HEADER = 30
Parsed = TypeVar("Parsed")


class Header(NamedTuple):
    """A row that could be a table's header. A sheet has no separator."""

    line: int
    separator: str
    cells: list[str]


def header_candidates(file: InputFile) -> list[Header]:
    """The first rows that have several cells, by each separator."""
    if file.sheet is not None:
        rows = [Header(number, "", cells) for number, cells in enumerate(file.sheet_rows, 1) if any(cells)]
        return [row._replace(cells=row.cells[:_MOST_COLUMNS]) for row in rows[:_MOST_CANDIDATES]]
    filled = (row for row in islice(file.lines(), _MOST_LINES_TO_A_HEADER) if row[1].strip())
    numbered, found = list(islice(filled, _MOST_CANDIDATES)), []
    for k, (number, _) in enumerate(numbered):
        lines = [line for _, line in numbered[k : k + _MOST_LINES_OF_A_HEADER]]
        for separator in filter(lines[0].__contains__, _SEPARATORS):
            with suppress(csv.Error):
                cells = next(csv.reader(lines, delimiter=separator, skipinitialspace=True))
                found.append(Header(number, separator, cells[:_MOST_COLUMNS]))
    return found


def _rows(file: InputFile, header: Header) -> Iterator[tuple[int, list[str], bool]]:
    """Each row from the header on: its line, its cells, and whether it was ended."""
    if file.sheet is not None:
        yield from ((n, cells, True) for n, cells in enumerate(file.sheet_rows, 1) if n >= header.line)
        return
    last = ""

    def lines() -> Iterator[str]:
        nonlocal last
        for _, last in islice(file.lines(), header.line - 1, None):
            yield last

    reader, line = csv.reader(lines(), delimiter=header.separator, skipinitialspace=True), header.line
    try:
        for cells in reader:
            if any(cell.count("\n") > 3 for cell in cells):
                raise InputError(f"{file}, line {line}: a quotation mark is never closed")
            yield line, cells, last.endswith("\n")
            line = header.line + reader.line_num
    except csv.Error as error:
        raise InputError(f"{file}, line {line}: {error}") from None


class Table:
    """A file as one kind of table, which its header has been found to be."""

    def __init__(self, file: InputFile, kind: Headings) -> None:
        self.file, self.kind = file, kind
        self.header = next(row for row in header_candidates(file) if not kind.lacks(row.cells))
        found = kind.match(self.header.cells)
        for name, (first, *others) in found.items():
            if others:
                raise InputError(
                    f"{self._place}: the column {name} appears twice, as {first.typed} and {others[0].typed}"
                )
        self.headings = {name: headings[0] for name, headings in found.items()}
        self._filled_places: set[int] = set()

    @property
    def _place(self) -> str:
        return f"{self.file}, line {self.header.line}"

    def records(self) -> Iterator[Record]:
        """The rows under the header."""
        rows, separator = _rows(self.file, self.header), self.header.separator
        names = [column_name(cell) for cell in next(rows)[1]]
        needed = 1 + max(self.headings[name].place for name in self.kind.required)
        unnamed = [place for place, name in enumerate(names) if not name]
        for line, cells, ended in rows:
            if not any(cell.strip() for cell in cells) or (
                cells[0][:1].isalpha() and list(map(column_name, cells)) == names
            ):
                continue
            fault = None
            if separator and (len(cells) < needed or any(cell.strip() for cell in cells[len(names) :])):
                fault = f"{len(cells)} cells under a header of {len(names)}"
                if not ended and 1 < len(cells) < needed:
                    raise InputError(f"{self.file}, line {line}: the file is cut off in mid-row")
            padded = cells + [""] * (len(names) - len(cells))
            beyond = range(len(names), 0 if separator else len(cells))
            self._filled_places.update(place for place in (*unnamed, *beyond) if padded[place].strip())
            by_name = {name: padded[heading.place] for name, heading in self.headings.items()}
            yield Record(
                line,
                (separator or ",").join(cells),
                by_name,
                self.headings,
                self.kind,
                separator == ";",
                fault,
            )

    def _warnings_of_ignored(self) -> list[str]:
        used = {heading.place for heading in self.headings.values()}
        ignored = [
            f"{' '.join(cell.split())[:60]!r} (the nearest known is {self.kind.nearest(cell)})"
            for place, cell in enumerate(self.header.cells)
            if place not in used and column_name(cell)
        ]
        ignored += [f"column {place + 1}, which has no heading" for place in sorted(self._filled_places)[:10]]
        return [f"{self._place}: ignored {', '.join(ignored)}"] if ignored and self.kind.names_ignored else []

    def parse(
        self, parse: Callable[[Record, Row], Parsed], identify: Callable[[Record], Row] | None = None
    ) -> tuple[list[Parsed], Ledger]:
        """As `parse_rows`, with a warning that names every column that was ignored."""
        try:
            parsed, ledger = parse_rows(self.file, self.records(), parse, identify)
        except NoUnitError as error:
            raise InputError(
                f"{self._place}: {error}; {self.kind.found_and_needed(self.header.cells)}"
            ) from None
        return parsed, replace(ledger, warnings=tuple(self._warnings_of_ignored()))
