"""Reads users' CSV and xlsx tables, with any common separator, title rows, header capitalization and decimal mark."""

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
from ingest.readers.common.headings import TableSpec, column_name
from ingest.readers.common.lookalikes import intended_column
from ingest.readers.common.record import NoUnitError, Record
from ingest.readers.common.row_by_row import parse_rows
from ingest.readers.common.split_numbers import split_number_error
from ingest.readers.common.units import unit_key
from ingest.sheets import Worksheet

_SEPARATORS = ",;\t|"
_MAX_LINES_BEFORE_HEADER = 1000
_MAX_CANDIDATES = 40
_MAX_COLUMNS = 300
# A header can span many lines, because each of its headings may contain a line break.
_MAX_HEADER_LINES = 30
# A table's decimal marks and usual width are taken from this many rows.
_SAMPLED_ROWS = 1000
Parsed = TypeVar("Parsed")


class Header(NamedTuple):
    """A row that could be a table's header. A sheet has no separator."""

    line: int
    separator: str
    cells: list[str]


def _headings_on(sheet: Worksheet, line: int) -> list[str]:
    """Return a row's headings. A heading that is merged across columns belongs to the first of them."""
    width = min(max(map(len, sheet.rows[:line])), _MAX_COLUMNS)
    headings = []
    for column in range(width):
        _, first_column = sheet.merged.get((line, column), (line, column))
        headings.append(sheet.displayed_text(line, column) if first_column == column else "")
    return headings


def header_candidates(file: InputFile) -> list[Header]:
    """Return the first rows of a file as possible headers, once for each separator that they contain."""
    if sheet := file.sheet:
        numbers = [number for number, cells in enumerate(sheet.rows, 1) if any(cells)]
        return [Header(number, "", _headings_on(sheet, number)) for number in numbers[:_MAX_CANDIDATES]]
    filled = (row for row in islice(file.lines(), _MAX_LINES_BEFORE_HEADER) if row[1].strip())
    numbered = list(islice(filled, _MAX_CANDIDATES))
    candidates = []
    for k, (number, _) in enumerate(numbered):
        lines = [line for _, line in numbered[k : k + _MAX_HEADER_LINES]]
        for separator in filter(lines[0].__contains__, _SEPARATORS):
            with suppress(csv.Error):
                cells = next(csv.reader(lines, delimiter=separator, skipinitialspace=True))
                candidates.append(Header(number, separator, cells[:_MAX_COLUMNS]))
    return candidates


def _rows(file: InputFile, header: Header) -> Iterator[tuple[int, list[str], bool]]:
    """Yield each row, starting with the header: its line number, its cells, and whether it ends with a line feed."""
    if file.sheet is not None:
        yield from ((n, cells, True) for n, cells in enumerate(file.sheet_rows, 1) if n >= header.line)
        return
    last_line = ""

    def lines() -> Iterator[str]:
        nonlocal last_line
        for _, last_line in islice(file.lines(), header.line - 1, None):
            yield last_line

    reader = csv.reader(lines(), delimiter=header.separator, skipinitialspace=True)
    line = header.line
    try:
        for cells in reader:
            if any(cell.count("\n") > 3 for cell in cells):
                raise InputError.at(file, line, "a quotation mark is never closed")
            yield line, cells, last_line.endswith("\n")
            line = header.line + reader.line_num
    except csv.Error as error:
        raise InputError.at(file, line, str(error)) from None


def _with_second_row(file: InputFile, header: Header, spec: TableSpec) -> Header:
    """Join the next row to the header if a heading is merged into it or it has units, as in `Phase` over `(deg)`."""
    line, cells, _ = next(islice(_rows(file, header), 1, None), (0, [], True))
    matches = spec.match(header.cells)
    below = dict(enumerate(cells))
    merged = file.sheet.merged if file.sheet else {}
    cells_below = {name: below.get(headings[0].column_index, "") for name, headings in matches.items()}
    units = [
        (unit_key(cell), spec.columns[name].units) for name, cell in cells_below.items() if cell.strip(" -")
    ]
    # Words that appear only under numeric columns are treated as units, even if they are not recognized.
    has_units = any(unit in column_units for unit, column_units in units) or (
        units and all(column_units for _, column_units in units)
    )
    has_numbers = any(re.match(r"\W*\d", cell) for cell in cells_below.values())
    is_merged = any(
        merged.get((line, first.column_index)) == (header.line, first.column_index)
        for first, *_ in matches.values()
    )
    if has_numbers or not (has_units or is_merged):
        return header
    joined = []
    for index, (above, cell) in enumerate(zip_longest(header.cells, cells, fillvalue="")):
        # A heading that is merged across columns is prefixed to each of the headings under it.
        above = file.sheet.displayed_text(header.line, index) if file.sheet and cell else above
        joined.append(f"{above} {cell}".strip())
    return Header(line, header.separator, joined)


