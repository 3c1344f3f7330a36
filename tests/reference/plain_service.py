"""A reference calculation of a station's audience at every place, with none of the engine's cells or shortcuts."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
import scipy

from am_engine import Ground, Operation
from am_engine.runtime.compiled import Array
from tests.reference.plain_physics import (
    PlainGroundwave,
    path,
    radial_log_field,
    radiation_mv_m,
    skywave_mv_m,
)

_traced = lru_cache(256)(PlainGroundwave)


def diurnal_factor(frequency_khz: int) -> float:
    """Return the diurnal factor for one hour before sunset, from the postsunset table in §73.185(f)(2)."""
    mhz = frequency_khz / 1000
    return -0.0043 + 0.0452 * mhz - 0.0040 * mhz**2 + 0.0103 * mhz**3


def scattered(
    lat: Array, lon: Array, population: Array, near: Array, draws: int
) -> tuple[Array, Array, Array, Array]:
    """Scatter the people of the centers in `near` at random around them.

    Returns each new place's latitude, longitude, population, and the index of its center.
    """
    lat_rad, lon_rad = np.radians(lat), np.radians(lon)
    points = 6370 * np.column_stack(
        [np.cos(lat_rad) * np.cos(lon_rad), np.cos(lat_rad) * np.sin(lon_rad), np.sin(lat_rad)]
    )
    disc_km = np.minimum(scipy.spatial.KDTree(points).query(points[near], [6])[0][:, 0] / np.sqrt(5), 20)
    center = near.repeat(draws)
    # A disc's mean-square radius is half its radius squared, and so a quarter along each axis.
    north_km, east_km = np.random.default_rng(0).normal(0, disc_km.repeat(draws) / 2, (2, len(center)))
    positions = lat[center] + north_km / 111.18, lon[center] + east_km / 111.18 / np.cos(lat_rad[center])
    return *positions, population[center] / draws, center


def _included(contributions: Array) -> tuple[Array, Array]:
    """Apply 50% exclusion along the first axis, and return the RSS and the smallest signal included."""
    total, smallest = np.zeros((2, contributions.shape[1]))
    for signal in -np.sort(-contributions, axis=0):
        counts = signal >= total / 2
        total = np.where(counts, np.hypot(total, signal), total)
        smallest = np.where(counts, signal, smallest)
    return total, smallest


def _groundwave_mv_m(ground: Ground, station: Operation, lat: Array, lon: Array) -> Array:
    """Return a station's groundwave field. Each site is traced only once, regardless of power."""
    at_1_kw = replace(station, power_w=1000.0, period="day")
    return _traced(ground, at_1_kw).field_mv_m(lat, lon) * np.sqrt(station.power_w / 1000)


def _contribution_mv_m(ground: Ground, station: Operation, other: Operation, lat: Array, lon: Array) -> Array:
    is_co_channel = other.frequency_khz == station.frequency_khz
    if station.period == "night":
        signal = skywave_mv_m(other, lat, lon)
    else:
        is_near = path(station.latitude, station.longitude, other.latitude, other.longitude)[0] < 1500
        signal = _groundwave_mv_m(ground, other, lat, lon) if is_near else np.zeros(len(lat))
        if station.period == "critical_hours" and is_co_channel:
            signal = np.hypot(signal, diurnal_factor(station.frequency_khz) * skywave_mv_m(other, lat, lon))
    return signal * (20 if is_co_channel else 2)


def _others(
    station: Operation, interferers: Sequence[Operation], is_secondary: bool = False
) -> list[Operation]:
    """Return the stations that can interfere. First-adjacent stations count only against groundwave service."""
    widest_khz = 0 if is_secondary else 10
    return [
        other
        for other in interferers
        if other.facility_id != station.facility_id
        and abs(other.frequency_khz - station.frequency_khz) <= widest_khz
    ]


def _own_radial_mv_m(ground: Ground, station: Operation, lat: float, lon: float) -> float:
    distance_km, azimuth_deg = path(station.latitude, station.longitude, lat, lon)
    log_field = radial_log_field(ground, station, float(azimuth_deg), np.linspace(0.05, distance_km, 400))[-1]
    return float(np.exp(log_field) * radiation_mv_m(station, azimuth_deg, 0.0) / 100)


def served(
    ground: Ground,
    station: Operation,
    interferers: Sequence[Operation],
    lat: Array,
    lon: Array,
    least_mv_m: Array,
    is_secondary: bool = False,
    on_own_radials: bool = True,
) -> Array:
    """Return whether each place has service from the station, in the period of its operation."""
    field_mv_m = (
        skywave_mv_m(station, lat, lon, 50) if is_secondary else _groundwave_mv_m(ground, station, lat, lon)
    )
    candidates = np.flatnonzero(1.5 * field_mv_m >= least_mv_m)
    rows = [np.zeros(len(lat), np.float32)]
    for other in sorted(_others(station, interferers, is_secondary), key=lambda o: -o.power_w):
        rows.append(np.zeros(len(lat), np.float32))
        rows[-1][candidates] = _contribution_mv_m(ground, station, other, lat[candidates], lon[candidates])
        # A place that one signal alone overwhelms needs no more work.
        candidates = candidates[rows[-1][candidates] <= 1.5 * field_mv_m[candidates]]
    needed_mv_m = np.full(len(lat), np.inf)
    needed_mv_m[candidates] = np.maximum(
        _included(np.array([row[candidates] for row in rows]))[0], least_mv_m[candidates]
    )
    # Wherever the answer is within 3 dB, the groundwave is traced on that place's own radial.
    if on_own_radials and not is_secondary:
        for k in np.flatnonzero(np.abs(np.log(field_mv_m / needed_mv_m.clip(0, 1e9))) < 0.35):
            field_mv_m[k] = _own_radial_mv_m(ground, station, lat[k], lon[k])
    return field_mv_m >= needed_mv_m


def culprits(
    ground: Ground,
    station: Operation,
    before: Sequence[Operation],
    after: Sequence[Operation],
    lat: Array,
    lon: Array,
) -> Array:
    """Return the facility ID whose signal increased most at each place, among those in the RSS after the change."""
    others = _others(station, after)
    before_w = {other.facility_id: other.power_w for other in before}
    signals = np.array([_contribution_mv_m(ground, station, other, lat, lon) for other in others])
    new_share = np.array([1 - before_w.get(other.facility_id, 0) / other.power_w for other in others])
    growth = signals**2 * new_share[:, None] * (signals >= _included(signals)[1])
    return np.array([other.facility_id for other in others])[growth.argmax(axis=0)]
