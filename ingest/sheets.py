"""Reads the sheets of an xlsx workbook: their cells as text, and which cells are merged or hidden."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import IO, Any
from xml.etree import ElementTree

import lazy_loader

# Placeholder for a formula that was saved without its value, which would otherwise look like a blank cell.
UNCOMPUTED = "#UNCOMPUTED!"
WORKBOOK_PART = "xl/workbook.xml"
_MAX_COLUMNS = 300
# A row number, starting at 1 as in a spreadsheet, and a column index, starting at 0.
Cell = tuple[int, int]


class Worksheet:
    """One sheet of a workbook.

    `rows` has the text of a merged range only in the range's first cell. `merged` maps each of the range's other
    cells to that first cell.
    """

    def __init__(self, title: str, rows: list[list[str]], is_hidden: bool) -> None:
        self.title = title
        self.rows = rows
        self.is_hidden = is_hidden
        self.merged: dict[Cell, Cell] = {}
        self.hidden_lines: set[int] = set()
        self.hidden_columns: set[int] = set()

    def displayed_text(self, line: int, column: int) -> str:
        """Return the text that a spreadsheet displays at a cell."""
        line, column = self.merged.get((line, column), (line, column))
        row = self.rows[line - 1]
        return row[column] if column < len(row) else ""

    def merge(self, first: Cell, last: Cell) -> None:
        """Merge a range of cells, and discard any text that the merge hides."""
        lines = range(first[0], min(last[0], len(self.rows)) + 1)
        for line, column in product(lines, range(first[1], min(last[1] + 1, _MAX_COLUMNS))):
            if (line, column) != first:
                self.merged[line, column] = first
                if column < len(self.rows[line - 1]):
                    self.rows[line - 1][column] = ""


def _parse_reference(reference: str) -> Cell:
    """Convert a reference such as AB12 to a row number and a column index."""
    letters, digits = re.findall(r"[A-Z]+|\d+", reference)
    return int(digits), sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


def _is_hidden(element: ElementTree.Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or float(element.get(size, 1)) == 0


def _read_layout(sheet: Worksheet, part: IO[bytes]) -> None:
    """Record a sheet's merged and hidden cells from its XML.

    openpyxl reports them only in a mode that builds every cell of the sheet, including the empty ones.
    """
    line = 0
    for _, element in ElementTree.iterparse(part):
        match element.tag.rpartition("}")[2]:
            case "row":
                line = int(element.get("r", line + 1))
                if _is_hidden(element, "ht"):
                    sheet.hidden_lines.add(line)
            case "col" if _is_hidden(element, "width"):
                last = min(int(element.attrib["max"]), _MAX_COLUMNS)
                sheet.hidden_columns.update(range(int(element.attrib["min"]) - 1, last))
            case "mergeCell":
                corners = element.attrib["ref"].split(":")
                sheet.merge(_parse_reference(corners[0]), _parse_reference(corners[-1]))
        element.clear()


def _sheet_members(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the name of the zip member that contains each sheet, keyed by the sheet's title."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    members = {link.get("Id"): re.sub(r"^(/xl/)?", "xl/", link.attrib["Target"]) for link in links}
    return {
        sheet.attrib["name"]: members[value]
        for sheet in ElementTree.fromstring(archive.read(WORKBOOK_PART)).iterfind(".//{*}sheet")
        for name, value in sheet.items()
        if name.endswith("}id") and value
    }


def _cell_text(cell: Any, formula: Any) -> str:
    if cell.value is not None:
        return str(cell.value)
    # A formula whose value is an empty string is saved with a text type and no value.
    is_uncomputed = formula.data_type == "f" and cell.data_type not in ("s", "str")
    return UNCOMPUTED if is_uncomputed else ""


def _rows(values: Any, formulas: Any) -> Iterator[list[str]]:
    """Yield a sheet's rows as text. The sheet is passed twice: loaded with its values, and loaded with its formulas."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    for cells, formula_cells in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        yield [_cell_text(cell, formula) for cell, formula in zip(cells, formula_cells, strict=True)]


def read_sheets(workbook: IO[bytes]) -> list[Worksheet]:
    """Return a workbook's sheets that are not empty. For a damaged workbook, openpyxl's exception propagates."""
    openpyxl = lazy_loader.load("openpyxl")
    # openpyxl warns about styles and extensions that it could not save, but this code only reads.
    with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(workbook) as archive:
        values, formulas = (openpyxl.load_workbook(workbook, True, data_only=only) for only in (True, False))
        sheets = [
            Worksheet(
                worksheet.title,
                list(_rows(worksheet, formulas[worksheet.title])),
                worksheet.sheet_state != "visible",
            )
            for worksheet in values.worksheets
        ]
        parts = _sheet_members(archive)
        for sheet in sheets:
            with archive.open(parts[sheet.title]) as part:
                _read_layout(sheet, part)
    return [sheet for sheet in sheets if any(map(any, sheet.rows))]
