"""Ground conductivity measured along radials (47 CFR §73.186), which replaces Figure M3 where it is available."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from am_engine.physics.geodesy import degrees_of, destinations
from am_engine.physics.ground import ROW_BITS, cell_at, cell_position
from am_engine.physics.groundwave import DISTANCES_KM, RADIALS, MixedPath, as_profile
from am_engine.physics.groundwave_curves import CONDUCTIVITIES_MS_M, conductivity_row
from am_engine.rules.scenario import DEFAULT_HALF_WIDTH_DEG
from am_engine.runtime.compiled import Array

# Sample Figure M3 about as often as for an unmeasured radial.
_SAMPLE_DISTANCES_KM = np.unique(np.r_[0, DISTANCES_KM.round()])


@dataclass(frozen=True)
class MeasuredRadial:
    """The conductivities measured on one bearing from a transmitter.

    Parameters
    ----------
    azimuth_deg : float
        The true bearing, in degrees.
    stretches : tuple of (float, float, float)
        The start and end of each stretch in km, and its conductivity in mS/m, which must have a curve in §73.184.
        Figure M3 applies outside the stretches.
    half_width_deg : float
        The measurements apply this many degrees to either side. Where two radials overlap, the nearer one is used.
    """

    azimuth_deg: float
    stretches: tuple[tuple[float, float, float], ...]
    half_width_deg: float = DEFAULT_HALF_WIDTH_DEG

    def __post_init__(self) -> None:
        for start_km, end_km, conductivity_ms_m in self.stretches:
            conductivity_row(conductivity_ms_m)
            if not 0 <= start_km < end_km:
                raise ValueError("a measured stretch must end farther out than it starts")


def _segments(
    cells: Array, frame: Array, azimuth_deg: float, radial: MeasuredRadial
) -> list[tuple[float, float]]:
    """Return the starting distance in km and the conductivity in mS/m of each segment of ground along a bearing."""
    starts_km = np.unique(
        np.r_[_SAMPLE_DISTANCES_KM, [km for stretch in radial.stretches for km in stretch[:2]]]
    )
    middles_km = (starts_km + np.r_[starts_km[1:], starts_km[-1]]) / 2
    midpoints = zip(*degrees_of(destinations(frame, azimuth_deg, middles_km)), strict=True)
    ground_ms_m = np.array(
        [CONDUCTIVITIES_MS_M[cell_at(cells, *cell_position(*midpoint)) & ROW_BITS] for midpoint in midpoints],
        float,
    )
    for start_km, end_km, conductivity_ms_m in radial.stretches:
        ground_ms_m[(start_km <= middles_km) & (middles_km < end_km)] = conductivity_ms_m
    changes = np.flatnonzero(np.diff(ground_ms_m, prepend=0))
    return list(zip(starts_km[changes].tolist(), ground_ms_m[changes].tolist(), strict=True))


def retrace(
    profile: Array, cells: Array, frame: Array, frequency_khz: int, radials: Sequence[MeasuredRadial]
) -> None:
    """Recalculate the radials of a site's profile that are covered by measurements (§73.183(d))."""
    for k in range(RADIALS):
        azimuth_deg = 360 * k / RADIALS
        offsets_deg = [abs((radial.azimuth_deg - azimuth_deg + 180) % 360 - 180) for radial in radials]
        candidates = [
            (offset, n) for n, offset in enumerate(offsets_deg) if offset <= radials[n].half_width_deg + 1e-9
        ]
        if candidates:
            path = MixedPath(frequency_khz, _segments(cells, frame, azimuth_deg, radials[min(candidates)[1]]))
            profile[k] = as_profile(np.array([path.field_mv_m(km) for km in DISTANCES_KM]))
    profile[RADIALS] = profile[:RADIALS].max(axis=0)
