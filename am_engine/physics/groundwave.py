"""Groundwave over mixed ground by the equivalent-distance method of 47 CFR §73.183(d).

A site's profile stores the field for 100 mV/m at 1 km on 180 radials, at 256 distances from 0.25 to
2,500 km. It depends on neither power nor pattern, so every period and scenario shares it.
"""

import math
import mmap
from collections.abc import Sequence

import numpy as np

from am_engine.physics.geodesy import bearing_deg, travel
from am_engine.physics.ground import ROW_BITS, SEA_ROW, US_LAND, cell_at, position_of
from am_engine.physics.groundwave_curves import conductivity_row, curves_for, distance_on, log_field_on
from am_engine.runtime.compiled import Array, inner_leaf, kernel, leaf, routine, variable

RADIALS = 180
STEPS = 256
NEAREST_KM, FARTHEST_KM = 0.25, 2500.0
DISTANCES_KM = np.geomspace(NEAREST_KM, FARTHEST_KM, STEPS)
_LOG_STEP = math.log(FARTHEST_KM / NEAREST_KM) / (STEPS - 1)
SINES = np.sin(np.arange(RADIALS) * 2 * np.pi / RADIALS)
COSINES = np.cos(np.arange(RADIALS) * 2 * np.pi / RADIALS)
# Profiles are stored as int16 thousandths of a neper (0.009 dB). The extra row is the maximum over all radials.
PROFILE_SHAPE = (RADIALS + 1, STEPS)
ENVELOPE = variable(RADIALS)
_FIRST_STEP = variable(0)
_SCALE = 1000.0
# Tracing stops at this field (0.00005 mV/m for 100 mV/m), which is below any protected or interfering contour.
_LOG_FLOOR = -10.0
_KNOT_KM = 100.0
# Near the tower many steps fall in one 2 km cell, so the raster is sampled only about once per kilometer.
_SAMPLED_STEPS = np.unique(DISTANCES_KM.astype(int), return_index=True)[1]


@inner_leaf
def _scaled(log_field: float) -> int:
    # Round by truncating a positive number, which is faster than math.floor.
    return int(log_field * _SCALE + 100_000.5) - 100_000


def empty_profiles(sites: int) -> Array:
    """Allocate profiles in mapped memory. Untouched pages cost nothing, and freed pages go back to the operating system."""
    pages = mmap.mmap(-1, 2 * sites * math.prod(PROFILE_SHAPE), access=mmap.ACCESS_COPY)
    return np.frombuffer(pages, np.int16).reshape(sites, *PROFILE_SHAPE)


def as_profile(fields_mv_m: Array) -> Array:
    """Encode one radial of a profile from its fields at `DISTANCES_KM`, for 100 mV/m at 1 km."""
    return np.maximum(np.log(fields_mv_m + 1e-300) * _SCALE, -32_000).round().astype(np.int16)


@inner_leaf
def _fill_segment(
    curves: Array, uniform: Array, row: int, offset_km: float, start: int, end: int, out: Array
) -> None:
    """Write the steps from `start` up to `end`, which cover one segment of uniform ground."""
    if offset_km == 0:
        for step in range(start, end):
            out[step] = uniform[row, step]
    else:
        for step in range(start, end):
            out[step] = _scaled(log_field_on(curves, row, DISTANCES_KM[step] + offset_km))


