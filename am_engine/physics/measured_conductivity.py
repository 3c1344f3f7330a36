"""Ground conductivity as measured along radials (47 CFR §73.186), which takes the place of Figure M3 there."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from am_engine.physics.geodesy import degrees_of, destinations
from am_engine.physics.ground import ROW_BITS, cell_at, cell_position
from am_engine.physics.groundwave import DISTANCES_KM, RADIALS, MixedPath, as_profile
from am_engine.physics.groundwave_curves import CONDUCTIVITIES_MS_M, conductivity_row
from am_engine.rules.scenario import USUAL_HALF_WIDTH_DEG
from am_engine.runtime.compiled import Array

# Figure M3 is looked at about as often as the tracing of an unmeasured radial does.
_LOOKS_KM = np.unique(np.r_[0, DISTANCES_KM.round()])


@dataclass(frozen=True)
class MeasuredRadial:
    """The conductivities found on one bearing from a transmitter.

    Parameters
    ----------
    azimuth_deg : float
        True bearing.
    stretches : tuple of (float, float, float)
        Where each starts and ends, in km, and its conductivity in mS/m, which must have a curve in §73.184. Figure M3
        holds wherever none does.
    half_width_deg : float
        It applies this far to either side. Where two do, the nearer one holds.
    """

    azimuth_deg: float
    stretches: tuple[tuple[float, float, float], ...]
    half_width_deg: float = USUAL_HALF_WIDTH_DEG

    def __post_init__(self) -> None:
        for start_km, end_km, conductivity_ms_m in self.stretches:
            conductivity_row(conductivity_ms_m)
            if not 0 <= start_km < end_km:
                raise ValueError("a measured stretch must end farther out than it starts")


def _segments(
    cells: Array, frame: Array, azimuth_deg: float, radial: MeasuredRadial
) -> list[tuple[float, float]]:
    """Where each stretch of ground starts along a bearing, and its mS/m."""
    starts_km = np.unique(np.r_[_LOOKS_KM, [km for stretch in radial.stretches for km in stretch[:2]]])
    middles_km = (starts_km + np.r_[starts_km[1:], starts_km[-1]]) / 2
    places = zip(*degrees_of(destinations(frame, azimuth_deg, middles_km)), strict=True)
    ground_ms_m = np.array(
        [CONDUCTIVITIES_MS_M[cell_at(cells, *cell_position(*at)) & ROW_BITS] for at in places], float
    )
    for start_km, end_km, conductivity_ms_m in radial.stretches:
        ground_ms_m[(start_km <= middles_km) & (middles_km < end_km)] = conductivity_ms_m
    changes = np.flatnonzero(np.diff(ground_ms_m, prepend=0))
    return list(zip(starts_km[changes].tolist(), ground_ms_m[changes].tolist(), strict=True))


def retrace(
    profile: Array, cells: Array, frame: Array, frequency_khz: int, radials: Sequence[MeasuredRadial]
) -> None:
    """Work the radials of a site's profile again where measurements apply, by §73.183(d)."""
    for k in range(RADIALS):
        azimuth_deg = 360 * k / RADIALS
        off_deg = [abs((radial.azimuth_deg - azimuth_deg + 180) % 360 - 180) for radial in radials]
        near = [(off, n) for n, off in enumerate(off_deg) if off <= radials[n].half_width_deg + 1e-9]
        if near:
            path = MixedPath(frequency_khz, _segments(cells, frame, azimuth_deg, radials[min(near)[1]]))
            profile[k] = as_profile(np.array([path.field_mv_m(km) for km in DISTANCES_KM]))
    profile[RADIALS] = profile[:RADIALS].max(axis=0)
