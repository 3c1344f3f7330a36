"""Detects lists in text that a filer typed or pasted. Each item keeps its original number or bullet."""

import re
from collections.abc import Sequence

# Matches "1.", "2)", "(a)", "iv." or a bullet, followed by a space.
_MARKER = re.compile(r"\s*(\(?(?:\d{1,2}|[A-Za-z]|[ivx]{2,4})[.)]|[-*•·▪◦\u2013]|o(?=\t))\s+(?=\S)")


def list_marker(text: str) -> str:
    """Return the number or bullet that begins a list item, or "" for any other text."""
    match = _MARKER.match(text)
    return match[1] if match else ""


def list_breaks(lines: Sequence[str]) -> set[int]:
    """Return the indexes of the lines that start a list item, or that start the prose after a list."""
    blocks: list[list[int]] = [[]]
    for index, line in enumerate(lines):
        if line.strip():
            blocks[-1].append(index)
        else:
            blocks.append([])
    breaks = set()
    for block in blocks:
        items = {index for index in block if list_marker(lines[index])}
        # One line alone may be wrapped prose that happens to begin with an initial or a number.
        if len(items) < 2:
            continue
        breaks |= items
        for index in block:
            if index > min(items) and lines[index][0].isupper() and _ends_an_item(lines[index - 1]):
                breaks.add(index)
    return breaks


def _ends_an_item(line: str) -> bool:
    return line.rstrip().endswith((".", "?", "!", ":", ";"))
