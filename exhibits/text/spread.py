"""A figure's value in each of the run's cases, and its formatting."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from exhibits.text.rounding import (
    PEOPLE_DIGITS,
    POWER_DIGITS,
    FormattedNumber,
    RoundingDirection,
    formatted_number,
    in_words,
    rounded,
)

BASE = "base"
_MIN_POWER_W = 0.01

# "listeners" counts a person once for each station.
Unit = Literal["W", "people", "listeners", "stations"]


@dataclass(frozen=True)
class Spread:
    """A figure's value in each case. The primary case is first, and is the only one if the figure is calculated once.

    Sentences and cells show only the primary case. The range belongs in a table of sensitivity. A value equal to
    `exact`, which is a licensed power, is never rounded. `driver` is the assumption that changes the figure most.
    """

    by_case: Mapping[str, float]
    unit: Unit
    exact: float | None = None
    driver: str = ""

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
        """Whether the cases differ in any digit that is shown."""
        return self._rounded(self.low) != self._rounded(self.high)

    def _rounded(self, value: float, toward: RoundingDirection = "nearest") -> Decimal:
        if self.unit == "stations" or value == self.exact:
            return Decimal(f"{value:.10g}")
        if self.unit != "W":
            return rounded(round(value), PEOPLE_DIGITS, toward)
        return rounded(value if value >= _MIN_POWER_W else 0, POWER_DIGITS, toward)

    def number(self, value: float, toward: RoundingDirection = "nearest") -> str:
        return in_words(self._rounded(value, toward))

    def _with_unit(self, number: str) -> str:
        if number == "0" and self.unit != "W":
            return "no one" if self.unit == "people" else f"no {self.unit}"
        if number == "1" and self.unit != "W":
            return "1 person" if self.unit == "people" else f"1 {self.unit.removesuffix('s')}"
        return f"{number} {self.unit}"

    @cached_property
    def bare(self) -> str:
        """The primary case's figure, without its unit."""
        return self.number(self.base)

    def __str__(self) -> str:
        """Format the primary case's figure with its unit, such as "808 stations"."""
        return self._with_unit(self.bare)

    @property
    def span(self) -> str:
        """The range, such as "28 to 720 W"."""
        return (
            f"{self.number(self.low)} to {self.number(self.high)} {self.unit}" if self.varies else str(self)
        )

    def cell(self, form: str = "{}") -> FormattedNumber:
        """Return a table cell that shows the primary case's figure, formatted by `form`."""
        return formatted_number(self.base, form.format(self.bare))


def without_cases(value: float, unit: Unit, exact: float | None = None) -> Spread:
    """Wrap a figure that is calculated in only one case, as all daytime figures are."""
    return Spread({BASE: value}, unit, exact)
