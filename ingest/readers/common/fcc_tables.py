"""Reads one CDBS or LMS table, checking each row against its layout instead of trusting it."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ingest.files import InputError, InputFile
from ingest.ledger import UNREADABLE, Ledger, Row, origin, reject
from ingest.readers.common.fcc_layouts import TEXT, Layout
from ingest.readers.common.headings import column_name
from ingest.readers.common.pipes import separator_of, table_cells, table_lines

# So many rows are checked even when not wanted, lest a shifted layout make every row look unwanted.
_ROWS_ALWAYS_CHECKED = 100
_MOST_STRAY_PIPES = 8
# A column, and the values in it of the rows that are wanted.
Only = tuple[str, Container[str]]


def _head_rows(file: InputFile) -> list[list[str]]:
    separator = separator_of(file)
    return [cells for line in file.head if len(cells := table_cells(line, separator)) > 3]


def header_of(file: InputFile) -> list[str] | None:
    """The column names, if the table starts with a header."""
    for cells in _head_rows(file)[:3]:
        names = [column_name(cell) for cell in cells if cell.strip()]
        if len(names) >= len(cells) - 1 and all(name[:1].isalpha() for name in names) and len(names) > 3:
            return [column_name(cell) for cell in cells]
    return None


def positions(layout: Layout, header: list[str] | None) -> tuple[dict[str, int], list[str]]:
    """Where each column stands, and the needed columns that the header lacks."""
    if layout.width:
        return {name: place.index or 0 for name, place in layout.places.items()}, []
    found = {}
    for name, place in layout.places.items():
        spellings = [each for each in map(column_name, place.headers) if each in (header or ())]
        if header and spellings:
            found[name] = header.index(spellings[0])
    return found, [name for name, place in layout.places.items() if name not in found and not place.optional]


def _fault(layout: Layout, where: dict[str, int], cells: list[str]) -> str | None:
    for name, index in where.items():
        if index >= len(cells) or not layout.places[name].pattern.fullmatch(cells[index].strip()):
            found = repr(cells[index][:40]) if index < len(cells) else "nothing"
            return f"field {index + 1} should be {name}, and holds {found}: has the layout changed?"
    return None


def looks_like(file: InputFile, layout: Layout) -> bool:
    """Whether a file that lacks the FCC's name for it has this table's header, or its shape."""
    header = header_of(file)
    where, missing = positions(layout, header)
    if not layout.width:
        return not missing
    rows = _head_rows(file)
    fitting = [c for c in rows if 0 <= len(c) - layout.width <= 3 and not _fault(layout, where, c)]
    return header is None and len(fitting) > 0.8 * len(rows)


def _mended(layout: Layout, where: dict[str, int], cells: list[str], extra: int) -> list[str] | None:
    """Rejoin a text that stray pipes split, if every way of doing so agrees on the coded columns."""
    ways = []
    for start in range(len(cells) - extra):
        pieces = cells[start : start + extra + 1]
        joined = [*cells[:start], "|".join(pieces), *cells[start + extra + 1 :]]
        if any(character.isalpha() for character in "".join(pieces)) and not _fault(layout, where, joined):
            ways.append((min(len(piece.strip()) for piece in pieces) < 2, joined))
    # A split text leaves words on both sides, where a blank or a flag is more likely a column of its own.
    ways = [way for way in ways if not way[0]] or ways
    coded = [index for name, index in where.items() if layout.places[name].pattern is not TEXT]
    return ways[0][1] if len({tuple(joined[k] for k in coded) for _, joined in ways}) == 1 else None


def _width(file: InputFile, layout: Layout, header: list[str] | None) -> int:
    widths = Counter(map(len, _head_rows(file))).most_common(1)
    width = len(header) if header else widths[0][0] if widths else 0
    if width < (layout.width or 0):
        raise InputError(
            f"{file}: rows have {width} fields where {layout.width} are expected: has the layout changed?"
        )
    return width


def _data_rows(file: InputFile, header: list[str] | None) -> Iterator[tuple[int, str, list[str]]]:
    """The number, text and cells of each row below the title and the header."""
    separator, is_past_header, is_past_title = separator_of(file), header is None, False
    for number, line in table_lines(file):
        cells = table_cells(line, separator)
        if not is_past_header:
            is_past_header = [column_name(cell) for cell in cells] == header
        elif len(cells) > 3 or (is_past_title and line.strip()):
            is_past_title = True
            yield number, line, cells


@dataclass(frozen=True)
class FccTable:
    """The wanted rows of a table, as stripped text by column, and the ledger of all its rows."""

    rows: Sequence[Row] = ()
    ledger: Ledger = field(default_factory=Ledger)

    def by(self, key: str) -> dict[str, Row]:
        """The last row with each value of a column."""
        return {row[key]: row for row in self.rows}

    def grouped(self, key: str) -> dict[str, list[Row]]:
        """The active rows with each value of a column."""
        groups: dict[str, list[Row]] = {}
        for row in self.rows:
            if row.get("active_ind") != "N":
                groups.setdefault(row[key], []).append(row)
        return groups


def _read_table(file: InputFile, layout: Layout, only: Only | None) -> FccTable:
    header = header_of(file)
    where, _ = positions(layout, header)
    width = _width(file, layout, header)
    key_index, wanted = (where[only[0]], only[1]) if only else (0, None)
    rows, rejects, rows_read = [], [], 0
    for rows_read, (number, line, cells) in enumerate(_data_rows(file, header), 1):
        fault = None
        if extra := len(cells) - width:
            if extra < 0 and not line.endswith("\n"):
                raise InputError.at(file, number, "the file is cut off in mid-row")
            if 0 < extra <= _MOST_STRAY_PIPES and (mended := _mended(layout, where, cells, extra)):
                cells = mended
            else:
                fault = f"{len(cells)} fields where the table has {width}"
        is_wanted = fault is not None or wanted is None or cells[key_index].strip() in wanted
        if not is_wanted and rows_read > _ROWS_ALWAYS_CHECKED:
            continue
        if fault := fault or _fault(layout, where, cells):
            rejects.append(reject(origin(file, number, line), UNREADABLE, fault))
        elif is_wanted:
            texts = {name: cells[where[name]].strip() if name in where else "" for name in layout.places}
            rows.append(origin(file, number, line) | texts)
    if not rows_read:
        raise InputError(f"{file}: has a header and no rows")
    ledger = Ledger(rows_read={file.name: rows_read}, used_lines={file.name: frozenset()})
    return FccTable(rows, ledger.with_rejects(rejects))


@dataclass(frozen=True)
class Database:
    """The files found of one FCC database, and its layouts, by the names that the tables have in it."""

    files: Mapping[str, InputFile]
    layouts: Mapping[str, Layout]

    def read(self, table: str, only: Only | None = None) -> FccTable:
        """A table, or only some of its rows; it is empty if its file was not found."""
        return (
            _read_table(self.files[table], self.layouts[table], only) if table in self.files else FccTable()
        )

    def has(self, tables: Sequence[str]) -> bool:
        """Whether all of these tables were found."""
        return all(table in self.files for table in tables)

    def warnings_without(self, needed: Sequence[str]) -> list[str]:
        """A warning if some of the database was found, but not all the tables that its stations need."""
        if not self.files or self.has(needed):
            return []
        missing = ", ".join(table for table in needed if table not in self.files)
        return [f"{next(iter(self.files.values()))}: gives no stations without {missing} beside it"]