class UserTable:
    """A user's file, read as the kind of table that its header was identified as."""

    def __init__(self, file: InputFile, spec: TableSpec) -> None:
        self.file = file
        self.spec = spec
        # A text file has nothing merged or hidden.
        self._sheet = file.sheet or Worksheet("", [], is_hidden=False)
        header = next(row for row in header_candidates(file) if not spec.missing_columns(row.cells))
        self.header = _with_second_row(file, header, spec)
        if missing := spec.missing_columns(self.header.cells):
            raise InputError.at(
                self.file,
                self.header.line,
                f"the header lacks {', '.join(missing)}: {spec.describe_columns(self.header.cells)}",
            )
        matches = spec.match(self.header.cells)
        for name, (first, *others) in matches.items():
            if others:
                raise InputError.at(
                    self.file,
                    self.header.line,
                    f"the column {name} appears twice, as {first.text} and {others[0].text}",
                )
        self.headings = {name: headings[0] for name, headings in matches.items()}
        # The distinct values seen in each column, keyed by column index.
        self._column_values: dict[int, set[str]] = defaultdict(set)

    @property
    def _header_location(self) -> str:
        return f"{self.file}, line {self.header.line}"

    def _cells_by_name(self, line: int, cells: list[str]) -> dict[str, str] | None:
        """Return a row's cells by column name, or None if the row only continues merged cells from the row above.

        A merged cell's value applies to every row and column that it covers.
        """
        unmerged = {name: cells[heading.column_index] for name, heading in self.headings.items()}
        if not self._sheet.merged:
            return unmerged
        merged = {
            name: self._sheet.displayed_text(line, heading.column_index)
            for name, heading in self.headings.items()
            if (line, heading.column_index) in self._sheet.merged
        }
        return None if merged and not "".join(unmerged.values()).strip() else unmerged | merged

    def _decimal_marks(self, sample: list[list[str]]) -> dict[str, DecimalMark]:
        indexes = {
            name: h.column_index for name, h in self.headings.items() if not self.spec.columns[name].is_text
        }
        if self.file.sheet:
            # A workbook stores its numbers with a point, however it displays them.
            return dict.fromkeys(indexes, DecimalMark.POINT)
        columns = {name: [cells[k] for cells in sample if k < len(cells)] for name, k in indexes.items()}
        return decimal_marks(columns, self.header.separator)

    def records(self) -> Iterator[Record]:
        """Yield the rows under the header, skipping blank rows and repeated headers."""
        rows = _rows(self.file, self.header)
        separator = self.header.separator
        names = [column_name(cell) for cell in next(rows)[1]]
        min_width = 1 + max(self.headings[name].column_index for name in self.spec.required)
        width = max(len(names), len(self.header.cells))
        first_rows = list(islice(rows, _SAMPLED_ROWS))
        sample = [cells for _, cells, _ in first_rows if len(cells) >= min_width and any(cells)]
        marks = self._decimal_marks(sample)
        usual_width = max(width, min(map(len, sample), default=0))
        for line, cells, has_line_feed in chain(first_rows, rows):
            if not any(cell.strip() for cell in cells) or (
                cells[0][:1].isalpha() and list(map(column_name, cells)) == names
            ):
                continue
            error_message = None
            if separator and (len(cells) < min_width or any(cell.strip() for cell in cells[width:])):
                noun = "cells" if len(cells) > 1 else "cell"
                error_message = f"the row has {len(cells)} {noun}, but the header has {width}"
                if len(cells) > width and separator == ",":
                    error_message += "; put any value that contains a comma in quotation marks"
                if not has_line_feed and 1 < len(cells) < min_width:
                    raise InputError.at(self.file, line, "the file is cut off in mid-row")
            elif separator == "," and self.spec.warns_of_extra_columns:
                is_long = len(cells) > usual_width
                error_message = split_number_error(
                    cells, self.header.cells, self.headings, self.spec, is_long
                )
            if self.spec.warns_of_extra_columns and not error_message:
                for index, cell in enumerate(cells):
                    if cell.strip():
                        self._column_values[index].add(cell.strip()[:40])
            if by_name := self._cells_by_name(line, cells + [""] * (width - len(cells))):
                raw_text = (separator or ",").join(cells)
                yield Record(line, raw_text, by_name, self.headings, self.spec, marks, error_message)

    def _ignored(self) -> dict[int, str]:
        """Return the headings that match no known column, keyed by column index."""
        used = {heading.column_index for heading in self.headings.values()}
        text = (" ".join(cell.split())[:60] for cell in self.header.cells)
        return {index: cell for index, cell in enumerate(text) if index not in used and column_name(cell)}

    def _check_lookalikes(self) -> None:
        """Raise InputError if an ignored column resembles a known one, unless the known one is also visible and filled."""
        visible = self._column_values.keys() - self._sheet.hidden_columns
        for index, text in self._ignored().items():
            name = intended_column(self.spec, text, self._column_values[index]) if index in visible else None
            if not name:
                continue
            known_heading = self.headings.get(name)
            if not (known_heading and known_heading.column_index in visible):
                extra_advice = (
                    f", and delete the empty or hidden {known_heading.text!r}" if known_heading else ""
                )
                raise InputError.at(
                    self.file,
                    self.header.line,
                    f"the column {text!r} looks like {name}, but its heading is not recognized. If it is that "
                    f"column, check its unit and rename it {name}{extra_advice}; if not, start its heading with `note`",
                )

    def _ignored_column_warnings(self) -> list[str]:
        named = self._ignored()
        ignored = [
            f"{cell!r} (the closest known column is {self.spec.nearest(cell)})" for cell in named.values()
        ]
        unnamed = (
            self._column_values.keys()
            - named.keys()
            - {heading.column_index for heading in self.headings.values()}
        )
        ignored += [f"column {index + 1}, which has no heading" for index in sorted(unnamed)[:10]]
        return (
            [f"{self._header_location}: ignored {', '.join(ignored)}"]
            if ignored and self.spec.warns_of_extra_columns
            else []
        )

    def _hidden_cell_warnings(self) -> list[str]:
        """Return a warning about hidden rows and columns, which are read like any others, as in a spreadsheet's sums.

        Raises InputError if a hidden row belongs to a facility that also has visible rows.
        """
        columns = (h.text for h in self.headings.values() if h.column_index in self._sheet.hidden_columns)
        hidden = [f"the hidden column {text!r}" for text in columns]
        records = self.records() if self._sheet.hidden_lines else ()
        facility_ids = {record.line: record.cells.get("facility_id", "").strip() for record in records}
        visible_ids = {
            facility_id for line, facility_id in facility_ids.items() if line not in self._sheet.hidden_lines
        }
        lines = sorted(facility_ids.keys() & self._sheet.hidden_lines)
        if line := next((line for line in lines if facility_ids[line] in visible_ids), None):
            raise InputError.at(
                self.file,
                line,
                "the row is hidden, but would change the data in the visible rows; unhide it or delete it",
            )
        if lines:
            hidden.append(f"hidden rows ({len(lines)}, from line {lines[0]})")
        return (
            [f"{self.file}: hidden cells were read along with the visible ones: {', '.join(hidden)}"]
            if hidden
            else []
        )

    def parse(
        self, parse: Callable[[Record, Row], Parsed], identify: Callable[[Record], Row] | None = None
    ) -> tuple[list[Parsed], Ledger]:
        """Parse the rows as `parse_rows` does, and add warnings about ignored columns and hidden cells."""
        hidden = self._hidden_cell_warnings()
        try:
            parsed, ledger = parse_rows(self.file, self.records(), parse, identify)
        except NoUnitError as error:
            raise InputError.at(
                self.file, self.header.line, f"{error}; {self.spec.describe_columns(self.header.cells)}"
            ) from None
        self._check_lookalikes()
        return parsed, ledger.with_warnings(self._ignored_column_warnings() + hidden)