@routine
def _trace_radial(
    cells: Array,
    curves: Array,
    uniform: Array,
    floors_km: Array,
    frames: Array,
    site: int,
    k: int,
    row: int,
    out: Array,
) -> None:
    """Trace radial `k` of a site into `out`. `row` is the curve to use if Figure M3 shows the site as seawater."""
    # Approximate the great circle by straight lines on the raster, between knots 100 km apart.
    y, x = position_of((frames[site, 0], frames[site, 1], frames[site, 2]))
    cell = cell_at(cells, y, x)
    next_y = y
    next_x = x
    row = row if cell == SEA_ROW | US_LAND else cell & ROW_BITS
    knot_km = -_KNOT_KM
    offset_km = 0.0
    previous_km = 0.0
    dy = 0.0
    dx = 0.0
    filled = _FIRST_STEP
    end = STEPS
    for step in _SAMPLED_STEPS:
        distance_km = DISTANCES_KM[step]
        if previous_km + offset_km > floors_km[row]:
            end = step
            break
        while distance_km > knot_km + _KNOT_KM:
            knot_km = knot_km + _KNOT_KM
            y = next_y
            x = next_x
            next_y, next_x = position_of(travel(frames, site, SINES[k], COSINES[k], knot_km + _KNOT_KM))
            dy, dx = (next_y - y) / _KNOT_KM, (next_x - x) / _KNOT_KM
        next_cell = cell_at(cells, y + dy * (distance_km - knot_km), x + dx * (distance_km - knot_km))
        if next_cell != cell and next_cell & ROW_BITS != row:
            near_km, far_km = previous_km, distance_km
            while far_km - near_km > 0.05 + 0.002 * far_km:
                middle_km = (near_km + far_km) / 2
                if cell_at(cells, y + dy * (middle_km - knot_km), x + dx * (middle_km - knot_km)) == cell:
                    near_km = middle_km
                else:
                    far_km = middle_km
            boundary_km = (near_km + far_km) / 2
            first_step_beyond = step
            while first_step_beyond > filled and DISTANCES_KM[first_step_beyond - 1] > boundary_km:
                first_step_beyond -= 1
            _fill_segment(curves, uniform, row, offset_km, filled, first_step_beyond, out)
            boundary_log_field = log_field_on(curves, row, boundary_km + offset_km)
            row = next_cell & ROW_BITS
            filled = first_step_beyond
            offset_km = distance_on(curves, row, boundary_log_field) - boundary_km
        cell = next_cell
        previous_km = distance_km
    _fill_segment(curves, uniform, row, offset_km, filled, end, out)
    last = out[end - 1]
    for step in range(end, STEPS):
        out[step] = max(last - 300 * (step - end + 1), -32_000)


@kernel
def trace_profiles(
    cells: Array, curves: Array, frames: Array, sites: Array, shore_rows: Array, profiles: Array
) -> None:
    """Trace the profile of each of `sites` into `profiles`."""
    uniform = np.empty((len(curves), STEPS), np.int16)
    floors_km = np.empty(len(curves))
    for row in range(len(curves)):
        floors_km[row] = distance_on(curves, row, _LOG_FLOOR)
        for step in range(STEPS):
            uniform[row, step] = max(_scaled(log_field_on(curves, row, DISTANCES_KM[step])), -32_000)
    for n, site in enumerate(sites):
        envelope = profiles[n, ENVELOPE]
        envelope[:] = -32_000
        for k in range(RADIALS):
            radial = profiles[n, k]
            _trace_radial(cells, curves, uniform, floors_km, frames, site, k, shore_rows[n], radial)
            for step in range(STEPS):
                envelope[step] = max(envelope[step], radial[step])


@inner_leaf
def _step_at(distance_km: float) -> tuple[int, float]:
    # Outside the range of the profile, extrapolate from the nearest step.
    position = math.log(max(distance_km, 1e-3) / NEAREST_KM) / _LOG_STEP
    step = min(max(int(position), 0), STEPS - 2)
    return step, position - step


@inner_leaf
def _interpolate_radial(profiles: Array, site: int, radial: int, step: int, fraction: float) -> float:
    return profiles[site, radial, step] * (1 - fraction) + profiles[site, radial, step + 1] * fraction


