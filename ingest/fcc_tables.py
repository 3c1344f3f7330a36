"""Streams one CDBS or LMS table, checking each row against its layout instead of trusting it."""

from collections import Counter
from collections.abc import Container, Iterator

from ingest.delimited import column_name
from ingest.fcc_layouts import TEXT, Layout
from ingest.files import InputError, InputFile
from ingest.intake import UNREADABLE, Intake, Row, Source
from ingest.pipes import separator_of, table_cells, table_lines

# So many rows are checked even when not wanted, lest a shifted layout make every row look unwanted.
_ROWS_ALWAYS_CHECKED = 100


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


def table_rows(
    source: Source, layout: Layout, intake: Intake, only: tuple[str, Container[str]] | None = None
) -> Iterator[Row]:
    """The rows, as stripped text by column; `only` keeps those whose named column has one of some values."""
    file, separator, header = source.file, separator_of(source.file), header_of(source.file)
    where, _ = positions(layout, header)
    widths = Counter(map(len, _head_rows(file))).most_common(1)
    width = len(header) if header else widths[0][0] if widths else 0
    if width < (layout.width or 0):
        raise InputError(
            f"{file}: rows have {width} fields where {layout.width} are expected: has the layout changed?"
        )
    key_index, wanted = (where[only[0]], only[1]) if only else (0, None)
    started = header is None
    for number, line in table_lines(file):
        cells = table_cells(line, separator)
        if not started or (len(cells) <= 3 and (not source.rows_read or not line.strip())):
            started = started or [column_name(cell) for cell in cells] == header
            continue
        source.rows_read += 1
        fault = None
        if len(cells) != width:
            if len(cells) < width and not line.endswith("\n"):
                raise InputError(f"{file}, line {number}: the file is cut off in mid-row")
            mended = (
                _mended(layout, where, cells, len(cells) - width) if width < len(cells) < width + 9 else None
            )
            cells, fault = (
                (mended, None) if mended else (cells, f"{len(cells)} fields where the table has {width}")
            )
        is_wanted = fault is not None or wanted is None or cells[key_index].strip() in wanted
        if is_wanted or source.rows_read <= _ROWS_ALWAYS_CHECKED:
            row: Row = {"source": file.name, "line": number, "raw_text": line.rstrip("\n")[:1000]}
            if fault := fault or _fault(layout, where, cells):
                intake.reject(row, UNREADABLE, fault)
            elif is_wanted:
                yield row | {
                    name: cells[where[name]].strip() if name in where else "" for name in layout.places
                }
    if not source.rows_read:
        raise InputError(f"{file}: has a header and no rows")


class Database:
    """The tables found of one FCC database, by the names that they have in it."""

    def __init__(self, intake: Intake, layouts: dict[str, Layout], prefix: str) -> None:
        self.intake, self._layouts, self._prefix = intake, layouts, prefix
        self.sources = {
            s.kind.removeprefix(prefix): s
            for s in intake.sources.values()
            if s.kind.startswith(prefix) and (prefix != "lms_" or not s.kind.startswith("lms_gis_"))
        }
        for source in self.sources.values():
            source.used_lines = set()

    def rows(self, table: str, only: tuple[str, Container[str]] | None = None) -> Iterator[Row]:
        if table in self.sources:
            yield from table_rows(self.sources[table], self._layouts[self._prefix + table], self.intake, only)

    def by(self, table: str, key: str, only: tuple[str, Container[str]] | None = None) -> dict[str, Row]:
        return {row[key]: row for row in self.rows(table, only)}

    def grouped(self, table: str, key: str, wanted: Container[str]) -> dict[str, list[Row]]:
        groups: dict[str, list[Row]] = {}
        for row in self.rows(table, (key, wanted)):
            if row.get("active_ind") != "N":
                groups.setdefault(row[key], []).append(row)
        return groups

    def has(self, *tables: str) -> bool:
        """Whether these tables are here; if only some of the database is, warn of what is missing."""
        missing = [table for table in tables if table not in self.sources]
        if missing and self.sources:
            file = next(iter(self.sources.values())).file
            self.intake.warnings.append(f"{file}: gives no stations without {', '.join(missing)} beside it")
        return not missing
