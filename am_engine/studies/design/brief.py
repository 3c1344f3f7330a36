"""What an array is designed for, and what it must keep to in order to be built."""

import math
from dataclasses import dataclass

OBJECTIVES = ("people", "power")
MOST_SEARCHED_TOWERS = 4
# §73.189(b)(2)(ii), in mV/m at 1 km for 1 kW.
LEAST_RMS_MV_M = 215.0
_SPEED_OF_LIGHT_M_KHZ = 299_792.458


def metres_per_degree(frequency_khz: float) -> float:
    """The length of one electrical degree."""
    return _SPEED_OF_LIGHT_M_KHZ / frequency_khz / 360


@dataclass(frozen=True)
class Brief:
    """The choices for a design.

    Parameters
    ----------
    towers : int, optional
        Two to four; two by default. With `keep_towers`, those that stand, or more, up to four.
    objective : str
        `people` serves the most people at night, and `power` allows the most power.
    keep_towers : bool
        Keep the station's towers, however many, where they stand and as tall as they are.
    height_deg : float
        The electrical height of a new tower.
    land_m : float, optional
        The greatest distance from a new tower to any other, in metres; a wavelength by default.
    least_spacing_deg : float
        The least such distance, in electrical degrees.
    most_rss_over_rms : float
        A bound on the towers' RSS over the pattern's RMS. A high ratio makes an array hard to keep in tune.
    every_case : bool
        The design must hold in every case, and not only in the base one.
    hold_drift : bool
        It must keep every protection with its ratios off by 5% and its phases by 3° (§73.62(a)).

    Raises
    ------
    ValueError
        If a choice is out of range.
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
        most = 30 if self.keep_towers else MOST_SEARCHED_TOWERS
        if self.towers is not None and self.towers not in range(2, most + 1):
            raise ValueError(
                f"an array is designed with 2 to {MOST_SEARCHED_TOWERS} towers, not {self.towers}"
            )
        for words, value, low, high in (
            ("a tower's height, in degrees,", self.height_deg, 30, 225),
            ("the least spacing, in degrees,", self.least_spacing_deg, 20, 360),
            ("the bound on RSS over RMS", self.most_rss_over_rms, 0.75, 10),
            ("the land, in metres,", 100 if self.land_m is None else self.land_m, 1, 2000),
        ):
            if not low <= value <= high:
                raise ValueError(f"{words} must be from {low} to {high}, not {value:g}")

    def widest_deg(self, frequency_khz: float) -> float:
        """The greatest distance from a new tower to any other, in electrical degrees."""
        return 360.0 if self.land_m is None else min(self.land_m / metres_per_degree(frequency_khz), 1440.0)


def nominal_power_w(permitted_w: float) -> float:
    """The power that an application would state: rounded down by §73.31."""
    step_w = 1 if permitted_w < 250 else 10 if permitted_w < 1000 else 100 if permitted_w < 10_000 else 1000
    return float(math.floor(permitted_w / step_w + 1e-9) * step_w)
