"""Reads one CDBS or LMS table, checking each row against its layout instead of trusting it."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ingest.files import InputError, InputFile
from ingest.ledger import UNREADABLE, Ledger, Row, origin, reject
from ingest.readers.common.fcc_layouts import TEXT, Layout
from ingest.readers.common.headings import column_name
from ingest.readers.common.pipes import separator_of, table_cells, table_lines

# The first rows are checked even if the filter excludes them, because a shifted layout could exclude every row.
_ROWS_ALWAYS_CHECKED = 100
_MAX_STRAY_PIPES = 8
# A column name, and the values that select a row.
RowFilter = tuple[str, Container[str]]


def _head_rows(file: InputFile) -> list[list[str]]:
    separator = separator_of(file)
    return [cells for line in file.head if len(cells := table_cells(line, separator)) > 3]


def header_of(file: InputFile) -> list[str] | None:
    """Return the column names if the table starts with a header, or else None."""
    for cells in _head_rows(file)[:3]:
        names = [column_name(cell) for cell in cells if cell.strip()]
        if len(names) >= len(cells) - 1 and all(name[:1].isalpha() for name in names) and len(names) > 3:
            return [column_name(cell) for cell in cells]
    return None


def positions(layout: Layout, header: list[str] | None) -> tuple[dict[str, int], list[str]]:
    """Return the index of each column, and the names of the required columns that the header lacks."""
    if layout.width:
        return {name: column.index or 0 for name, column in layout.columns.items()}, []
    indexes = {}
    for name, column in layout.columns.items():
        spellings = [spelling for spelling in map(column_name, column.headers) if spelling in (header or ())]
        if header and spellings:
            indexes[name] = header.index(spellings[0])
    return indexes, [
        name for name, column in layout.columns.items() if name not in indexes and not column.optional
    ]


def _row_error(layout: Layout, indexes: dict[str, int], cells: list[str]) -> str | None:
    for name, index in indexes.items():
        if index >= len(cells) or not layout.columns[name].pattern.fullmatch(cells[index].strip()):
            actual = repr(cells[index][:40]) if index < len(cells) else "nothing"
            return f"field {index + 1} should be {name}, but contains {actual}; the layout may have changed"
    return None


def looks_like(file: InputFile, layout: Layout) -> bool:
    """Whether a file has this table's header or row format. This identifies a file that has been renamed."""
    header = header_of(file)
    indexes, missing = positions(layout, header)
    if not layout.width:
        return not missing
    rows = _head_rows(file)
    matching = [c for c in rows if 0 <= len(c) - layout.width <= 3 and not _row_error(layout, indexes, c)]
    return header is None and len(matching) > 0.8 * len(rows)


def _rejoin_split_text(
    layout: Layout, indexes: dict[str, int], cells: list[str], extra: int
) -> list[str] | None:
    """Rejoin a text field that stray pipes have split. Return None unless all valid repairs agree on the coded columns."""
    repairs, likely_repairs = [], []
    for start in range(len(cells) - extra):
        pieces = cells[start : start + extra + 1]
        joined = [*cells[:start], "|".join(pieces), *cells[start + extra + 1 :]]
        if any(character.isalpha() for character in "".join(pieces)) and not _row_error(
            layout, indexes, joined
        ):
            repairs.append(joined)
            # Split text has words on both sides. A blank or a single character is more likely a separate column.
            if min(len(piece.strip()) for piece in pieces) >= 2:
                likely_repairs.append(joined)
    repairs = likely_repairs or repairs
    coded = [index for name, index in indexes.items() if layout.columns[name].pattern is not TEXT]
    return repairs[0] if len({tuple(joined[k] for k in coded) for joined in repairs}) == 1 else None


def _width(file: InputFile, layout: Layout, header: list[str] | None) -> int:
    widths = Counter(map(len, _head_rows(file))).most_common(1)
    usual_width = widths[0][0] if widths else 0
    width = len(header) if header else usual_width
    if width < (layout.width or 0):
        raise InputError(
            f"{file}: rows have {width} fields where {layout.width} are expected; the layout may have changed"
        )
    return width


