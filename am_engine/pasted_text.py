"""Clean up text that was pasted from a word processor, and reject it if its meaning is unclear.

Users' TOML files, wording files and the names typed on the command line all pass through this module.
"""

import re
import unicodedata

# Word stores a character from the Symbol or Wingdings font as a private-use code that does not identify the font.
# Only two can be recognized from context: a list bullet, and the Symbol font's micro sign before a unit.
_FONT_BULLET = re.compile(r"(?m)^([ \t]*)[\uf020-\uf0ff](?=\t)|^([ \t]*)\uf0b7(?= )")
_FONT_MICRO = re.compile(r"\uf06d(?=[VAWSHFsm])")
# Soft hyphens, zero-width spaces and direction marks. Word also copies its optional hyphen as U+001F or as ¬.
_INVISIBLE = re.compile(r"[\xad\x1f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]|(?<=[A-Za-z])¬(?=[a-z])")
_WORD_NONBREAKING_HYPHEN = "\x1e"
_UNREADABLE = re.compile(
    r"[\ue000-\uf8ff\U000f0000-\U0010ffff\ufffc\ufffd\x00-\x08\x0e-\x19\x1b\x7f-\x84\x86-\x9f]"
)

# A drive letter or a server name, typed with single backslashes. "Plan A:\nThe first" is a line break instead.
_WINDOWS_PATH = re.compile(r'(?<![\w\\:])(?:[A-Za-z]:\\(?![\\"]|n[^a-z])|\\\\[\w.$-]+\\[\w$])')
# An escape code between two words, as in filings\notes, is more likely to be part of a path. No user intends \e, the
# code for the escape character.
_AMBIGUOUS_ESCAPE = re.compile(r"\\e|(?<!\\[nrt])(?<=[\w.])\\(?:[bfx]|[nrt](?=[a-z]))")
_CURLY_QUOTE = re.compile(r"[\u2018-\u201f]")
# Matches TOML strings and comments, and any other non-ASCII character. An unterminated string is consumed in one
# match, which keeps the search linear.
_TOML_TEXT = re.compile(
    r"(?P<closed>"
    r'"""(?:\\.|[^\\])*?"{3,5}|"(?!"")(?:\\.|[^"\\\n])*"'
    r"|'{3}.*?'{3,5}|'(?!'')[^'\n]*'|#[^\n]*)"
    r"|(?:\"{3}|'{3}).*|[\"'][^\n]*|[^\x00-\x7f]",
    re.DOTALL,
)


class PastedTextError(ValueError):
    """The text is unreadable or ambiguous. `line` is the line number within the text, starting at 1."""

    def __init__(self, cause: str, text: str, position: int) -> None:
        super().__init__(cause)
        self.line = text.count("\n", 0, position) + 1


def clean_pasted_text(text: str) -> str:
    """Remove invisible characters and restore symbols. Raises PastedTextError for an unrecognized character."""
    text = _INVISIBLE.sub("", text).replace(_WORD_NONBREAKING_HYPHEN, "-")
    text = _FONT_BULLET.sub(r"\1\2•", _FONT_MICRO.sub("µ", text))
    text = unicodedata.normalize("NFC", text)
    match = _UNREADABLE.search(text)
    if match:
        preceding_text = text[: match.start()].rpartition("\n")[2][-20:]
        location = f' after "{preceding_text}"' if preceding_text.strip() else ""
        is_symbol = unicodedata.category(match[0]) == "Co"
        description = (
            "a character from a font such as Word's Symbol or Wingdings" if is_symbol else "not readable text"
        )
        raise PastedTextError(
            f"U+{ord(match[0]):04X}{location} is {description}; replace it with the ordinary character, such as µ, Ω or °",
            text,
            match.start(),
        )
    return text


def _escape_windows_paths(match: re.Match[str]) -> str:
    r"""Double the backslashes of a Windows path. TOML would read D:\filings\notes as a form feed and a line break."""
    string = match[0]
    if _WINDOWS_PATH.search(string):
        return re.sub(r'\\(?!")', r"\\\\", string)
    # A doubled backslash is never ambiguous.
    if escape := _AMBIGUOUS_ESCAPE.search(string.replace("\\\\", "  ")):
        raise PastedTextError(
            f"TOML reads {escape[0]} inside double quotes as a control character. If it is part of a path, double "
            "each backslash, or put the text in single quotes. If it is a line break, start a new line instead",
            match.string,
            match.start() + escape.start(),
        )
    return string


def clean_pasted_toml(text: str) -> str:
    """Clean up a pasted TOML file, and preserve its Windows paths as they were typed.

    Raises PastedTextError for curly quotes around a value, or a backslash that could be a path or an escape code.
    """

    def restore(match: re.Match[str]) -> str:
        if not match["closed"] and _CURLY_QUOTE.search(match[0]):
            cause = 'the quotes are curly, as a word processor types them. TOML needs straight quotes (") around a value.'
            raise PastedTextError(cause, match.string, match.start())
        if match[0].isspace():
            return " "  # a no-break space between a key and its value
        return _escape_windows_paths(match) if match[0].startswith('"') else match[0]

    lines = clean_pasted_text(text).splitlines()
    return _TOML_TEXT.sub(restore, "\n".join([*lines, ""]))
