"""Transmitters packed into arrays for the compiled loops, and their radiation at any power.

Below 1 kW the Q of a standard pattern stops decreasing (§73.150(b)(1)(i)), so radiation is not simply proportional
to the square root of power. In any one direction, the square of the field is `max(a·P, b·P + c)` for P in kW. These
three "radiation terms" determine both the field at a given power and the power for a given field.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from am_engine.physics.antenna import STANDARD_MARGIN, Antenna
from am_engine.physics.geodesy import Vector, bearing_deg, site_frames
from am_engine.physics.stations import Operation
from am_engine.runtime.compiled import Array, inner_leaf, leaf, routine

_ROWS_PER_DEGREE = 4
_ELEVATIONS_DEG = np.arange(90 * _ROWS_PER_DEGREE + 2) / _ROWS_PER_DEGREE
ELEVATION_STEP_DEG = 1.0


# Column indexes of the tables `layout`, `q`, `towers` and `augmentations` in `Emitters`.
_FIRST_TOWER, _END_TOWER, _FIRST_AUGMENTATION, _END_AUGMENTATION, _FALLS_WITH_ELEVATION = range(5)
_Q_PER_ROOT_KW, _Q_FLOOR, _MARGIN, _BOUND_AT_1_KW = range(4)
_FIELD_PER_ROOT_KW, _PHASE_RAD, _EAST_RAD, _NORTH_RAD = range(4)
_AZIMUTH_DEG, _SPAN_DEG, _A_PER_KW = range(3)


class Emitters(NamedTuple):
    """Transmitter data in a few wide tables, because each array passed to a compiled function slows the call."""

    frames: Array  # each site's position and its local east and north axes, as unit vectors
    power_kw: Array
    antenna: Array  # each emitter's row in `layout`, `q` and `q_factors`
    layout: Array  # each antenna's range of rows in `towers` and `augmentations`
    q: Array  # each antenna's Q (§73.150) and its other constants
    q_factors: Array  # g(θ)
    towers: Array
    vertical_factors: Array  # f(θ) by tower
    augmentations: Array


@lru_cache(maxsize=1024)
def _antenna_arrays(antenna: Antenna) -> tuple[Array, ...]:
    kw = antenna.power_w / 1000
    fields = antenna.tower_fields_mv_m / math.sqrt(kw)
    positions = antenna.positions_rad
    towers = np.column_stack([np.abs(fields), np.angle(fields), positions.imag, positions.real])
    factors = np.array([tower.vertical_factor(_ELEVATIONS_DEG) for tower in antenna.towers])
    standard = antenna.has_standard_pattern
    terms = [(a.azimuth_deg, a.span_deg, added / kw) for a, added in antenna.augmentation_terms if standard]
    augmentations = np.array(terms).reshape(-1, 3)
    q = (antenna.q_per_root_kw, antenna.q_floor_mv_m, STANDARD_MARGIN) if standard else (0.0, 0.0, 1.0)
    bound = math.sqrt(q[2] ** 2 * (towers[:, 0].sum() ** 2 + q[0] ** 2) + augmentations[:, 2].clip(0).sum())
    return np.array([[*q, bound]]), antenna.q_factor(_ELEVATIONS_DEG)[None], towers, factors, augmentations


def pack(operations: Sequence[Operation]) -> Emitters:
    """Pack one or more operations into arrays, preserving their order."""
    rows: dict[Antenna, int] = {}
    antenna = [rows.setdefault(operation.modelled_antenna, len(rows)) for operation in operations]
    parts = [_antenna_arrays(distinct_antenna) for distinct_antenna in rows]
    layout = []
    first_tower = 0
    first_augmentation = 0
    for _, _, towers, factors, augmentations in parts:
        falls = len(towers) == 1 and bool((np.diff(np.abs(factors[0])) <= 1e-6).all())
        layout.append(
            (
                first_tower,
                first_tower + len(towers),
                first_augmentation,
                first_augmentation + len(augmentations),
                falls,
            )
        )
        first_tower, first_augmentation = layout[-1][_END_TOWER], layout[-1][_END_AUGMENTATION]
    return Emitters(
        site_frames([o.latitude for o in operations], [o.longitude for o in operations]),
        np.array([o.power_w / 1000 for o in operations]),
        np.array(antenna),
        np.array(layout),
        *(np.concatenate(column) for column in zip(*parts, strict=True)),
    )


@inner_leaf
def _at_elevation(table: Array, row: int, elevation_deg: float) -> float:
    position = elevation_deg * _ROWS_PER_DEGREE
    below = int(position)
    return table[row, below] + (position - below) * (table[row, below + 1] - table[row, below])


@routine
def _array_terms(
    emitters: Emitters, antenna: int, sine: float, cosine: float, elevation_deg: float
) -> Vector:
    layout = emitters.layout
    towers = emitters.towers
    augmentations = emitters.augmentations
    q = emitters.q
    cos_elevation = math.cos(math.radians(elevation_deg))
    real = imaginary = 0.0
    for t in range(layout[antenna, _FIRST_TOWER], layout[antenna, _END_TOWER]):
        field = towers[t, _FIELD_PER_ROOT_KW] * _at_elevation(emitters.vertical_factors, t, elevation_deg)
        phase = towers[t, _PHASE_RAD] + cos_elevation * (
            towers[t, _EAST_RAD] * sine + towers[t, _NORTH_RAD] * cosine
        )
        real += field * math.cos(phase)
        imaginary += field * math.sin(phase)
    theoretical = real * real + imaginary * imaginary
    added = 0.0
    if layout[antenna, _END_AUGMENTATION] > layout[antenna, _FIRST_AUGMENTATION]:
        azimuth_deg = bearing_deg(sine, cosine)
        for n in range(layout[antenna, _FIRST_AUGMENTATION], layout[antenna, _END_AUGMENTATION]):
            span_fraction = (
                abs((azimuth_deg - augmentations[n, _AZIMUTH_DEG] + 180) % 360 - 180)
                / augmentations[n, _SPAN_DEG]
            )
            if span_fraction <= 0.5:
                added += augmentations[n, _A_PER_KW] * math.cos(math.pi * span_fraction) ** 2
    g_squared = _at_elevation(emitters.q_factors, antenna, elevation_deg) ** 2
    margin = q[antenna, _MARGIN] ** 2
    b = margin * theoretical + g_squared * added
    a = max(b + margin * g_squared * q[antenna, _Q_PER_ROOT_KW] ** 2, theoretical)
    return a, b, margin * g_squared * q[antenna, _Q_FLOOR] ** 2


@leaf
def radiation_terms(emitters: Emitters, i: int, sine: float, cosine: float, elevation_deg: float) -> Vector:
    """Return the radiation terms a, b and c of emitter `i`, on the bearing with this sine and cosine."""
    antenna = emitters.antenna[i]
    tower = emitters.layout[antenna, _FIRST_TOWER]
    if emitters.layout[antenna, _END_TOWER] > tower + 1:
        return _array_terms(emitters, antenna, sine, cosine, elevation_deg)
    vertical_factor = _at_elevation(emitters.vertical_factors, tower, elevation_deg)
    squared = (emitters.towers[tower, _FIELD_PER_ROOT_KW] * vertical_factor) ** 2
    return squared, squared, 0.0


@leaf
def field_at(terms: Vector, power_kw: float) -> float:
    """Return the radiation in mV/m at 1 km for a power in kW, or 0 if the power is 0."""
    if power_kw <= 0:
        return 0.0
    return math.sqrt(max(terms[0] * power_kw, terms[1] * power_kw + terms[2]))


@leaf
def power_for(terms: Vector, field_mv_m: float) -> float:
    """Return the highest power in kW that radiates no more than this field, or 0 if the Q floor alone exceeds it."""
    squared = field_mv_m * field_mv_m
    if squared <= terms[2]:
        return 0.0
    power_kw = squared / terms[0]
    return min(power_kw, (squared - terms[2]) / terms[1]) if terms[2] > 0 and terms[1] > 0 else power_kw


@leaf
def falls_with_elevation(emitters: Emitters, i: int) -> bool:
    """Return whether the radiation of emitter `i` always decreases with elevation, so that the lowest angle controls."""
    return emitters.layout[emitters.antenna[i], _FALLS_WITH_ELEVATION] != 0


@leaf
def peak_terms(
    emitters: Emitters, i: int, sine: float, cosine: float, low_deg: float, high_deg: float
) -> Vector:
    """Return the radiation terms for the maximum radiation between two elevation angles (§73.185(c)).

    The result is exact at 1 kW and above. Below 1 kW it is an upper bound, because the largest b and c may occur at
    different angles.
    """
    a, b, c = radiation_terms(emitters, i, sine, cosine, low_deg)
    if not falls_with_elevation(emitters, i):
        steps = math.ceil((high_deg - low_deg) / ELEVATION_STEP_DEG)
        for step in range(1, steps + 1):
            terms = radiation_terms(emitters, i, sine, cosine, low_deg + (high_deg - low_deg) * step / steps)
            a, b, c = max(a, terms[0]), max(b, terms[1]), max(c, terms[2])
    return a, b, c


@leaf
def field_bound(emitters: Emitters, i: int, power_kw: float) -> float:
    """Return an upper bound on the horizontal field of emitter `i`, in mV/m at 1 km, for skipping distant pairs."""
    q = emitters.q
    antenna = emitters.antenna[i]
    return q[antenna, _BOUND_AT_1_KW] * math.sqrt(power_kw) + q[antenna, _Q_FLOOR] * q[antenna, _MARGIN]
