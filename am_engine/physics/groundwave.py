"""Groundwave over mixed ground by the equivalent-distance method of 47 CFR §73.183(d).

A site's profile holds the field for 100 mV/m at 1 km on 180 radials, at 256 distances from 0.25 to
2,500 km. It depends on neither power nor pattern, so every period and scenario shares it.
"""

import math
import mmap
from collections.abc import Sequence

import numpy as np

from am_engine.physics.geodesy import bearing_deg, travel
from am_engine.physics.ground import ROW_BITS, SEA_ROW, US_LAND, cell_at, position_of
from am_engine.physics.groundwave_curves import conductivity_row, curves_for, distance_on, log_field_on
from am_engine.runtime.compiled import Array, kernel, leaf, routine, variable

RADIALS, STEPS = 180, 256
NEAREST_KM, FARTHEST_KM = 0.25, 2500.0
DISTANCES_KM = np.geomspace(NEAREST_KM, FARTHEST_KM, STEPS)
_LOG_STEP = math.log(FARTHEST_KM / NEAREST_KM) / (STEPS - 1)
SINES = np.sin(np.arange(RADIALS) * 2 * np.pi / RADIALS)
COSINES = np.cos(np.arange(RADIALS) * 2 * np.pi / RADIALS)
# Profiles are int16 thousandths of a neper (0.009 dB). The row after the radials is their envelope.
PROFILE_SHAPE = (RADIALS + 1, STEPS)
ENVELOPE, _FIRST_STEP = variable(RADIALS), variable(0)
_SCALE = 1000.0
# Below this (0.00005 mV/m per 100) no protected or interfering contour lies, so tracing stops.
_LOG_FLOOR = -10.0
_KNOT_KM = 100.0
# Near the tower many steps fall in one 2 km cell, so the ground is looked at about once a kilometre.
_LOOKING_STEPS = np.unique(DISTANCES_KM.astype(int), return_index=True)[1]


@leaf
def _scaled(log_field: float) -> int:
    # Rounds by truncating a positive number, which is quicker than a floor.
    return int(log_field * _SCALE + 100_000.5) - 100_000


def empty_profiles(sites: int) -> Array:
    """Room for some profiles. Pages never touched cost nothing, and all go back to the system when it is freed."""
    pages = mmap.mmap(-1, 2 * sites * math.prod(PROFILE_SHAPE), access=mmap.ACCESS_COPY)
    return np.frombuffer(pages, np.int16).reshape(sites, *PROFILE_SHAPE)


def as_profile(fields_mv_m: Array) -> Array:
    """One radial of a profile, from its fields at `DISTANCES_KM` for 100 mV/m at 1 km."""
    return np.maximum(np.log(fields_mv_m + 1e-300) * _SCALE, -32_000).round().astype(np.int16)


@leaf
def _fill(
    curves: Array, uniform: Array, row: int, offset_km: float, start: int, end: int, out: Array
) -> None:
    """Write the steps of one stretch of ground."""
    if offset_km == 0:
        for step in range(start, end):
            out[step] = uniform[row, step]
    else:
        for step in range(start, end):
            out[step] = _scaled(log_field_on(curves, row, DISTANCES_KM[step] + offset_km))


