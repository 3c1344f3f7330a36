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


def primary_cell(figure: Spread, format_value: Callable[[float], str], unit: str = "") -> FormattedNumber:
    """Format a figure in the primary case, such as "38%" or "-4.1 points"."""
    return formatted_number(figure.base, f"{format_value(figure.base)}{unit}")
