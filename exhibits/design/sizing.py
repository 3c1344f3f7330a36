"""How a night antenna's pattern came by its size, and whether the rules allow that size."""

from typing import NamedTuple

from exhibits.text.paragraphs import sentence

# An RMS is stated to four figures.
_ROUNDING = 0.001


class GivenSize(NamedTuple):
    """The theoretical RMS of an antenna from a user's table, beside the rules'. All are at 1 km for 1 kW."""

    used_mv_m: float
    one_ohm_mv_m: float
    least_mv_m: float

    @property
    def is_one_ohm(self) -> bool:
        return abs(self.used_mv_m / self.one_ohm_mv_m - 1) <= _ROUNDING

    @property
    def how(self) -> str:
        return sentence("design.given_size", size=self, is_one_ohm=self.is_one_ohm)

    @property
    def is_too_weak(self) -> bool:
        return round(self.used_mv_m, 1) < self.least_mv_m

    def is_too_strong(self, is_array: bool) -> bool:
        return is_array and self.used_mv_m > self.one_ohm_mv_m and not self.is_one_ohm

    def fault(self, is_array: bool) -> str:
        """To stand beside the power. Empty if the rules allow the size."""
        if not (self.is_too_weak or self.is_too_strong(is_array)):
            return ""
        return sentence("design.fault", size=self, is_weak=self.is_too_weak, is_one_ohm=self.is_one_ohm)
