"""How a night antenna's pattern came by its size, and whether the rules allow that size."""

from typing import NamedTuple

SEARCHED = (
    "The array is sized by §73.150(b)(1)(i), with one ohm of loss in each tower, and its parameters are rounded as "
    "§73.150(b)(6) and §73.31 ask."
)
# An RMS is stated to four figures.
_ROUNDING = 0.001


class GivenSize(NamedTuple):
    """The theoretical RMS of an antenna from a user's table, beside the rules'. All are at 1 km for 1 kW."""

    used_mv_m: float
    one_ohm_mv_m: float
    least_mv_m: float

    @property
    def _is_one_ohm(self) -> bool:
        return abs(self.used_mv_m / self.one_ohm_mv_m - 1) <= _ROUNDING

    @property
    def how(self) -> str:
        given = "The antenna's parameters are as its table gives them."
        if self._is_one_ohm:
            return (
                f"{given} Its RMS, {self.used_mv_m:.4g} mV/m at 1 km for 1 kW, is what one ohm of loss in each tower "
                "gives, as in §73.150(b)(1)(i)."
            )
        return (
            f"{given} It is sized by the RMS that the table states, which comes to {self.used_mv_m:.4g} mV/m at 1 km for "
            f"1 kW. One ohm of loss in each tower, as in §73.150(b)(1)(i), would give {self.one_ohm_mv_m:.4g}."
        )

    def fault(self, is_array: bool) -> str:
        """To stand beside the power. Empty if the rules allow the size."""
        size = f"its RMS of {self.used_mv_m:.4g} mV/m for 1 kW"
        one_ohm = f"One ohm of loss in each tower would give {self.one_ohm_mv_m:.4g}."
        if round(self.used_mv_m, 1) < self.least_mv_m:
            return (
                f"This antenna does not meet the rules: {size} fails the least efficiency of §73.189(b)(2), which "
                f"is {self.least_mv_m:g}." + ("" if self._is_one_ohm else f" {one_ohm}")
            )
        if is_array and self.used_mv_m > self.one_ohm_mv_m and not self._is_one_ohm:
            return f"This antenna does not meet the rules: {size} is more than §73.150(b)(1)(i) allows. {one_ohm}"
        return ""
