"""Small helpers for the sentences in messages and documents."""

from collections.abc import Sequence


def counted(number: int, one: str, many: str | None = None) -> str:
    """Return a number and its noun, such as "1 station" or "1,200 stations"."""
    noun = one if number == 1 else many or f"{one}s"
    return f"{number:,} {noun}"


def listed(words: Sequence[str], last: str = "and") -> str:
    """Join words as a list in a sentence, such as "A, B and C"."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last} {words[-1]}"
