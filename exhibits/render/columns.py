"""How wide a printed table's columns are, in the width of a digit."""

from collections.abc import Sequence
from itertools import pairwise

from exhibits.text.table import Table

LINE = 118
_PADDING, _INDENT, _BOLD = 2.4, 1.7, 1.12
# Shorter text stays on one line. Longer text has at least the second width, and gains nothing past the third.
_SHORT, _NARROWEST_SENTENCE, _WIDEST_SENTENCE = 15, 21, 60
_LONGEST_WORD = 33


def _length(text: str) -> float:
    return sum(0.55 if c in " ,.:;()-'fijlrt" else 1.45 if c.isupper() or c in "mw%" else 1 for c in text)


def _longest(texts: Sequence[str]) -> float:
    return max(map(_length, texts), default=0)


def indented(table: Table) -> list[bool]:
    """Text that follows a figure stands off from it, lest the two read as one."""
    return [after and not figure for after, figure in pairwise([False, *table.numeric])]


def column_widths(table: Table) -> list[float]:
    """Each column has room for its longest word. Sentences, and then headings, share the rest of the line."""
    widths, for_sentences, for_headings = [], [], []
    for indent, heading, *cells in zip(indented(table), table.sheet.header, *table.texts, strict=True):
        texts = list(set(cells))
        unwrapped = min(_longest(texts), _WIDEST_SENTENCE)
        word = min(_longest([word for text in texts for word in text.split()]), _LONGEST_WORD)
        least = max(
            word,
            unwrapped if unwrapped <= _SHORT else min(unwrapped, _NARROWEST_SENTENCE),
            _BOLD * _longest(heading.split()),
        )
        widths.append(_PADDING + _INDENT * indent + least)
        for_sentences.append(max(unwrapped - least, 0))
        for_headings.append(max(_BOLD * _length(heading) - max(unwrapped, least), 0))
    for wanted in (for_sentences, for_headings):
        share = min(max(LINE - sum(widths), 0) / (sum(wanted) or 1), 1)
        widths = [width + share * more for width, more in zip(widths, wanted, strict=True)]
    return widths
