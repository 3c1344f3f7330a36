"""The signal quality grades of the listening study, and the formatting of its results."""

from collections.abc import Callable

from exhibits.text.rounding import FormattedNumber, formatted_number
from exhibits.text.spread import Spread

# Each grade is a ratio of the signal to noise and interference.
GRADES_DB = (26, 20, 14)
DEFAULT_GRADE_DB = 20


def format_change(change: float) -> str:
    """Format a change with its sign and two significant digits."""
    return f"{float(f'{change:.2g}'):+g}" if abs(change) >= 0.005 else "0"


def with_range(figure: Spread, format_value: Callable[[float], str], unit: str = "") -> FormattedNumber:
    """Format a figure and its range, such as "38% (22% to 67%)" or "-4.1 points (-7.2 to -2)"."""
    low, high = format_value(figure.low), format_value(figure.high)
    text = f"{format_value(figure.base)}{unit}"
    return formatted_number(figure.base, f"{text} ({low} to {high})" if low != high else text, low != high)
