"""Finds a number that an unquoted comma has split into two cells of a comma-separated table."""

import re
from collections.abc import Mapping, Sequence

from ingest.readers.common.headings import MatchedHeading, TableSpec, column_name

_SPLIT_THOUSANDS = re.compile(r"[-+$ ]*[1-9]\d{0,2},\d{3}(\.\d+)?( ?[a-zA-Z/]{1,4})?")
_SPLIT_DECIMAL = re.compile(r"[-+$ ]*(\d+,\d\d?|0,\d+)")
_NOTE_HEADINGS = ("", "note", "notes", "comment", "comments", "remarks", "source", "description")


def split_number_error(
    cells: Sequence[str],
    header: Sequence[str],
    headings: Mapping[str, MatchedHeading],
    spec: TableSpec,
    is_long: bool,
) -> str | None:
    """The message for a comma-separated row in which an unquoted `45,000` or `0,14` seems to have become two cells.

    Such a row need not be wider than the header, since the second half can land in a column of notes. `is_long`
    means that the row has more cells than both the header and some other row.
    """
    names = {heading.column_index: name for name, heading in headings.items()}
    for index, name in sorted(names.items()):
        column = spec.columns[name]
        if column.is_text or name == "facility_id" or index + 1 >= len(cells):
            continue
        left = cells[index].strip()
        right = cells[index + 1].strip()
        if "." in left or not right[:1].isdigit():
            continue
        joined = f"{left},{right}"
        is_thousands = _SPLIT_THOUSANDS.fullmatch(joined)
        if not (is_thousands or _SPLIT_DECIMAL.fullmatch(joined)):
            continue
        if index + 1 in names:
            is_split = spec.columns[names[index + 1]].is_text
        else:
            # An ignored column may hold numbers of its own, so the signs of a split must be stronger.
            is_note = index + 1 >= len(header) or column_name(header[index + 1]) in _NOTE_HEADINGS
            is_implausible = right.startswith("0") or (column.is_large and len(left) == 1)
            is_split = "$" in column.units or bool(is_thousands and (is_note or is_implausible))
        if is_split:
            return (
                f"{headings[name].text} {left!r} is followed by {right!r}, which looks like {joined} split at its "
                f"comma; put that number in quotation marks, or write {left}.0 if these are two values"
            )
        if is_long:
            return (
                f"the row has {len(cells)} cells, but the header has {len(header)}, "
                "so a comma may have split a number; "
                "put such a number in quotation marks, or remove the extra commas"
            )
    return None
