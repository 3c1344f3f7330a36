"""One figure in each of the run's cases, and how it is written."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Literal

from exhibits.text.rounding import Shown, Toward, in_words, rounded, shown

BASE = "base"
_LOW_BASE_HIGH: tuple[Toward, ...] = ("down", "nearest", "up")
_LEAST_W = 0.01

# "listeners" counts a person once for each station.
Unit = Literal["W", "people", "listeners", "stations"]


@dataclass(frozen=True)
class Spread:
    """The leading case is first, and alone if the figure is worked once.

    `exact`, a licensed power, is never rounded. `driver` is the choice that moves it most. No rounding takes the
    figure past `most`, nor its range past `most_in_range`.
    """

    by_case: Mapping[str, float]
    unit: Unit
    exact: float | None = None
    driver: str = ""
    most: float = math.inf
    most_in_range: float = math.inf

    @property
    def base(self) -> float:
        """In the leading case."""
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
        """Whether its range passes a factor of ten."""
        return self.high > 10 * max(self.low, 0.1 if self.unit == "W" else 1)

    def within(self, whole: "Spread | float") -> "Spread":
        """As a part of something: a figure that is shown beside it, or an exact one."""
        if not isinstance(whole, Spread):
            return replace(self, most=whole, most_in_range=whole)
        most = float(whole._shown(whole.base))
        return replace(
            self, most=most, most_in_range=float(whole._shown(whole.high, "up")) if whole.varies else most
        )

    def passes(self, whole: "Spread") -> bool:
        """Whether its range, as shown, goes past another's figure."""
        return self.varies and self._shown(self.high, "up") > whole._shown(whole.base)

    def _rounded(self, value: float, width: float, toward: Toward = "nearest") -> Decimal:
        if self.unit == "stations" or value == self.exact:
            return Decimal(f"{value:.10g}")
        if value < _LEAST_W:
            value = _LEAST_W if value and toward == "up" else 0
        return rounded(value, width, toward)

    def _shown(self, value: float, toward: Toward = "nearest") -> Decimal:
        """Rounded as this range supports. Without cases, a head count is good for two digits."""
        is_rough = self.unit in ("people", "listeners") and len(self.by_case) == 1
        number = self._rounded(value, value if is_rough else self.high - self.low, toward)
        most = self.most_in_range if toward == "up" else self.most
        return number if number <= most else rounded(most, 0, "down")

    def number(self, value: float, toward: Toward = "nearest") -> str:
        return in_words(self._shown(value, toward))

    def _with_unit(self, number: str) -> str:
        if number == "0" and self.unit != "W":
            return "no one" if self.unit == "people" else f"no {self.unit}"
        if number == "1" and self.unit != "W":
            return "1 person" if self.unit == "people" else f"1 {self.unit.removesuffix('s')}"
        return f"{number} {self.unit}"

    def _ends(self, between: str) -> str:
        """Rounded outward."""
        low, high = self.number(self.low, "down"), self.number(self.high, "up")
        return f"{low.removesuffix(' ' + high.partition(' ')[2])}{between}{high}"

    @property
    def _mark(self) -> str:
        return "*" if self.is_unsettled else ""

    @property
    def range(self) -> str:
        """To follow the figure, as in " (4.1-27 million)". Empty where the cases agree."""
        return f" ({self._ends('-')}){self._mark}" if self.varies else ""

    @cached_property
    def bare(self) -> str:
        """The leading case's figure, without its unit."""
        return self.number(self.base)

    @property
    def in_base(self) -> str:
        return self._with_unit(self.bare)

    @property
    def about(self) -> str:
        """For a sentence over a table that has the range. An unsettled figure never stands alone."""
        if self.is_unsettled or not self.varies or not self.base:
            return str(self)
        return f"about {self.in_base}"

    @property
    def about_bare(self) -> str:
        """The same without its unit, for one that follows another."""
        return f"about {self.bare}" if self.varies and not self.is_unsettled else self.bare + self.range

    @property
    def up_to(self) -> str:
        most = self.number(self.high, "up")
        return self._with_unit(most) if most == "1" else f"up to {self._with_unit(most)}"

    @property
    def span(self) -> str:
        """Such as "28 to 720 W"."""
        return f"{self._ends(' to ')} {self.unit}" if self.varies else self.in_base

    def __str__(self) -> str:
        """Such as "808 stations (629-1,566)"."""
        return self.in_base + self.range

    def _in_millions(self) -> str:
        low, base, high = (
            f"{(self._shown(value, toward) / 1_000_000).normalize():f}"
            for value, toward in zip((self.low, self.base, self.high), _LOW_BASE_HIGH, strict=True)
        )
        return f"{base} ({low}-{high}){self._mark}" if self.varies else base

    def cell(self, form: str = "{}", in_millions: bool = False) -> Shown:
        """For a table: the figure, in some form, and then its range."""
        text = self._in_millions() if in_millions else form.format(self.bare) + self.range
        return shown(self.base, text, self.varies, self.driver if self.is_unsettled else None)


def without_cases(value: float, unit: Unit, exact: float | None = None) -> Spread:
    """A figure that is worked once, such as any by day."""
    return Spread({BASE: value}, unit, exact)
