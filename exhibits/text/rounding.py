"""Rounds figures for prose, to no more digits than their range supports."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from typing import Literal

RoundingDirection = Literal["nearest", "down", "up"]
_MODES = {"nearest": ROUND_HALF_UP, "down": ROUND_FLOOR, "up": ROUND_CEILING}
_MAGNITUDES = {"billion": 1_000_000_000, "million": 1_000_000}


def rounded(value: float, width: float = 0, toward: RoundingDirection = "nearest") -> Decimal:
    """Round to three significant digits, or to two if the range's `width` is more than a tenth of the value.

    Round a lower bound `down` and an upper bound `up`, so that each remains a true bound.
    """
    digits = 2 if width > abs(value) / 10 else 3
    # Round to nine digits first, so that floating-point error does not push an exact bound outward.
    return Context(digits, _MODES[toward]).create_decimal(f"{value:.9g}")


def in_words(number: Decimal) -> str:
    """Format a number for prose, such as 0.5, 32,400 or 4.1 million."""
    for word, magnitude in _MAGNITUDES.items():
        if abs(number) >= magnitude:
            return f"{(number / magnitude).normalize():,f} {word}"
    return f"{number.normalize():,f}"


class FormattedNumber(float):
    """A number in a table. It is printed as `text`, but written to a workbook at full precision.

    If its range is wider than a factor of ten, `unsettled_by` names the assumption that changes it most, or is ""
    if that is unknown. Otherwise `unsettled_by` is None.
    """

    text: str
    has_range: bool
    unsettled_by: str | None


def formatted_number(
    value: float, text: str, has_range: bool = False, unsettled_by: str | None = None
) -> FormattedNumber:
    cell = FormattedNumber(value)
    cell.text = text
    cell.has_range = has_range
    cell.unsettled_by = unsettled_by
    return cell
