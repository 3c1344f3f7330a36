"""Nighttime skywave under 47 CFR §73.190 and §73.185(c), or under the Region 2 agreement."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from am_engine.physics.emitters import (
    Emitters,
    falls_with_elevation,
    field_at,
    field_bound,
    peak_terms,
    power_for,
    radiation_terms,
)
from am_engine.physics.geodesy import (
    KM_PER_DEGREE,
    Vector,
    path_to,
    point_at,
    site_frames,
    travel,
    unit_vectors,
)
from am_engine.physics.region2 import TEN_PERCENT_INCREASE, region2_factor
from am_engine.runtime.compiled import Array, inner_leaf, kernel, leaf, routine, variable

# Equation 3 puts the geomagnetic pole at 78.5 N, 69 W.
_POLE_X, _POLE_Y, _POLE_Z = (float(part) for part in unit_vectors(78.5, -69.0))
_SIN_40, _SIN_60 = math.sin(math.radians(40)), math.sin(math.radians(60))
_NEPERS_PER_DB = math.log(10) / 20
K_MEDIAN, K_UPPER, K_LOWER = 0.00752, 0.00938, 0.00565
_MEDIAN, _TEN_PERCENT = variable(False), variable(True)
_ALL_ANGLES_ZERO_KM = 2500.0
# Up to this distance, the midpoint of a path moves less than its endpoint does.
_STEADY_MIDPOINT_KM = 10_000.0
# The available skywave curves.
DOMESTIC_10, DOMESTIC_50, REGION_2_10, REGION_2_50 = range(4)
CURVE_NAMES = ("§73.190, 10%", "§73.190, 50%", "Region 2, 10%", "Region 2, 50%")


class FieldRange(NamedTuple):
    least: float
    most: float


class SkywaveTarget(NamedTuple):
    """Protected points, the field allowed by station and point, and the skywave curve that applies."""

    points: Array
    allowed_mv_m: Array
    curve: int = DOMESTIC_10


@leaf
def geomagnetic_sine(frames: Array, site: int, point: Vector) -> float:
    """Return |sin Φ|, where Φ is the geomagnetic latitude of the path's midpoint, capped at 60° (§73.190, Note 1)."""
    x, y, z = frames[site, 0] + point[0], frames[site, 1] + point[1], frames[site, 2] + point[2]
    length = math.sqrt(x * x + y * y + z * z) + 1e-300
    return min(abs(x * _POLE_X + y * _POLE_Y + z * _POLE_Z) / length, _SIN_60)


@leaf
def ten_percent_step_db(sine: float) -> float:
    """Return the decibels by which the 10% skywave (Formula 2) exceeds the 50% skywave (Formula 1), from 6 to 10."""
    return 6.0 if sine <= _SIN_40 else 0.2 * math.degrees(math.asin(sine)) - 2


@leaf
def skywave_factor(distance_km: float, sine: float, ten_percent: bool) -> float:
    """Return the received field per mV/m radiated at 1 km, by Formula 1 of §73.190, or Formula 2 for 10% of the time."""
    slant_km = math.sqrt(40000 + distance_km * distance_km)
    tan_squared = sine * sine / (1 - sine * sine)
    # 97.5 dBuV/m for 100 mV/m is -2.5 dB as a plain ratio.
    decibels = -2.5 - (2 * math.pi + 4.95 * tan_squared) * math.sqrt(slant_km / 1000)
    if ten_percent:
        decibels += ten_percent_step_db(sine)
    return math.exp(decibels * _NEPERS_PER_DB) / slant_km


@leaf
def departure_deg(distance_km: float, k: float) -> float:
    """Return the angle of departure of §73.190(d), in degrees. It is never below the horizon."""
    if distance_km > _ALL_ANGLES_ZERO_KM:
        return 0.0
    arc_deg = distance_km / 444.54
    return max(math.degrees(math.atan(k / math.tan(math.radians(arc_deg)))) - arc_deg, 0.0)


