"""The RMS that a power gives an antenna, with one ohm of loss in each tower (47 CFR §73.150(b)(1)(i))."""

import math

import numpy as np
from scipy.special import j0

from am_engine.antenna import Antenna, Tower

# The field of 1 kW spread evenly over a hemisphere, and the field of 1 A at a current loop, in mV/m at 1 km.
_HEMISPHERE_MV_M = 244.86423
_FIELD_PER_AMPERE = 59.958491
_ELEVATIONS_DEG = np.arange(0.0, 91.0, 5.0)


def _amperes_per_mv_m(tower: Tower) -> float:
    """Current at the loop, or at the base of a tower under a quarter wave."""
    a, b = math.radians(tower.height_deg), math.radians(tower.top_load_deg)
    field = math.cos(b) - math.cos(a + b)
    if tower.sectional_height_deg:
        d = math.radians(tower.sectional_top_load_deg)
        delta = math.radians(tower.sectional_height_deg) + d - a
        field += math.sin(b) * (math.cos(d) - math.cos(delta)) / math.sin(delta)
    return math.sin(min(a + b, math.pi / 2)) / (_FIELD_PER_AMPERE * field)


def rms_from_power_mv_m(towers: tuple[Tower, ...], power_w: float) -> float:
    """The theoretical RMS in the horizontal plane."""
    unit = Antenna(towers, 1.0)
    try:
        amperes = np.abs(unit.tower_fields_mv_m) * [_amperes_per_mv_m(tower) for tower in towers]
    except ZeroDivisionError:
        raise ValueError("a tower of these heights radiates nothing along the ground") from None
    fields = unit.tower_fields_mv_m[:, None] * [tower.vertical_factor(_ELEVATIONS_DEG) for tower in towers]
    cosines = np.cos(np.radians(_ELEVATIONS_DEG))
    coupling = j0(np.abs(unit.positions_rad[:, None] - unit.positions_rad)[..., None] * cosines)
    mean_squares = np.einsum("it,jt,ijt->t", fields, fields.conj(), coupling).real
    radiated_w = (
        1000 * np.trapezoid(mean_squares * cosines, np.radians(_ELEVATIONS_DEG)) / _HEMISPHERE_MV_M**2
    )
    return math.sqrt(power_w / (radiated_w + float((amperes**2).sum())))
