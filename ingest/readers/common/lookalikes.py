"""Tells a column that was meant as one of ours, under a heading that we do not know, from an innocent extra."""

import re
from collections.abc import Collection, Sequence

from ingest.readers.common.headings import Headings, column_name

# As difflib measures it. One slip in five letters passes, and so does `Ref Swtch`.
_ALIKE = 0.8


def is_misspelt_header(kind: Headings, cells: Sequence[str]) -> bool:
    """Whether a row spells, or nearly spells, every column that this kind of table needs."""
    nearly = {name for cell in cells for name, share in kind.likeness(cell).items() if share >= _ALIKE}
    return set(kind.lacks(cells)) <= nearly


def resembled(kind: Headings, heading: str, cells: Collection[str]) -> str | None:
    """The column that a heading nearly spells or has a telling word of, and in which these cells would matter."""
    words = column_name(heading)[:100]
    if words.startswith("note"):
        return None
    # What is in brackets may be a unit that does not fit.
    whole, bare = kind.likeness(heading), kind.likeness(re.split(r"[(\[]", heading)[0])
    likeness = {name: max(whole[name], bare[name]) for name in kind.columns}
    alike = [
        name
        for name, column in kind.columns.items()
        if (likeness[name] >= _ALIKE or (column.telling and re.search(column.telling, words)))
        and any(re.fullmatch(column.weighty, cell, re.IGNORECASE) for cell in cells)
    ]
    return max(alike, key=likeness.__getitem__, default=None)
