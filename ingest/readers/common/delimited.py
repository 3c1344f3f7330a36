"""Tables that people make, as CSV or xlsx: any usual separator, title rows, header case and decimal mark."""

import csv
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice, zip_longest
from typing import NamedTuple, TypeVar

from ingest.files import InputError, InputFile
from ingest.ledger import Ledger, Row
from ingest.readers.common.decimal_marks import DecimalMark, decimal_marks
from ingest.readers.common.headings import Headings, column_name
from ingest.readers.common.lookalikes import resembled
from ingest.readers.common.record import NoUnitError, Record
from ingest.readers.common.row_by_row import parse_rows
from ingest.readers.common.split_numbers import split_number_error
from ingest.readers.common.units import unit_key
from ingest.sheets import Sheet

_SEPARATORS = ",;\t|"
_MOST_LINES_TO_A_HEADER, _MOST_CANDIDATES, _MOST_COLUMNS = 1000, 40, 300
# Each of its headings may hold a line break.
_MOST_LINES_OF_A_HEADER = 30
# A table's decimal marks and usual width are taken from this many rows.
_SAMPLED_ROWS = 1000
Parsed = TypeVar("Parsed")


class Header(NamedTuple):
    """A row that could be a table's header. A sheet has no separator."""

    line: int
    separator: str
    cells: list[str]


def _headings_on(sheet: Sheet, line: int) -> list[str]:
    """A heading that is merged across columns heads the first of them."""
    width = min(max(map(len, sheet.rows[:line])), _MOST_COLUMNS)
    return [sheet.shown(line, k) * (sheet.merged.get((line, k), (line, k))[1] == k) for k in range(width)]


def header_candidates(file: InputFile) -> list[Header]:
    """The first rows that have several cells, by each separator."""
    if sheet := file.sheet:
        numbers = [number for number, cells in enumerate(sheet.rows, 1) if any(cells)]
        return [Header(number, "", _headings_on(sheet, number)) for number in numbers[:_MOST_CANDIDATES]]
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
                raise InputError.at(file, line, "a quotation mark is never closed")
            yield line, cells, last.endswith("\n")
            line = header.line + reader.line_num
    except csv.Error as error:
        raise InputError.at(file, line, str(error)) from None


def _with_second_row(file: InputFile, header: Header, kind: Headings) -> Header:
    """Headings go on in the next row if any is merged down into it, or it gives their units: `Phase` over `(deg)`."""
    line, cells, _ = next(islice(_rows(file, header), 1, None), (0, [], True))
    found, below = kind.match(header.cells), dict(enumerate(cells))
    merged = file.sheet.merged if file.sheet else {}
    under = {name: below.get(headings[0].place, "") for name, headings in found.items()}
    units = [(unit_key(cell), kind.columns[name].units) for name, cell in under.items() if cell.strip(" -")]
    # Words that stand only under quantities are units too, though not ours.
    gives_units = any(unit in known for unit, known in units) or (units and all(known for _, known in units))
    has_figures = any(re.match(r"\W*\d", cell) for cell in under.values())
    is_merged = any(
        merged.get((line, first.place)) == (header.line, first.place) for first, *_ in found.values()
    )
    if has_figures or not (gives_units or is_merged):
        return header
    joined = []
    for place, (above, cell) in enumerate(zip_longest(header.cells, cells, fillvalue="")):
        # A heading that is merged across columns goes before each of those under it.
        above = file.sheet.shown(header.line, place) if file.sheet and cell else above
        joined.append(f"{above} {cell}".strip())
    return Header(line, header.separator, joined)


