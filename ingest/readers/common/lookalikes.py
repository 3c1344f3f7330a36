"""Distinguishes a known column with an unrecognized heading from an unrelated extra column."""

import re
from collections.abc import Collection, Sequence

from ingest.readers.common.headings import TableSpec, column_name

# A difflib ratio. It allows one wrong letter in five, and matches `Ref Swtch`.
_MIN_SIMILARITY = 0.8


def is_misspelt_header(spec: TableSpec, cells: Sequence[str]) -> bool:
    """Whether a row has an exact or near match for every required column of this kind of table."""
    near_matches = {
        name for cell in cells for name, score in spec.similarity(cell).items() if score >= _MIN_SIMILARITY
    }
    return set(spec.missing_columns(cells)) <= near_matches


def intended_column(spec: TableSpec, heading: str, cells: Collection[str]) -> str | None:
    """Return the column that an unrecognized heading was probably meant to be, or None.

    The heading must be similar to the column's name or contain one of its keywords, and at least one cell must have
    a value that would affect the results.
    """
    words = column_name(heading)[:100]
    if words.startswith("note"):
        return None
    # Also compare the heading without its brackets, which may contain an unsupported unit.
    full_scores = spec.similarity(heading)
    name_scores = spec.similarity(re.split(r"[(\[]", heading)[0])
    similarity = {name: max(full_scores[name], name_scores[name]) for name in spec.columns}
    candidates = [
        name
        for name, column in spec.columns.items()
        if (
            similarity[name] >= _MIN_SIMILARITY
            or (column.keyword_pattern and re.search(column.keyword_pattern, words))
        )
        and any(re.fullmatch(column.value_pattern, cell, re.IGNORECASE) for cell in cells)
    ]
    return max(candidates, key=similarity.__getitem__, default=None)
