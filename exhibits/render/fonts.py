"""Finds the characters that the PDF's fonts lack, which Typst would print as empty boxes."""

import unicodedata
from collections.abc import Iterable
from itertools import islice

import typst

from am_study import InputError

_MAX_NAMED = 10
# PDF/A requires a date, and forbids a missing glyph. That makes Typst raise an error where it would print a box.
_PROBE = b"#set document(date: datetime(year: 2000, month: 1, day: 1))\n#sys.inputs.text"


def _can_print(text: str) -> bool:
    try:
        typst.compile(_PROBE, sys_inputs={"text": text}, ignore_system_fonts=True, pdf_standards="a-2b")
    except typst.TypstError:
        return False
    return True


def _missing(characters: str) -> Iterable[str]:
    """Yield the characters that cannot be printed. This bisects, because each probe takes tens of milliseconds."""
    if not characters or _can_print(" ".join(characters)):
        return
    if len(characters) == 1:
        yield characters
        return
    middle = len(characters) // 2
    yield from _missing(characters[:middle])
    yield from _missing(characters[middle:])


def check_printable(texts: list[str]) -> None:
    """Raise InputError if any of the texts cannot be printed."""
    characters = dict.fromkeys(c for text in texts if not text.isascii() for c in text if not c.isascii())
    # The fonts use some private-use codes for glyphs of their own, which are not what the writer saw.
    missing = [c for c in characters if unicodedata.category(c) == "Co"]
    missing = missing or list(islice(_missing("".join(characters)), _MAX_NAMED + 1))
    if not missing:
        return
    named = ", ".join(f"{c} (U+{ord(c):04X})" for c in missing[:_MAX_NAMED])
    if len(missing) > _MAX_NAMED:
        named += " and others"
    text = next(text for text in texts if missing[0] in text)
    position = text.index(missing[0])
    context = text[max(position - 30, 0) : position + 30]
    raise InputError(
        f'the exhibit was not written, because the PDF\'s fonts lack {named}, in "{context}". '
        "Leave those characters out or write them in Latin letters. You can add them to the DOCX afterward."
    )