class Table:
    """A file as one kind of table, which its header has been found to be."""

    def __init__(self, file: InputFile, kind: Headings) -> None:
        self.file, self.kind = file, kind
        # A text file has nothing merged or hidden.
        self._sheet = file.sheet or Sheet("", [], is_hidden=False)
        header = next(row for row in header_candidates(file) if not kind.lacks(row.cells))
        self.header = _with_second_row(file, header, kind)
        if lacking := kind.lacks(self.header.cells):
            raise InputError.at(
                self.file,
                self.header.line,
                f"the header lacks {', '.join(lacking)}: {kind.found_and_needed(self.header.cells)}",
            )
        found = kind.match(self.header.cells)
        for name, (first, *others) in found.items():
            if others:
                raise InputError.at(
                    self.file,
                    self.header.line,
                    f"the column {name} appears twice, as {first.typed} and {others[0].typed}",
                )
        self.headings = {name: headings[0] for name, headings in found.items()}
        # What each column holds, by its place.
        self._held: dict[int, set[str]] = defaultdict(set)

    @property
    def _place(self) -> str:
        return f"{self.file}, line {self.header.line}"

    def _cells_by_name(self, line: int, cells: list[str]) -> dict[str, str] | None:
        """A merged cell holds in every row and column that it covers. None for a row that only carries on the last."""
        places = {name: heading.place for name, heading in self.headings.items()}
        typed = {name: cells[place] for name, place in places.items()}
        merged = {
            name: self._sheet.shown(line, k) for name, k in places.items() if (line, k) in self._sheet.merged
        }
        return None if merged and not "".join(typed.values()).strip() else typed | merged

    def _decimal_marks(self, sample: list[list[str]]) -> dict[str, DecimalMark]:
        places = {name: h.place for name, h in self.headings.items() if not self.kind.columns[name].is_text}
        if self.file.sheet:
            # A workbook stores its numbers with a point, however it displays them.
            return dict.fromkeys(places, DecimalMark.POINT)
        columns = {name: [cells[k] for cells in sample if k < len(cells)] for name, k in places.items()}
        return decimal_marks(columns, self.header.separator)

    def records(self) -> Iterator[Record]:
        """The rows under the header."""
        rows, separator = _rows(self.file, self.header), self.header.separator
        names = [column_name(cell) for cell in next(rows)[1]]
        needed = 1 + max(self.headings[name].place for name in self.kind.required)
        width = max(len(names), len(self.header.cells))
        first_rows = list(islice(rows, _SAMPLED_ROWS))
        sample = [cells for _, cells, _ in first_rows if len(cells) >= needed and any(cells)]
        marks, usual_width = self._decimal_marks(sample), max(width, min(map(len, sample), default=0))
        for line, cells, ended in chain(first_rows, rows):
            if not any(cell.strip() for cell in cells) or (
                cells[0][:1].isalpha() and list(map(column_name, cells)) == names
            ):
                continue
            fault = None
            if separator and (len(cells) < needed or any(cell.strip() for cell in cells[width:])):
                fault = f"{len(cells)} cell{'s' if cells[1:] else ''} under a header of {width}"
                if len(cells) > width and separator == ",":
                    fault += "; put any value that contains a comma in quotation marks"
                if not ended and 1 < len(cells) < needed:
                    raise InputError.at(self.file, line, "the file is cut off in mid-row")
            elif separator == "," and self.kind.names_ignored:
                is_long = len(cells) > usual_width
                fault = split_number_error(cells, self.header.cells, self.headings, self.kind, is_long)
            for place, cell in enumerate(cells if self.kind.names_ignored and not fault else ()):
                if cell.strip():
                    self._held[place].add(cell.strip()[:40])
            if by_name := self._cells_by_name(line, cells + [""] * (width - len(cells))):
                raw_text = (separator or ",").join(cells)
                yield Record(line, raw_text, by_name, self.headings, self.kind, marks, fault)

    def _ignored(self) -> dict[int, str]:
        """The headings that name none of our columns, by place."""
        used = {heading.place for heading in self.headings.values()}
        typed = (" ".join(cell.split())[:60] for cell in self.header.cells)
        return {place: cell for place, cell in enumerate(typed) if place not in used and column_name(cell)}

    def _refuse_lookalikes(self) -> None:
        """An ignored column that looks like one of ours is a slip, unless ours is there too, in sight and filled."""
        in_sight = self._held.keys() - self._sheet.hidden_places
        for place, typed in self._ignored().items():
            if place not in in_sight or not (name := resembled(self.kind, typed, self._held[place])):
                continue
            ours = self.headings.get(name)
            if not (ours and ours.place in in_sight):
                beside = f", and delete the empty or hidden {ours.typed!r}" if ours else ""
                raise InputError.at(
                    self.file,
                    self.header.line,
                    f"the column {typed!r} looks like {name}, but cannot be read as it. If it is "
                    f"that column, check its unit and head it {name}{beside}; if not, start its heading with `note`",
                )

    def _warnings_of_ignored(self) -> list[str]:
        named = self._ignored()
        ignored = [f"{cell!r} (the nearest known is {self.kind.nearest(cell)})" for cell in named.values()]
        unnamed = self._held.keys() - named.keys() - {heading.place for heading in self.headings.values()}
        ignored += [f"column {place + 1}, which has no heading" for place in sorted(unnamed)[:10]]
        return [f"{self._place}: ignored {', '.join(ignored)}"] if ignored and self.kind.names_ignored else []

    def _warnings_of_hidden(self) -> list[str]:
        """What is hidden is read, as a spreadsheet's own sums do. It may not alter a facility that is in sight."""
        columns = (h.typed for h in self.headings.values() if h.place in self._sheet.hidden_places)
        hidden = [f"the hidden column {typed!r}" for typed in columns]
        records = self.records() if self._sheet.hidden_lines else ()
        owners = {record.line: record.cells.get("facility_id", "").strip() for record in records}
        in_sight = {owner for line, owner in owners.items() if line not in self._sheet.hidden_lines}
        lines = sorted(owners.keys() & self._sheet.hidden_lines)
        if line := next((line for line in lines if owners[line] in in_sight), None):
            raise InputError.at(
                self.file,
                line,
                "the row is hidden, and would change what the rows in sight say; unhide it or delete it",
            )
        if lines:
            hidden.append(f"hidden rows ({len(lines)}, from line {lines[0]})")
        return [f"{self.file}: read like the rest: {', '.join(hidden)}"] if hidden else []

    def parse(
        self, parse: Callable[[Record, Row], Parsed], identify: Callable[[Record], Row] | None = None
    ) -> tuple[list[Parsed], Ledger]:
        """As `parse_rows`, with warnings that name what was ignored, and what was read though hidden."""
        hidden = self._warnings_of_hidden()
        try:
            parsed, ledger = parse_rows(self.file, self.records(), parse, identify)
        except NoUnitError as error:
            raise InputError.at(
                self.file, self.header.line, f"{error}; {self.kind.found_and_needed(self.header.cells)}"
            ) from None
        self._refuse_lookalikes()
        return parsed, ledger.with_warnings(self._warnings_of_ignored() + hidden)
