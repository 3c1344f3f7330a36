"""Calculates the protection margin that an array keeps when its tower currents drift."""

from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from am_engine.physics.antenna import STANDARD_MARGIN, Antenna
from am_engine.runtime.compiled import Array
from am_engine.studies.design.rays import Rays

RATIO_DRIFT = 0.05
PHASE_DRIFT_DEG = 3.0
# The four extreme combinations of ratio drift and phase drift, as complex multipliers.
CORNERS = np.array(
    [
        (1 + ratio * RATIO_DRIFT) * np.exp(1j * np.radians(phase * PHASE_DRIFT_DEG))
        for ratio, phase in product((-1, 1), repeat=2)
    ]
)
_RESULTANTS = np.exp(-2j * np.pi * np.arange(72) / 72)


class DriftMargin(NamedTuple):
    """The smallest margin in any protected direction, in decibels. It is infinite if no direction is protected.

    `max_power_w` is the highest power at which the standard pattern has no negative margin.
    """

    standard_db: float
    theoretical_db: float
    max_power_w: float


def _max_power_under_drift_w(
    antenna: Antenna, theoretical_mv_m: Array, g: Array, allowed_mv_m: Array
) -> float:
    """Solve Equation 2 of §73.150 for power. Q decreases with power only until it reaches its floor."""
    # The worst resultant may lie between two of those tried.
    per_kw = (theoretical_mv_m / np.cos(np.pi / len(_RESULTANTS))) ** 2 / (antenna.power_w / 1000)
    allowed_squared = (allowed_mv_m / STANDARD_MARGIN) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        powers_kw = np.fmin(
            allowed_squared / (per_kw + (g * antenna.q_per_root_kw) ** 2),
            (allowed_squared - (g * antenna.q_floor_mv_m) ** 2) / per_kw,
        )
    return 1000 * max(float(powers_kw.min(initial=np.inf)), 0.0)


def margin_under_drift(antenna: Antenna, rays: Rays) -> DriftMargin:
    """Return the margin at the antenna's power, with every tower but the first off by 5% and 3° in the worst direction."""
    ray, elevation_deg = rays.at_each_angle()
    toward = np.exp(-1j * np.radians(rays.azimuth_deg[ray]))
    along_ground = np.cos(np.radians(elevation_deg))
    first, *others = (
        field * tower.vertical_factor(elevation_deg) * np.exp(1j * (place * toward).real * along_ground)
        for tower, field, place in zip(
            antenna.towers, antenna.tower_fields_mv_m, antenna.positions_rad, strict=True
        )
    )
    # Whatever the phase of the worst resultant, each tower's worst corner is the one that adds most along it.
    along = (first[:, None] * _RESULTANTS).real
    for field in others:
        along += reduce(np.maximum, ((field[:, None] * corner * _RESULTANTS).real for corner in CORNERS))
    theoretical_mv_m = along.max(axis=1)
    g = antenna.q_factor(elevation_deg)
    allowed_mv_m = rays.allowed_mv_m[ray]
    standard_mv_m = STANDARD_MARGIN * np.hypot(theoretical_mv_m, antenna.horizontal_q_mv_m * g)
    with np.errstate(divide="ignore"):
        standard_db, theoretical_db = (
            float(20 * np.log10((allowed_mv_m / field_mv_m).min(initial=np.inf)))
            for field_mv_m in (standard_mv_m, theoretical_mv_m)
        )
    return DriftMargin(
        standard_db, theoretical_db, _max_power_under_drift_w(antenna, theoretical_mv_m, g, allowed_mv_m)
    )