@leaf
def interfering_path(emitters: Emitters, i: int, point: Vector) -> tuple[float, Vector]:
    """Return the 10% skywave factor to a point, and the peak radiation terms between the pertinent angles."""
    distance_km, sine, cosine = path_to(emitters.frames, i, point)
    low_deg = departure_deg(distance_km, K_LOWER)
    high_deg = low_deg if falls_with_elevation(emitters, i) else departure_deg(distance_km, K_UPPER)
    factor = skywave_factor(distance_km, geomagnetic_sine(emitters.frames, i, point), _TEN_PERCENT)
    return factor, peak_terms(emitters, i, sine, cosine, low_deg, high_deg)


@routine
def interfering_range_mv_m(emitters: Emitters, i: int, point: Vector, radius_km: float) -> FieldRange:
    """Return bounds on the 10% skywave for 1 kW, anywhere within `radius_km` of a point.

    The bounds are 0 and infinity unless the antenna is a single tower whose radiation decreases with elevation.
    """
    frames = emitters.frames
    distance_km = path_to(emitters.frames, i, point)[0]
    if not falls_with_elevation(emitters, i) or distance_km > _STEADY_MIDPOINT_KM:
        return FieldRange(0.0, np.inf)
    near_km, far_km = max(distance_km - radius_km, 0.0), distance_km + radius_km
    latitude_deg = math.degrees(math.asin(geomagnetic_sine(frames, i, point)))
    shift_deg = radius_km / KM_PER_DEGREE
    lowest = math.sin(math.radians(max(latitude_deg - shift_deg, 0.0)))
    highest = min(math.sin(math.radians(min(latitude_deg + shift_deg, 90.0))), _SIN_60)
    # Absorption grows with latitude, and so does what Formula 2 adds for 10% of the time.
    least = skywave_factor(far_km, highest, _MEDIAN) * math.exp(ten_percent_step_db(lowest) * _NEPERS_PER_DB)
    most = skywave_factor(near_km, lowest, _MEDIAN) * math.exp(ten_percent_step_db(highest) * _NEPERS_PER_DB)
    return FieldRange(
        least * math.sqrt(radiation_terms(emitters, i, 0.0, 1.0, departure_deg(near_km, K_LOWER))[0]),
        most * math.sqrt(radiation_terms(emitters, i, 0.0, 1.0, departure_deg(far_km, K_LOWER))[0]),
    )


@leaf
def median_path(emitters: Emitters, i: int, point: Vector) -> tuple[float, Vector]:
    """Return the 50% skywave factor to a point, and the radiation terms at the angle of departure."""
    distance_km, sine, cosine = path_to(emitters.frames, i, point)
    factor = skywave_factor(distance_km, geomagnetic_sine(emitters.frames, i, point), _MEDIAN)
    return factor, radiation_terms(emitters, i, sine, cosine, departure_deg(distance_km, K_MEDIAN))


@routine
def sky_path(emitters: Emitters, i: int, point: Vector, curve: int) -> tuple[float, Vector]:
    """Return the skywave factor to a point for any of the curves, and the corresponding radiation terms."""
    if curve == DOMESTIC_10:
        return interfering_path(emitters, i, point)
    if curve == DOMESTIC_50:
        return median_path(emitters, i, point)
    # Annex 2, 3.2: radiation is taken at one angle.
    distance_km, sine, cosine = path_to(emitters.frames, i, point)
    factor = region2_factor(distance_km) * (TEN_PERCENT_INCREASE if curve == REGION_2_10 else 1.0)
    return factor, radiation_terms(emitters, i, sine, cosine, departure_deg(distance_km, K_MEDIAN))


@kernel
def skywave_fields_mv_m(emitters: Emitters, rows: Array, points: Array, curve: int) -> Array:
    """Return the skywave fields at licensed power, indexed by point and emitter."""
    fields = np.empty((len(points), len(rows)))
    for p in range(len(points)):
        point = point_at(points, p)
        for k, i in enumerate(rows):
            factor, terms = sky_path(emitters, i, point, curve)
            fields[p, k] = factor * field_at(terms, emitters.power_kw[i])
    return fields


