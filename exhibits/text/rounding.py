"""Rounds figures for readers. A figure has the same digits wherever it appears."""

from decimal import ROUND_HALF_UP, Context, Decimal

PEOPLE_DIGITS = 2
POWER_DIGITS = 3
_MAGNITUDES = {"billion": 1_000_000_000, "million": 1_000_000}


def rounded(value: float, digits: int) -> Decimal:
    """Round to some significant digits. A half rounds up."""
    # Round to nine digits first, so that floating-point error does not turn a half into slightly less.
    return Context(digits, ROUND_HALF_UP).create_decimal(f"{value:.9g}")


def in_words(number: Decimal) -> str:
    """Format a number for prose, such as 0.5, 32,400 or 4.1 million."""
    for word, magnitude in _MAGNITUDES.items():
        if abs(number) >= magnitude:
            return f"{(number / magnitude).normalize():,f} {word}"
    return f"{number.normalize():,f}"


class FormattedNumber(float):
    """A number in a table. It is printed as `text`, but written to a workbook at full precision."""

    text: str


def formatted_number(value: float, text: str) -> FormattedNumber:
    cell = FormattedNumber(value)
    cell.text = text
    return cell


def people_text(count: float) -> str:
    """Format a count of people or listeners, such as "32,000" or "1.2 million"."""
    return in_words(rounded(round(count), PEOPLE_DIGITS))


def people_cell(count: float | None) -> FormattedNumber | None:
    return None if count is None else formatted_number(count, people_text(count))
