"""Figures for prose, with no more digits than their range supports."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from typing import Literal

Toward = Literal["nearest", "down", "up"]
_MODES = {"nearest": ROUND_HALF_UP, "down": ROUND_FLOOR, "up": ROUND_CEILING}
_SIZES = {"billion": 1_000_000_000, "million": 1_000_000}


def rounded(value: float, width: float = 0, toward: Toward = "nearest") -> Decimal:
    """Three significant digits, or two if the range's `width` is over a tenth of the value.

    A lower bound goes `down` and an upper bound `up`, so that each still holds.
    """
    # Nine digits first, lest the last bit of a float push a round bound outward.
    return Context(2 if width > abs(value) / 10 else 3, _MODES[toward]).create_decimal(f"{value:.9g}")


def in_words(number: Decimal) -> str:
    """Such as 0.5, 32,400 or 4.1 million."""
    for word, size in _SIZES.items():
        if abs(number) >= size:
            return f"{(number / size).normalize():,f} {word}"
    return f"{number.normalize():,f}"


class Shown(float):
    """A table's figure that is printed as `text`, and goes into a workbook with every digit.

    If its range leaves it unsettled, `unsettled_by` is the choice that moves it most, or empty if that is not known.
    """

    text: str
    has_range: bool
    unsettled_by: str | None


def shown(value: float, text: str, has_range: bool = False, unsettled_by: str | None = None) -> Shown:
    cell = Shown(value)
    cell.text, cell.has_range, cell.unsettled_by = text, has_range, unsettled_by
    return cell