@leaf
def groundwave_factor(profiles: Array, site: int, distance_km: float, sine: float, cosine: float) -> float:
    """Return the received field per mV/m radiated at 1 km, interpolated between the two nearest radials."""
    step, fraction = _step_at(distance_km)
    position = bearing_deg(sine, cosine) * (RADIALS / 360)
    left = min(int(position), RADIALS - 1)
    right = left + 1 if left + 1 < RADIALS else 0
    azimuth_fraction = position - left
    scaled = _interpolate_radial(profiles, site, left, step, fraction) * (1 - azimuth_fraction)
    scaled += _interpolate_radial(profiles, site, right, step, fraction) * azimuth_fraction
    return math.exp(scaled / _SCALE) / 100


@leaf
def factor_bound(
    profiles: Array, site: int, distance_km: float, azimuth_deg: float, spread_deg: float
) -> float:
    """Return an upper bound on `groundwave_factor` at or beyond a distance, within `spread_deg` of a bearing."""
    step, fraction = _step_at(distance_km)
    first = int((azimuth_deg - spread_deg + 360) * RADIALS / 360)
    highest = -np.inf
    for radial in range(first, first + int(spread_deg * RADIALS / 180) + 3):
        highest = max(highest, _interpolate_radial(profiles, site, radial % RADIALS, step, fraction))
    return math.exp(highest / _SCALE) / 100


@routine
def reach_km(profiles: Array, site: int, radial: int, factor: float) -> float:
    """Return the distance at which the groundwave factor falls to `factor`, on one radial or on the `ENVELOPE`."""
    target = math.log(100 * factor) * _SCALE
    if target >= profiles[site, radial, 0]:
        return NEAREST_KM * math.exp((profiles[site, radial, 0] - target) / _SCALE)
    near, far = 0, STEPS - 1
    if target <= profiles[site, radial, far]:
        return FARTHEST_KM
    while far - near > 1:
        middle = (near + far) // 2
        if profiles[site, radial, middle] > target:
            near = middle
        else:
            far = middle
    fraction = (profiles[site, radial, near] - target) / (
        profiles[site, radial, near] - profiles[site, radial, far]
    )
    return DISTANCES_KM[near] * (1 + fraction * _LOG_STEP * (1 + fraction * _LOG_STEP / 2))


class MixedPath:
    """The groundwave along one radial over mixed ground, calculated exactly, for 100 mV/m radiated at 1 km.

    Parameters
    ----------
    frequency_khz : float
        From 525 to 1705.
    segments : sequence of (float, float)
        The distance in km at which each segment starts, and its conductivity in mS/m. The first starts at 0.

    Notes
    -----
    This is the equivalent-distance method of 47 CFR §73.183(d). There is an example in §73.183(e).
    """

    def __init__(self, frequency_khz: float, segments: Sequence[tuple[float, float]]) -> None:
        self._curves = curves_for(frequency_khz)
        self._legs = [(0.0, conductivity_row(segments[0][1]), 0.0)]
        for start_km, conductivity_ms_m in segments[1:]:
            row = conductivity_row(conductivity_ms_m)
            equivalent_km = distance_on(self._curves, row, math.log(self.field_mv_m(start_km)))
            self._legs.append((start_km, row, equivalent_km - start_km))

    def _leg(self, distance_km: float) -> tuple[float, int, float]:
        return next(leg for leg in reversed(self._legs) if leg[0] <= distance_km)

    def equivalent_km(self, distance_km: float) -> float:
        """Return the distance in km that would produce the same field if the whole path had the local conductivity."""
        return distance_km + self._leg(distance_km)[2]

    def field_mv_m(self, distance_km: float) -> float:
        """Return the field in mV/m at a distance in km."""
        return math.exp(
            log_field_on(self._curves, self._leg(distance_km)[1], self.equivalent_km(distance_km))
        )

    def contour_km(self, field_mv_m: float) -> float:
        """Return the distance in km at which the groundwave falls to a field in mV/m."""
        _, row, offset_km = next(leg for leg in reversed(self._legs) if self.field_mv_m(leg[0]) >= field_mv_m)
        return distance_on(self._curves, row, math.log(field_mv_m)) - offset_km
