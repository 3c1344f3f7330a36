"""Formats commands so that a reader can paste them into a shell."""

import os
import re
import shlex
from collections.abc import Iterable


def _quote(word: str, on_windows: bool) -> str:
    if re.fullmatch(r"[\w./:=+\\-]+" if on_windows else r"[\w./:=+-]+", word):
        return word
    # Only double quotes work in cmd, PowerShell and sh alike, but these characters are special inside them.
    if not re.search(r"""["$`!%]|\\\\|\\$""", word):
        return f'"{word}"'
    if not on_windows:
        return shlex.quote(word)
    # Of the two Windows shells, only PowerShell can quote everything.
    return "'" + word.replace("'", "''") + "'" if re.search('["$`]', word) else f'"{word}"'


def command_line(words: Iterable[object], on_windows: bool = os.name == "nt") -> str:
    """Join words into a command. Use quoting that works in every shell if possible, or else this system's quoting."""
    return " ".join(_quote(str(word), on_windows) for word in words)