@routine
def _trace(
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
    # The great circle is followed as straight lines on the raster between knots 100 km apart.
    y, x = position_of((frames[site, 0], frames[site, 1], frames[site, 2]))
    cell, next_y, next_x = cell_at(cells, y, x), y, x
    row = row if cell == SEA_ROW | US_LAND else cell & ROW_BITS
    knot_km, offset_km, previous_km, dy, dx, filled, end = -_KNOT_KM, 0.0, 0.0, 0.0, 0.0, _FIRST_STEP, STEPS
    for step in _LOOKING_STEPS:
        distance_km = DISTANCES_KM[step]
        if previous_km + offset_km > floors_km[row]:
            end = step
            break
        while distance_km > knot_km + _KNOT_KM:
            knot_km, y, x = knot_km + _KNOT_KM, next_y, next_x
            next_y, next_x = position_of(travel(frames, site, SINES[k], COSINES[k], knot_km + _KNOT_KM))
            dy, dx = (next_y - y) / _KNOT_KM, (next_x - x) / _KNOT_KM
        here = cell_at(cells, y + dy * (distance_km - knot_km), x + dx * (distance_km - knot_km))
        if here != cell and here & ROW_BITS != row:
            near_km, far_km = previous_km, distance_km
            while far_km - near_km > 0.05 + 0.002 * far_km:
                middle_km = (near_km + far_km) / 2
                if cell_at(cells, y + dy * (middle_km - knot_km), x + dx * (middle_km - knot_km)) == cell:
                    near_km = middle_km
                else:
                    far_km = middle_km
            boundary_km, beyond = (near_km + far_km) / 2, step
            while beyond > filled and DISTANCES_KM[beyond - 1] > boundary_km:
                beyond -= 1
            _fill(curves, uniform, row, offset_km, filled, beyond, out)
            at_boundary = log_field_on(curves, row, boundary_km + offset_km)
            row, filled = here & ROW_BITS, beyond
            offset_km = distance_on(curves, row, at_boundary) - boundary_km
        cell, previous_km = here, distance_km
    _fill(curves, uniform, row, offset_km, filled, end, out)
    last = out[end - 1]
    for step in range(end, STEPS):
        out[step] = max(last - 300 * (step - end + 1), -32_000)


@kernel
def trace_profiles(
    cells: Array, curves: Array, frames: Array, sites: Array, shore_rows: Array, profiles: Array
) -> None:
    """Fill a profile for each site listed."""
    uniform, floors_km = np.empty((len(curves), STEPS), np.int16), np.empty(len(curves))
    for row in range(len(curves)):
        floors_km[row] = distance_on(curves, row, _LOG_FLOOR)
        for step in range(STEPS):
            uniform[row, step] = max(_scaled(log_field_on(curves, row, DISTANCES_KM[step])), -32_000)
    for n, site in enumerate(sites):
        envelope = profiles[n, ENVELOPE]
        envelope[:] = -32_000
        for k in range(RADIALS):
            radial = profiles[n, k]
            _trace(cells, curves, uniform, floors_km, frames, site, k, shore_rows[n], radial)
            for step in range(STEPS):
                envelope[step] = max(envelope[step], radial[step])


@leaf
def _step_at(distance_km: float) -> tuple[int, float]:
    # Beyond either end the last step is extended.
    position = math.log(max(distance_km, 1e-3) / NEAREST_KM) / _LOG_STEP
    step = min(max(int(position), 0), STEPS - 2)
    return step, position - step


@leaf
def _along(profiles: Array, site: int, radial: int, step: int, share: float) -> float:
    return profiles[site, radial, step] * (1 - share) + profiles[site, radial, step + 1] * share


@leaf
def groundwave_factor(profiles: Array, site: int, distance_km: float, sine: float, cosine: float) -> float:
    """The field that arrives for each mV/m radiated, interpolated between the two nearest radials."""
    step, share = _step_at(distance_km)
    position = bearing_deg(sine, cosine) * (RADIALS / 360)
    left = min(int(position), RADIALS - 1)
    right = left + 1 if left + 1 < RADIALS else 0
    turn = position - left
    scaled = _along(profiles, site, left, step, share) * (1 - turn)
    scaled += _along(profiles, site, right, step, share) * turn
    return math.exp(scaled / _SCALE) / 100


@leaf
def factor_bound(
    profiles: Array, site: int, distance_km: float, azimuth_deg: float, spread_deg: float
) -> float:
    """No factor at this distance or beyond is higher, within a spread either side of a bearing."""
    step, share = _step_at(distance_km)
    first = int((azimuth_deg - spread_deg + 360) * RADIALS / 360)
    highest = -np.inf
    for radial in range(first, first + int(spread_deg * RADIALS / 180) + 3):
        highest = max(highest, _along(profiles, site, radial % RADIALS, step, share))
    return math.exp(highest / _SCALE) / 100


@routine
def reach_km(profiles: Array, site: int, radial: int, factor: float) -> float:
    """Where a radial, or the `ENVELOPE`, falls to a factor."""
    wanted = math.log(100 * factor) * _SCALE
    if wanted >= profiles[site, radial, 0]:
        return NEAREST_KM * math.exp((profiles[site, radial, 0] - wanted) / _SCALE)
    near, far = 0, STEPS - 1
    if wanted <= profiles[site, radial, far]:
        return FARTHEST_KM
    while far - near > 1:
        middle = (near + far) // 2
        if profiles[site, radial, middle] > wanted:
            near = middle
        else:
            far = middle
    share = (profiles[site, radial, near] - wanted) / (
        profiles[site, radial, near] - profiles[site, radial, far]
    )
    return DISTANCES_KM[near] * (1 + share * _LOG_STEP * (1 + share * _LOG_STEP / 2))


class MixedPath:
    """The groundwave along one radial over mixed ground, worked exactly, for 100 mV/m radiated at 1 km.

    Parameters
    ----------
    frequency_khz : float
        From 525 to 1705.
    segments : sequence of (float, float)
        Where each stretch of ground starts, in km from 0, and its conductivity in mS/m.

    Notes
    -----
    The equivalent-distance method of 47 CFR §73.183(d); §73.183(e) is a worked example.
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
        """The distance over uniform ground, like that at this distance, which gives the same field."""
        return distance_km + self._leg(distance_km)[2]

    def field_mv_m(self, distance_km: float) -> float:
        """The field at a distance."""
        return math.exp(
            log_field_on(self._curves, self._leg(distance_km)[1], self.equivalent_km(distance_km))
        )

    def contour_km(self, field_mv_m: float) -> float:
        """The distance at which the groundwave falls to a field."""
        _, row, offset_km = next(leg for leg in reversed(self._legs) if self.field_mv_m(leg[0]) >= field_mv_m)
        return distance_on(self._curves, row, math.log(field_mv_m)) - offset_km
