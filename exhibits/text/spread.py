"""A figure's value in each of the run's cases, and its formatting."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Literal

from exhibits.text.rounding import FormattedNumber, RoundingDirection, formatted_number, in_words, rounded

BASE = "base"
_LOW_BASE_HIGH: tuple[RoundingDirection, ...] = ("down", "nearest", "up")
_MIN_POWER_W = 0.01

# "listeners" counts a person once for each station.
Unit = Literal["W", "people", "listeners", "stations"]


@dataclass(frozen=True)
class Spread:
    """A figure's value in each case. The primary case is first, and is the only one if the figure is calculated
    once.

    A value equal to `exact`, which is a licensed power, is never rounded. `driver` is the assumption that changes
    the figure most. Rounding never raises the figure above `most`, or its range above `most_in_range`.
    """

    by_case: Mapping[str, float]
    unit: Unit
    exact: float | None = None
    driver: str = ""
    most: float = math.inf
    most_in_range: float = math.inf

    @property
    def base(self) -> float:
        """The value in the primary case."""
        return next(iter(self.by_case.values()))

    @cached_property
    def low(self) -> float:
        return min(self.by_case.values())

    @cached_property
    def high(self) -> float:
        return max(self.by_case.values())

    @cached_property
    def varies(self) -> bool:
        """Whether the cases differ in any digit that could be shown."""
        return self._rounded(self.low, 0) != self._rounded(self.high, 0)

    @property
    def is_unsettled(self) -> bool:
        """Whether the range is wider than a factor of ten."""
        return self.high > 10 * max(self.low, 0.1 if self.unit == "W" else 1)

    def within(self, total: "Spread | float") -> "Spread":
        """Return a copy that is never rounded above `total`, which is an exact number or a figure shown beside it."""
        if not isinstance(total, Spread):
            return replace(self, most=total, most_in_range=total)
        ceiling = float(total._displayed(total.base))
        return replace(
            self,
            most=ceiling,
            most_in_range=float(total._displayed(total.high, "up")) if total.varies else ceiling,
        )

    def passes(self, total: "Spread") -> bool:
        """Return whether the displayed range extends above the displayed value of `total`."""
        return self.varies and self._displayed(self.high, "up") > total._displayed(total.base)

    def _rounded(self, value: float, width: float, toward: RoundingDirection = "nearest") -> Decimal:
        if self.unit == "stations" or value == self.exact:
            return Decimal(f"{value:.10g}")
        if value < _MIN_POWER_W:
            value = _MIN_POWER_W if value and toward == "up" else 0
        return rounded(value, width, toward)

    def _displayed(self, value: float, toward: RoundingDirection = "nearest") -> Decimal:
        """Round a value to the precision that the range supports. A single-case population count gets two digits."""
        is_rough = self.unit in ("people", "listeners") and len(self.by_case) == 1
        number = self._rounded(value, value if is_rough else self.high - self.low, toward)
        ceiling = self.most_in_range if toward == "up" else self.most
        return number if number <= ceiling else rounded(ceiling, 0, "down")

    def number(self, value: float, toward: RoundingDirection = "nearest") -> str:
        return in_words(self._displayed(value, toward))

    def _with_unit(self, number: str) -> str:
        if number == "0" and self.unit != "W":
            return "no one" if self.unit == "people" else f"no {self.unit}"
        if number == "1" and self.unit != "W":
            return "1 person" if self.unit == "people" else f"1 {self.unit.removesuffix('s')}"
        return f"{number} {self.unit}"

    def _bounds(self, separator: str) -> str:
        """Format the two ends of the range, rounded outward."""
        low, high = self.number(self.low, "down"), self.number(self.high, "up")
        return f"{low.removesuffix(' ' + high.partition(' ')[2])}{separator}{high}"

    @property
    def _unsettled_mark(self) -> str:
        return "*" if self.is_unsettled else ""

    @property
    def range(self) -> str:
        """The range to print after the figure, such as " (4.1-27 million)". It is empty if the cases agree."""
        return f" ({self._bounds('-')}){self._unsettled_mark}" if self.varies else ""

    @cached_property
    def bare(self) -> str:
        """The primary case's figure, without its unit."""
        return self.number(self.base)

    @property
    def in_base(self) -> str:
        """The primary case's figure, with its unit."""
        return self._with_unit(self.bare)

    @property
    def about(self) -> str:
        """The figure for a sentence whose table shows the range. An unsettled figure always includes its range."""
        if self.is_unsettled or not self.varies or not self.base:
            return str(self)
        return f"about {self.in_base}"

    @property
    def about_bare(self) -> str:
        """The text of `about` without the unit, for a figure that follows another in a sentence."""
        return f"about {self.bare}" if self.varies and not self.is_unsettled else self.bare + self.range

    @property
    def up_to(self) -> str:
        """The upper end of the range, such as "up to 720 W"."""
        highest = self.number(self.high, "up")
        return self._with_unit(highest) if highest == "1" else f"up to {self._with_unit(highest)}"

    @property
    def span(self) -> str:
        """The range alone, such as "28 to 720 W"."""
        return f"{self._bounds(' to ')} {self.unit}" if self.varies else self.in_base

    def __str__(self) -> str:
        """Format the figure with its unit and range, such as "808 stations (629-1,566)"."""
        return self.in_base + self.range

    def _in_millions(self) -> str:
        low, base, high = (
            f"{(self._displayed(value, toward) / 1_000_000).normalize():f}"
            for value, toward in zip((self.low, self.base, self.high), _LOW_BASE_HIGH, strict=True)
        )
        return f"{base} ({low}-{high}){self._unsettled_mark}" if self.varies else base

    def cell(self, form: str = "{}", in_millions: bool = False) -> FormattedNumber:
        """Return a table cell that shows the figure, formatted by `form`, followed by its range."""
        text = self._in_millions() if in_millions else form.format(self.bare) + self.range
        return formatted_number(self.base, text, self.varies, self.driver if self.is_unsettled else None)


def without_cases(value: float, unit: Unit, exact: float | None = None) -> Spread:
    """Wrap a figure that is calculated in only one case, as all daytime figures are."""
    return Spread({BASE: value}, unit, exact)
