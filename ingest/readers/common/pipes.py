"""Rows of the FCC's pipe-delimited files, also after a trip through a spreadsheet or an editor."""

import csv
from collections.abc import Iterator

from ingest.files import LONGEST_LINE, InputError, InputFile

_ROW_END = "^|"
_MOST_LINES_A_ROW = 50


def separator_of(file: InputFile) -> str:
    """The pipe, unless another separator is plainly in its place."""
    counts = {separator: sum(line.count(separator) for line in file.head) for separator in "|\t;,"}
    return "|" if counts["|"] >= len(file.head) else max(counts, key=counts.__getitem__)


def split(line: str, separator: str) -> list[str]:
    """A line's cells, allowing for quotation marks and escaped pipes."""
    line = line.rstrip("\n")
    if separator != "|" or (line.startswith('"') and '"|"' in line):
        try:
            return next(csv.reader([line], delimiter=separator), [])
        except csv.Error:
            return line.split(separator)
    if "\\|" in line:
        return [cell.replace("\n", "|") for cell in line.replace("\\|", "\n").split("|")]
    return line.split("|")


def table_cells(line: str, separator: str) -> list[str]:
    """A CDBS or LMS row's cells, less the `^` that may end it."""
    cells = split(line.rstrip(" \n"), separator)
    for end in (-2, -1):
        if len(cells) > 2 and cells[end] == "^":
            return cells[:end]
    return cells


def table_lines(file: InputFile) -> Iterator[tuple[int, str]]:
    """Each row with its first line's number. Where rows end in `^|`, one may run over several lines."""
    marked = sum(line.rstrip().endswith(_ROW_END) for line in file.head) > len(file.head) / 2
    pending, start = "", 0
    for number, line in file.lines():
        if not marked:
            yield number, line
        elif line.endswith("^|\n") or line.rstrip().endswith(_ROW_END):
            yield (
                start if pending else number,
                pending + line.rstrip() + "\n" if pending or line[-1] != "\n" else line,
            )
            pending = ""
        elif pending or "|" in line:
            pending, start = pending + line.rstrip("\n") + " ", start if pending else number
            if number - start > _MOST_LINES_A_ROW or len(pending) > LONGEST_LINE:
                raise InputError.at(file, start, "the row never ends with |^|")
    if pending:
        raise InputError.at(file, start, "the file is cut off in mid-row")
