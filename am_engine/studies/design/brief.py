"""The objective of an array design, and the constraints that make the array practical to build."""

import math
from dataclasses import dataclass

OBJECTIVES = ("people", "power")
MAX_SEARCHED_TOWERS = 4
# The minimum RMS of §73.189(b)(2)(ii), in mV/m at 1 km for 1 kW.
MIN_RMS_MV_M = 215.0
_SPEED_OF_LIGHT_M_KHZ = 299_792.458


def meters_per_degree(frequency_khz: float) -> float:
    """Return the length of one electrical degree."""
    return _SPEED_OF_LIGHT_M_KHZ / frequency_khz / 360


@dataclass(frozen=True)
class Brief:
    """The objective and constraints of an array design.

    Parameters
    ----------
    towers : int, optional
        The number of towers, from two to four. The default is two. With `keep_towers`, it is the number of existing
        towers, or more, up to four.
    objective : str
        `people` serves the most people at night, and `power` allows the most power.
    keep_towers : bool
        Keep all of the station's existing towers, at their present positions and heights.
    height_deg : float
        The electrical height of a new tower.
    land_m : float, optional
        The greatest distance from a new tower to any other, in meters. The default is one wavelength.
    least_spacing_deg : float
        The minimum distance from a new tower to any other, in electrical degrees.
    most_rss_over_rms : float
        The maximum ratio of the towers' RSS to the pattern's RMS. A high ratio makes an array hard to keep in tune.
    every_case : bool
        Require the design to meet its limits in every case, not only in the primary case.
    hold_drift : bool
        Require the design to meet its limits with its field ratios off by 5% and its phases by 3° (§73.62(a)).

    Raises
    ------
    ValueError
        If a value is out of range.
    """

    towers: int | None = None
    objective: str = "people"
    keep_towers: bool = False
    height_deg: float = 90.0
    land_m: float | None = None
    least_spacing_deg: float = 60.0
    most_rss_over_rms: float = 2.0
    every_case: bool = False
    hold_drift: bool = False

    def __post_init__(self) -> None:
        if self.objective not in OBJECTIVES:
            raise ValueError(f"the objective must be people or power, not {self.objective!r}")
        max_towers = 30 if self.keep_towers else MAX_SEARCHED_TOWERS
        if self.towers is not None and self.towers not in range(2, max_towers + 1):
            raise ValueError(
                f"an array design must have 2 to {MAX_SEARCHED_TOWERS} towers, not {self.towers}"
            )
        for label, value, low, high in (
            ("the tower height, in electrical degrees,", self.height_deg, 30, 225),
            ("the minimum tower spacing, in electrical degrees,", self.least_spacing_deg, 20, 360),
            ("the maximum ratio of RSS to RMS", self.most_rss_over_rms, 0.75, 10),
            (
                "the maximum distance between towers (land), in meters,",
                100 if self.land_m is None else self.land_m,
                1,
                2000,
            ),
        ):
            if not low <= value <= high:
                raise ValueError(f"{label} must be from {low} to {high}, not {value:g}")

    def widest_deg(self, frequency_khz: float) -> float:
        """Return the greatest distance from a new tower to any other, in electrical degrees."""
        return 360.0 if self.land_m is None else min(self.land_m / meters_per_degree(frequency_khz), 1440.0)


def nominal_power_w(permitted_w: float) -> float:
    """Return the power that an application would specify, rounded down under §73.31."""
    if permitted_w < 250:
        step_w = 1
    elif permitted_w < 1000:
        step_w = 10
    elif permitted_w < 10_000:
        step_w = 100
    else:
        step_w = 1000
    return float(math.floor(permitted_w / step_w + 1e-9) * step_w)
