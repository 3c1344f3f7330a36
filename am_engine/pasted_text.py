"""Restores text that was pasted from a word processor to what its writer saw, or refuses it.

Users' TOML files, wording files and the names typed on the command line all pass through here.
"""

import re
import unicodedata

# Word stores a character of the Symbol or Wingdings font as a private-use code, which does not say which font it
# was. Only two are clear from their context: a list's bullet, and the Symbol font's micro sign before a unit.
_FONT_BULLET = re.compile(r"(?m)^([ \t]*)[\uf020-\uf0ff](?=\t)|^([ \t]*)\uf0b7(?= )")
_FONT_MICRO = re.compile(r"\uf06d(?=[VAWSHFsm])")
# Soft hyphens, zero-width spaces and direction marks. Word also copies its optional hyphen as U+001F or as ¬.
_INVISIBLE = re.compile(r"[\xad\x1f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]|(?<=[A-Za-z])¬(?=[a-z])")
_WORDS_NONBREAKING_HYPHEN = "\x1e"
_UNREADABLE = re.compile(
    r"[\ue000-\uf8ff\U000f0000-\U0010ffff\ufffc\ufffd\x00-\x08\x0e-\x19\x1b\x7f-\x84\x86-\x9f]"
)

# A drive letter or a server name, typed with single backslashes. "Plan A:\nThe first" is a line break instead.
_WINDOWS_PATH = re.compile(r'(?<![\w\\:])(?:[A-Za-z]:\\(?![\\"]|n[^a-z])|\\\\[\w.$-]+\\[\w$])')
# An escape code between two words, as in filings\notes, where it is more likely to be part of a path.
# The code for the escape character is never meant.
_DOUBTFUL_ESCAPE = re.compile(r"\\e|(?<!\\[nrt])(?<=[\w.])\\(?:[bfx]|[nrt](?=[a-z]))")
_CURLY_QUOTE = re.compile(r"[\u2018-\u201f]")
# TOML's strings and comments, and any other character outside ASCII. A string that never closes is taken
# whole, which keeps the search linear.
_TOML_TEXT = re.compile(
    r"(?P<closed>"
    r'"""(?:\\.|[^\\])*?"{3,5}|"(?!"")(?:\\.|[^"\\\n])*"'
    r"|'{3}.*?'{3,5}|'(?!'')[^'\n]*'|#[^\n]*)"
    r"|(?:\"{3}|'{3}).*|[\"'][^\n]*|[^\x00-\x7f]",
    re.DOTALL,
)


class PastedTextError(ValueError):
    """Text that cannot be read with certainty. `line` counts from 1 within the text."""

    def __init__(self, cause: str, text: str, position: int) -> None:
        super().__init__(cause)
        self.line = text.count("\n", 0, position) + 1


def as_it_looked(text: str) -> str:
    """Drop invisible characters and restore symbols. Raises PastedTextError for a character that is not known."""
    text = _INVISIBLE.sub("", text).replace(_WORDS_NONBREAKING_HYPHEN, "-")
    text = _FONT_BULLET.sub(r"\1\2•", _FONT_MICRO.sub("µ", text))
    text = unicodedata.normalize("NFC", text)
    if found := _UNREADABLE.search(text):
        before = text[: found.start()].rpartition("\n")[2][-20:]
        place = f' after "{before}"' if before.strip() else ""
        is_symbol = unicodedata.category(found[0]) == "Co"
        what = (
            "a character from a font such as Word's Symbol or Wingdings" if is_symbol else "not readable text"
        )
        raise PastedTextError(
            f"U+{ord(found[0]):04X}{place} is {what}; replace it with the ordinary character, such as µ, Ω or °",
            text,
            found.start(),
        )
    return text


def _with_literal_paths(found: re.Match[str]) -> str:
    r"""Double the backslashes of a Windows path. TOML would read D:\filings\notes as a form feed and a line break."""
    string = found[0]
    if _WINDOWS_PATH.search(string):
        return re.sub(r'\\(?!")', r"\\\\", string)
    # A doubled backslash is never in doubt.
    if escape := _DOUBTFUL_ESCAPE.search(string.replace("\\\\", "  ")):
        raise PastedTextError(
            f"TOML reads {escape[0]} inside double quotes as a control character. If it is part of a path, double "
            "each backslash, or put the text in single quotes. If it is a line break, start a new line instead",
            found.string,
            found.start() + escape.start(),
        )
    return string


def as_toml(text: str) -> str:
    """Restore a pasted TOML file, and keep its Windows paths as typed.

    Raises PastedTextError for curly quotes around a value, or a backslash that could be a path or an escape code.
    """

    def restore(found: re.Match[str]) -> str:
        if not found["closed"] and _CURLY_QUOTE.search(found[0]):
            cause = 'the quotes are curly, as a word processor types them. TOML needs straight quotes (") around a value.'
            raise PastedTextError(cause, found.string, found.start())
        if found[0].isspace():
            return " "  # a no-break space between a key and its value
        return _with_literal_paths(found) if found[0].startswith('"') else found[0]

    lines = as_it_looked(text).splitlines()
    return _TOML_TEXT.sub(restore, "\n".join([*lines, ""]))
