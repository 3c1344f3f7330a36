"""Splits the rows of the FCC's pipe-delimited files, including files that were resaved by a spreadsheet or an editor."""

import csv
from collections.abc import Iterator

from ingest.files import MAX_LINE_LENGTH, InputError, InputFile

_ROW_END = "^|"
_MAX_LINES_PER_ROW = 50


def separator_of(file: InputFile) -> str:
    """Return the file's separator, which is the pipe unless another one has clearly replaced it."""
    counts = {separator: sum(line.count(separator) for line in file.head) for separator in "|\t;,"}
    return "|" if counts["|"] >= len(file.head) else max(counts, key=counts.__getitem__)


def split(line: str, separator: str) -> list[str]:
    """Split a line into cells, allowing for quotation marks and escaped pipes."""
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
    """Split a CDBS or LMS row into cells, without the `^` that may end it."""
    cells = split(line.rstrip(" \n"), separator)
    for end in (-2, -1):
        if len(cells) > 2 and cells[end] == "^":
            return cells[:end]
    return cells


def table_lines(file: InputFile) -> Iterator[tuple[int, str]]:
    """Yield each row with the number of its first line. If rows end in `^|`, one row may span several lines."""
    has_row_ends = sum(line.rstrip().endswith(_ROW_END) for line in file.head) > len(file.head) / 2
    pending = ""
    start = 0
    for number, line in file.lines():
        if not has_row_ends:
            yield number, line
        elif line.endswith("^|\n") or line.rstrip().endswith(_ROW_END):
            if pending:
                yield start, pending + line.rstrip() + "\n"
            else:
                yield number, line if line.endswith("\n") else line.rstrip() + "\n"
            pending = ""
        elif pending or "|" in line:
            if not pending:
                start = number
            pending += line.rstrip("\n") + " "
            if number - start > _MAX_LINES_PER_ROW or len(pending) > MAX_LINE_LENGTH:
                raise InputError.at(file, start, "the row never ends with |^|")
    if pending:
        raise InputError.at(file, start, "the file is cut off in mid-row")
