"""The sheets of an xlsx workbook: their cells as text, and which are merged or hidden."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import IO, Any
from xml.etree import ElementTree

import lazy_loader

# Stands in a sheet for a formula that was saved without its value, which would otherwise pass for a blank.
UNCOMPUTED = "#UNCOMPUTED!"
WORKBOOK_PART = "xl/workbook.xml"
_MOST_COLUMNS = 300
# A line counts from 1, as the sheet's rows do, and a place in it from 0.
Cell = tuple[int, int]


class Sheet:
    """`rows` holds a merged cell's text in its first cell only, and `merged` leads there from each of the others."""

    def __init__(self, title: str, rows: list[list[str]], is_hidden: bool) -> None:
        self.title, self.rows, self.is_hidden = title, rows, is_hidden
        self.merged: dict[Cell, Cell] = {}
        self.hidden_lines: set[int] = set()
        self.hidden_places: set[int] = set()

    def shown(self, line: int, place: int) -> str:
        """The text that a person sees at a cell."""
        line, place = self.merged.get((line, place), (line, place))
        return "".join(self.rows[line - 1][place : place + 1])

    def merge(self, first: Cell, last: Cell) -> None:
        """Join a block of cells. Any text that lies unseen under it is dropped."""
        lines = range(first[0], min(last[0], len(self.rows)) + 1)
        for line, place in product(lines, range(first[1], min(last[1] + 1, _MOST_COLUMNS))):
            if (line, place) != first:
                self.merged[line, place] = first
                if place < len(self.rows[line - 1]):
                    self.rows[line - 1][place] = ""


def _cell(reference: str) -> Cell:
    """From a reference such as AB12."""
    letters, digits = re.findall(r"[A-Z]+|\d+", reference)
    return int(digits), sum((ord(letter) - 64) * 26**k for k, letter in enumerate(reversed(letters))) - 1


def _is_hidden(element: ElementTree.Element, size: str) -> bool:
    return element.get("hidden") in ("1", "true") or float(element.get(size, 1)) == 0


def _lay_out(sheet: Sheet, part: IO[bytes]) -> None:
    """openpyxl gives merged and hidden cells only if it may build every cell of a sheet, empty or not."""
    line = 0
    for _, element in ElementTree.iterparse(part):
        match element.tag.rpartition("}")[2]:
            case "row":
                line = int(element.get("r", line + 1))
                if _is_hidden(element, "ht"):
                    sheet.hidden_lines.add(line)
            case "col" if _is_hidden(element, "width"):
                last = min(int(element.attrib["max"]), _MOST_COLUMNS)
                sheet.hidden_places.update(range(int(element.attrib["min"]) - 1, last))
            case "mergeCell":
                corners = element.attrib["ref"].split(":")
                sheet.merge(_cell(corners[0]), _cell(corners[-1]))
        element.clear()


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """The member that holds each sheet, by its title."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    members = {link.get("Id"): re.sub(r"^(/xl/)?", "xl/", link.attrib["Target"]) for link in links}
    return {
        sheet.attrib["name"]: members[value]
        for sheet in ElementTree.fromstring(archive.read(WORKBOOK_PART)).iterfind(".//{*}sheet")
        for name, value in sheet.items()
        if name.endswith("}id") and value
    }


def _rows(values: Any, formulas: Any) -> Iterator[list[str]]:
    """One sheet, which openpyxl gives once with its formulas' values and once with the formulas."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    for cells, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        # A formula whose value is empty text is saved as text with no value.
        yield [
            str(cell.value)
            if cell.value is not None
            else UNCOMPUTED * (formula.data_type == "f" and cell.data_type not in ("s", "str"))
            for cell, formula in zip(cells, written, strict=True)
        ]


def sheets_in(saved: IO[bytes]) -> list[Sheet]:
    """The sheets that hold anything. A damaged workbook raises whatever openpyxl does."""
    openpyxl = lazy_loader.load("openpyxl")
    # It warns of the styles and extensions that it would lose in saving.
    with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(saved) as archive:
        values, formulas = (openpyxl.load_workbook(saved, True, data_only=only) for only in (True, False))
        sheets = [
            Sheet(page.title, list(_rows(page, formulas[page.title])), page.sheet_state != "visible")
            for page in values.worksheets
        ]
        parts = _parts(archive)
        for sheet in sheets:
            with archive.open(parts[sheet.title]) as part:
                _lay_out(sheet, part)
    return [sheet for sheet in sheets if any(map(any, sheet.rows))]