def _data_rows(file: InputFile, header: list[str] | None) -> Iterator[tuple[int, str, list[str]]]:
    """Yield the line number, text and cells of each row below the title and the header."""
    separator = separator_of(file)
    is_past_header = header is None
    is_past_title = False
    for number, line in table_lines(file):
        cells = table_cells(line, separator)
        if not is_past_header:
            is_past_header = [column_name(cell) for cell in cells] == header
        elif len(cells) > 3 or (is_past_title and line.strip()):
            is_past_title = True
            yield number, line, cells


@dataclass(frozen=True)
class FccTable:
    """The selected rows of a table, as stripped text keyed by column, and the ledger of all of its rows."""

    rows: Sequence[Row] = ()
    ledger: Ledger = field(default_factory=Ledger)

    def by(self, key: str) -> dict[str, Row]:
        """Index the rows by a column. If a value repeats, the last row is kept."""
        return {row[key]: row for row in self.rows}

    def grouped(self, key: str) -> dict[str, list[Row]]:
        """Group the active rows by a column."""
        groups: dict[str, list[Row]] = {}
        for row in self.rows:
            if row.get("active_ind") != "N":
                groups.setdefault(row[key], []).append(row)
        return groups


def _read_table(file: InputFile, layout: Layout, row_filter: RowFilter | None) -> FccTable:
    header = header_of(file)
    indexes, _ = positions(layout, header)
    width = _width(file, layout, header)
    key_index, selected_values = (indexes[row_filter[0]], row_filter[1]) if row_filter else (0, None)
    rows, rejects = [], []
    rows_read = 0
    for rows_read, (number, line, cells) in enumerate(_data_rows(file, header), 1):
        error_message = None
        if extra := len(cells) - width:
            if extra < 0 and not line.endswith("\n"):
                raise InputError.at(file, number, "the file is cut off in mid-row")
            if 0 < extra <= _MAX_STRAY_PIPES and (
                repaired := _rejoin_split_text(layout, indexes, cells, extra)
            ):
                cells = repaired
            else:
                error_message = f"{len(cells)} fields where the table has {width}"
        is_selected = (
            error_message is not None
            or selected_values is None
            or cells[key_index].strip() in selected_values
        )
        if not is_selected and rows_read > _ROWS_ALWAYS_CHECKED:
            continue
        error_message = error_message or _row_error(layout, indexes, cells)
        if error_message:
            rejects.append(reject(origin(file, number, line), UNREADABLE, error_message))
        elif is_selected:
            texts = {name: cells[indexes[name]].strip() if name in indexes else "" for name in layout.columns}
            rows.append(origin(file, number, line) | texts)
    if not rows_read:
        raise InputError(f"{file}: has a header but no rows")
    ledger = Ledger(rows_read={file.name: rows_read}, used_lines={file.name: frozenset()})
    return FccTable(rows, ledger.with_rejects(rejects))


@dataclass(frozen=True)
class Database:
    """The files that were found for one FCC database, and their layouts, keyed by table name."""

    files: Mapping[str, InputFile]
    layouts: Mapping[str, Layout]

    def read(self, table: str, row_filter: RowFilter | None = None) -> FccTable:
        """Read a table, optionally filtering its rows. The result is empty if the table's file was not found."""
        return (
            _read_table(self.files[table], self.layouts[table], row_filter)
            if table in self.files
            else FccTable()
        )

    def has(self, tables: Sequence[str]) -> bool:
        """Whether all of these tables were found."""
        return all(table in self.files for table in tables)

    def warnings_without(self, needed: Sequence[str]) -> list[str]:
        """Return a warning if some of the database's tables were found, but not all of those needed to list stations."""
        if not self.files or self.has(needed):
            return []
        missing = ", ".join(table for table in needed if table not in self.files)
        return [
            f"{next(iter(self.files.values()))}: no stations can be read from this database without these tables: {missing}"
        ]
