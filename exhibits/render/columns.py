"""Calculates the column widths of a printed table, in units of one digit's width."""

import re
from collections.abc import Sequence
from itertools import pairwise

from exhibits.text.table import FormattedTable

LINE_WIDTH = 118
_LANDSCAPE_WIDTH = LINE_WIDTH * 9.5 / 6.5
_WORDS_MEASURED = 5
_PADDING = 2.4
_INDENT = 1.7
_BOLD = 1.12
# Text up to _MAX_UNWRAPPED stays on one line. Longer text wraps, in a column between the minimum and maximum widths.
_MAX_UNWRAPPED = 15
_MIN_SENTENCE_WIDTH = 21
_MAX_SENTENCE_WIDTH = 60
_MAX_WORD_WIDTH = 33


def _character_width(character: str) -> float:
    if character in " ,.:;()-'fijlrt":
        return 0.55
    if character.isupper() or character in "mw%":
        return 1.45
    return 1


def _text_width(text: str) -> float:
    return sum(map(_character_width, text))


def _widest(texts: Sequence[str]) -> float:
    return max(map(_text_width, texts), default=0)


def indented(table: FormattedTable) -> list[bool]:
    """Return whether to indent each column. Text that follows a number is indented, to keep the two apart."""
    return [
        follows_number and not is_number for follows_number, is_number in pairwise([False, *table.numeric])
    ]


def longest_words(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    """Return the few widest unbreakable words in each column. The widths here are estimates, so the PDF measures these."""
    words_by_column = [
        {word for text in column for word in re.split("[ \u200b]", text)}
        for column in zip(*rows, strict=True)
    ]
    return [sorted(sorted(words), key=_text_width)[-_WORDS_MEASURED:] for words in words_by_column]


def column_widths(table: FormattedTable) -> list[float]:
    """Give each column room for its longest word, then share the rest of the line among sentences, then headings."""
    widths = []
    for_sentences = []
    for_headings = []
    for indent, heading, *cells in zip(indented(table), table.sheet.header, *table.texts, strict=True):
        texts = list(set(cells))
        clean_cell = min(1.1 * _widest(texts), _MAX_SENTENCE_WIDTH)
        word = min(_widest([word for text in texts for word in text.split()]), _MAX_WORD_WIDTH)
        minimum = max(
            word,
            clean_cell if clean_cell <= _MAX_UNWRAPPED else min(clean_cell, _MIN_SENTENCE_WIDTH),
            _BOLD * _widest(heading.split()),
        )
        widths.append(_PADDING + _INDENT * indent + minimum)
        for_sentences.append(max(clean_cell - minimum, 0))
        for_headings.append(max(_BOLD * _text_width(heading) - max(clean_cell, minimum), 0))
    line_width = _LANDSCAPE_WIDTH if table.landscape else LINE_WIDTH
    for_labels = [for_sentences[0], *(0 for _ in widths[1:])]
    for extra_widths in (for_labels, [0, *for_sentences[1:]], for_headings):
        share = min(max(line_width - sum(widths), 0) / (sum(extra_widths) or 1), 1)
        widths = [width + share * extra for width, extra in zip(widths, extra_widths, strict=True)]
    return widths
