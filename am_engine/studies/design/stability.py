"""The margin that an array keeps when its currents drift."""

from itertools import product
from typing import NamedTuple

import numpy as np

from am_engine.physics.antenna import STANDARD_MARGIN, Antenna
from am_engine.studies.design.rays import Rays

RATIO_DRIFT, PHASE_DRIFT_DEG = 0.05, 3.0
_CORNERS = np.array(
    [
        (1 + ratio * RATIO_DRIFT) * np.exp(1j * np.radians(phase * PHASE_DRIFT_DEG))
        for ratio, phase in product((-1, 1), repeat=2)
    ]
)
_RESULTANTS = np.exp(-2j * np.pi * np.arange(72) / 72)


class Drift(NamedTuple):
    """The least margin in any protected direction, in decibels; infinite if there is none to protect."""

    standard_db: float
    theoretical_db: float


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
        along += np.max([(field[:, None] * corner * _RESULTANTS).real for corner in _CORNERS], axis=0)
    theoretical_mv_m = along.max(axis=1)
    q_mv_m = antenna.horizontal_q_mv_m * antenna.q_factor(elevation_deg)
    patterns_mv_m = STANDARD_MARGIN * np.hypot(theoretical_mv_m, q_mv_m), theoretical_mv_m
    with np.errstate(divide="ignore"):
        return Drift(
            *(
                float(20 * np.log10((rays.allowed_mv_m[ray] / each).min(initial=np.inf)))
                for each in patterns_mv_m
            )
        )
