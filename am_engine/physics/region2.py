"""The skywave curve, noise zones and protected levels of the Region 2 agreement (Rio de Janeiro, 1981).

Paragraph numbers are those of its Annex 2. 47 CFR §73.28(b)(1) requires it for interference to a foreign station.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely

from am_engine.physics.groundwave_curves import DATA
from am_engine.runtime.compiled import leaf

# 4.5: between these countries, interference is calculated for 10% of the time. In the FCC's codes, GL is Greenland
# and SB is Saint Pierre and Miquelon.
TEN_PERCENT_COUNTRIES = frozenset({"US", "CA", "MX", "GL", "SB"})
# 3.4: the 10% field is 8 dB above the 50% one.
TEN_PERCENT_INCREASE = 10 ** (8 / 20)
# 4.9: desired-to-undesired field ratios, by frequency separation in kHz. The co-channel ratio is a scenario setting.
ADJACENT_RATIOS = {10: 1.0, 20: 10 ** (-29.5 / 20)}
# 4.10.4.2: the contours, in mV/m, that may not overlap across a border, by frequency separation in kHz.
NO_OVERLAP_MV_M = {10: 2.5, 20: 10.0, 30: 25.0}

_STEP_KM = 50.0
_TABLE_KM, _TABLE_UV_M = np.loadtxt(DATA / "region2_skywave.csv", delimiter=",", skiprows=1).T
# Every distance of Table III is a multiple of the step, so resampling reproduces the table exactly.
_LOG_FACTORS = np.interp(np.arange(0, 20_101, _STEP_KM), _TABLE_KM, np.log(_TABLE_UV_M / 100_000))

# 4.8, in degrees of longitude and latitude. The last leg follows the border of Panama and Colombia.
_NOISE_ZONE_2 = shapely.Polygon(
    [
        *((-45, -20), (-45, 16), (-68, 16), (-68, 20), (-75, 20), (-75, 16), (-80, 16)),
        *((-77.37, 8.67), (-77.2, 7.95), (-77.89, 7.22), (-82, 1), (-82, -20)),
    ]
)
_WHOLLY_IN_ZONE = {"CI": 1, "PA": 1, "BL": 2}  # Chile, Paraguay, Bolivia


class NominalLevels(NamedTuple):
    """The nominal usable field strengths of 4.6, in mV/m."""

    day_mv_m: float
    day_adjacent_mv_m: float
    night_mv_m: float


_NOMINAL = {
    1: {
        "A": NominalLevels(0.1, 0.5, 0.5),
        "B": NominalLevels(0.5, 0.5, 2.5),
        "C": NominalLevels(0.5, 0.5, 4.0),
    },
    2: {
        "A": NominalLevels(0.25, 0.5, 1.25),
        "B": NominalLevels(1.25, 1.25, 6.5),
        "C": NominalLevels(1.25, 1.25, 10.0),
    },
}


def noise_zone(country: str, latitude: float, longitude: float) -> int:
    """Return the noise zone, 1 or 2, under 4.8. Zone 2 covers Hispaniola and tropical South America."""
    if country in _WHOLLY_IN_ZONE:
        return _WHOLLY_IN_ZONE[country]
    return 2 if shapely.contains_xy(_NOISE_ZONE_2, longitude, latitude) else 1


def nominal_levels(station_class: str | None, zone: int) -> NominalLevels:
    """Return the levels for a class and noise zone. A notification without a Region 2 class is treated as Class B."""
    return _NOMINAL[zone].get(station_class or "B", _NOMINAL[zone]["B"])


@leaf
def region2_factor(distance_km: float) -> float:
    """Return the 50% skywave field per mV/m radiated at 1 km, from Table III.

    The end values are used outside the range of the table. The curve does not depend on latitude.
    """
    position = distance_km / _STEP_KM
    step = int(position)
    return math.exp(_LOG_FACTORS[step] + (position - step) * (_LOG_FACTORS[step + 1] - _LOG_FACTORS[step]))
