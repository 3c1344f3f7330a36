"""Commands as they are printed and stored, for a reader to paste into a shell."""

import os
import re
import shlex
from collections.abc import Iterable


def _word(word: str, on_windows: bool) -> str:
    if re.fullmatch(r"[\w./:=+\\-]+" if on_windows else r"[\w./:=+-]+", word):
        return word
    # Double quotes are the only ones that cmd, PowerShell and sh share, but each reads something into these.
    if not re.search(r"""["$`!%]|\\\\|\\$""", word):
        return f'"{word}"'
    if not on_windows:
        return shlex.quote(word)
    # Of the two Windows shells, only PowerShell can quote everything.
    return "'" + word.replace("'", "''") + "'" if re.search('["$`]', word) else f'"{word}"'


def command_line(words: Iterable[object], on_windows: bool = os.name == "nt") -> str:
    """The words, quoted for any shell where that can be done, and otherwise for this system's."""
    return " ".join(_word(str(word), on_windows) for word in words)
