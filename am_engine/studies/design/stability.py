"""The margin that an array keeps when its currents drift."""

from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from am_engine.physics.antenna import STANDARD_MARGIN, Antenna
from am_engine.runtime.compiled import Array
from am_engine.studies.design.rays import Rays

RATIO_DRIFT, PHASE_DRIFT_DEG = 0.05, 3.0
CORNERS = np.array(
    [
        (1 + ratio * RATIO_DRIFT) * np.exp(1j * np.radians(phase * PHASE_DRIFT_DEG))
        for ratio, phase in product((-1, 1), repeat=2)
    ]
)
_RESULTANTS = np.exp(-2j * np.pi * np.arange(72) / 72)


class Drift(NamedTuple):
    """The least margin in any protected direction, in decibels; infinite if there is none to protect.

    `holds_w` is the most power at which the standard pattern has no negative margin.
    """

    standard_db: float
    theoretical_db: float
    holds_w: float


def _holding_power_w(antenna: Antenna, theoretical_mv_m: Array, g: Array, allowed_mv_m: Array) -> float:
    """Equation 2 of §73.150 solved for power. Q falls with power only as far as its floor."""
    # The worst resultant may lie between two of those tried.
    per_kw = (theoretical_mv_m / np.cos(np.pi / len(_RESULTANTS))) ** 2 / (antenna.power_w / 1000)
    room = (allowed_mv_m / STANDARD_MARGIN) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        powers_kw = np.fmin(
            room / (per_kw + (g * antenna.q_per_root_kw) ** 2),
            (room - (g * antenna.q_floor_mv_m) ** 2) / per_kw,
        )
    return 1000 * max(float(powers_kw.min(initial=np.inf)), 0.0)


def margin_under_drift(antenna: Antenna, rays: Rays) -> Drift:
    """At the antenna's power, with every tower but the first off by 5% and 3° in whichever way is worst."""
    ray, elevation_deg = rays.at_each_angle()
    toward, along_ground = np.exp(-1j * np.radians(rays.azimuth_deg[ray])), np.cos(np.radians(elevation_deg))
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
    g, allowed_mv_m = antenna.q_factor(elevation_deg), rays.allowed_mv_m[ray]
    standard_mv_m = STANDARD_MARGIN * np.hypot(theoretical_mv_m, antenna.horizontal_q_mv_m * g)
    with np.errstate(divide="ignore"):
        standard_db, theoretical_db = (
            float(20 * np.log10((allowed_mv_m / each).min(initial=np.inf)))
            for each in (standard_mv_m, theoretical_mv_m)
        )
    return Drift(standard_db, theoretical_db, _holding_power_w(antenna, theoretical_mv_m, g, allowed_mv_m))
