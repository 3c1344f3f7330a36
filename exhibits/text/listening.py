"""The grades of the listening study, and how its changes are written, wherever it is shown."""

from collections.abc import Callable

from exhibits.text.rounding import Shown, shown
from exhibits.text.spread import Spread

GRADES_DB, USUAL_GRADE_DB = (26, 20, 14), 20


def points(change: float) -> str:
    """A change, with its sign and two digits."""
    return f"{float(f'{change:.2g}'):+g}" if abs(change) >= 0.005 else "0"


def with_range(figure: Spread, words: Callable[[float], str], unit: str = "") -> Shown:
    """Such as "38% (22% to 67%)" or "-4.1 points (-7.2 to -2)"."""
    low, high = words(figure.low), words(figure.high)
    text = f"{words(figure.base)}{unit}"
    return shown(figure.base, f"{text} ({low} to {high})" if low != high else text, low != high)