@kernel
def permitted_powers_w(
    emitters: Emitters, rows: Array, points: Array, allowed_mv_m: Array, curve: int
) -> Array:
    """Return the power at which the skywave equals `allowed_mv_m[variant, emitter, point]`, in the same shape."""
    powers = np.empty(allowed_mv_m.shape)
    for k, i in enumerate(rows):
        for p in range(len(points)):
            factor, terms = sky_path(emitters, i, point_at(points, p), curve)
            for variant in range(len(allowed_mv_m)):
                powers[variant, k, p] = 1000 * power_for(terms, allowed_mv_m[variant, k, p] / factor)
    return powers


@kernel
def find_limiting_points(
    emitters: Emitters, rows: Array, points: Array, allowed_mv_m: float
) -> tuple[Array, Array]:
    """For each emitter, return the highest watts that keep its 10% skywave to one level, and the limiting point."""
    powers = np.full(len(rows), np.inf)
    limiting_points = np.zeros(len(rows), np.int64)
    for k, i in enumerate(rows):
        for p in range(len(points)):
            factor, terms = interfering_path(emitters, i, point_at(points, p))
            power_w = 1000 * power_for(terms, allowed_mv_m / factor)
            if power_w < powers[k]:
                powers[k] = power_w
                limiting_points[k] = p
    return powers, limiting_points


@inner_leaf
def _highest_factor(distance_km: float, curve: int) -> float:
    if curve in (DOMESTIC_10, DOMESTIC_50):
        return skywave_factor(distance_km, 0.0, curve == DOMESTIC_10)
    return region2_factor(distance_km) * TEN_PERCENT_INCREASE


@kernel
def contour_radii_km(
    emitters: Emitters, i: int, power_kw: float, level_mv_m: float, count: int, curve: int
) -> Array:
    """Return the farthest distance at which a skywave reaches a level, on `count` bearings, or 0 if it never does."""
    radii = np.zeros(count)
    # Radiation above the horizon can exceed the horizontal bound only by a tall tower's high lobe.
    max_radiation_mv_m = 2 * field_bound(emitters, i, power_kw)
    start_km = 100.0
    while start_km < 9000 and max_radiation_mv_m * _highest_factor(start_km, curve) >= level_mv_m:
        start_km += 100.0
    for k in range(count):
        sine, cosine = math.sin(2 * math.pi * k / count), math.cos(2 * math.pi * k / count)
        # Step inward until the level is reached, then bisect the last step.
        near_km = 0.0
        far_km = start_km
        trial_km = start_km
        while trial_km > 0 and (near_km == 0 or far_km - near_km > 0.2):
            point = travel(emitters.frames, i, sine, cosine, trial_km)
            factor, terms = sky_path(emitters, i, point, curve)
            if factor * field_at(terms, power_kw) >= level_mv_m:
                near_km = trial_km
            else:
                far_km = trial_km
            trial_km = (near_km + far_km) / 2 if near_km else far_km - (100.0 if far_km > 600 else 25.0)
        radii[k] = trial_km if near_km else 0.0
    return radii


@dataclass(frozen=True)
class SkywavePath:
    """The calculated values for one skywave path. The fields are for 100 mV/m radiated at 1 km."""

    distance_km: float
    low_angle_deg: float
    high_angle_deg: float
    median_mv_m: float
    ten_percent_mv_m: float


def skywave_path(transmitter: tuple[float, float], receiver: tuple[float, float]) -> SkywavePath:
    """Calculate the nighttime skywave between two points.

    Parameters
    ----------
    transmitter, receiver : (float, float)
        Latitude and longitude in degrees, east positive.

    Returns
    -------
    SkywavePath
        The distance in km, the pertinent angles in degrees, and the 50% and 10% fields in mV/m for
        100 mV/m radiated at 1 km.

    Notes
    -----
    47 CFR §73.190(b) to (d): Formula 1 for 50% of the time, and Formula 2 for 10%. The geomagnetic
    latitude is capped at 60 degrees (Note 1).
    """
    frames = site_frames(*transmitter)[None]
    point = tuple(unit_vectors(*receiver))
    distance_km = path_to(frames, 0, point)[0]
    sine = geomagnetic_sine(frames, 0, point)
    return SkywavePath(
        distance_km,
        departure_deg(distance_km, K_LOWER),
        departure_deg(distance_km, K_UPPER),
        100 * skywave_factor(distance_km, sine, False),
        100 * skywave_factor(distance_km, sine, True),
    )
