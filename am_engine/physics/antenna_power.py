"""The RMS field of an antenna at a given power, with one ohm of loss in each tower (47 CFR §73.150(b)(1)(i))."""

import math
from collections.abc import Sequence

import numpy as np
import scipy

from am_engine.physics.antenna import Antenna, Tower
from am_engine.runtime.compiled import Array

# The field of 1 kW spread evenly over a hemisphere, and the field of 1 A at a current loop, in mV/m at 1 km.
_HEMISPHERE_MV_M = 244.86423
_FIELD_PER_AMPERE = 59.958491
_ELEVATIONS_DEG = np.arange(0.0, 91.0, 5.0)


def amperes_per_mv_m(tower: Tower) -> float:
    """Return the loop current for 1 mV/m at 1 km, or the base current if the tower is under a quarter wave tall."""
    a, b = math.radians(tower.height_deg), math.radians(tower.top_load_deg)
    field = math.cos(b) - math.cos(a + b)
    if tower.sectional_height_deg:
        d = math.radians(tower.sectional_top_load_deg)
        delta = math.radians(tower.sectional_height_deg) + d - a
        field += math.sin(b) * (math.cos(d) - math.cos(delta)) / math.sin(delta)
    return math.sin(min(a + b, math.pi / 2)) / (_FIELD_PER_AMPERE * field)


def _radiated_w(mean_squares: Array) -> Array:
    """Return the radiated power in watts. The last axis has the mean-square field at each of `_ELEVATIONS_DEG`."""
    elevations = np.radians(_ELEVATIONS_DEG)
    return 1000 * np.trapezoid(mean_squares * np.cos(elevations), elevations) / _HEMISPHERE_MV_M**2


def coupling_tables(towers: Sequence[Tower], spacings_rad: Array) -> tuple[Array, Array]:
    """Tabulate the coupling between pairs of towers that each radiate 1 mV/m, in phase.

    Returns the watts that a pair adds to the array's radiated power, indexed by tower, tower and spacing, and the
    amount that a pair adds to the horizontal mean-square field, indexed by spacing.
    """
    factors = np.array([tower.vertical_factor(_ELEVATIONS_DEG) for tower in towers])
    coupling = scipy.special.j0(spacings_rad[:, None] * np.cos(np.radians(_ELEVATIONS_DEG)))
    return _radiated_w((factors[:, None] * factors)[:, :, None] * coupling), scipy.special.j0(spacings_rad)


def rms_from_power_mv_m(towers: tuple[Tower, ...], power_w: float) -> float:
    """Return the theoretical RMS in the horizontal plane, in mV/m at 1 km, for an input power in watts."""
    unit_antenna = Antenna(towers, 1.0)
    try:
        amperes = np.abs(unit_antenna.tower_fields_mv_m) * [amperes_per_mv_m(tower) for tower in towers]
    except ZeroDivisionError:
        raise ValueError("a tower of these heights radiates nothing along the ground") from None
    fields = unit_antenna.tower_fields_mv_m[:, None] * [
        tower.vertical_factor(_ELEVATIONS_DEG) for tower in towers
    ]
    cosines = np.cos(np.radians(_ELEVATIONS_DEG))
    coupling = scipy.special.j0(
        np.abs(unit_antenna.positions_rad[:, None] - unit_antenna.positions_rad)[..., None] * cosines
    )
    mean_squares = np.einsum("it,jt,ijt->t", fields, fields.conj(), coupling).real
    return math.sqrt(power_w / (_radiated_w(mean_squares) + float((amperes**2).sum())))
