"""A station's audience worked directly at every block group, with no cells: the check on the fast path."""

from collections.abc import Sequence

import numpy as np

from am_engine import Ground, Operation
from am_engine.runtime.compiled import Array
from benchmarks.plain_physics import PlainGroundwave, path, radial_log_field, radiation_mv_m, skywave_mv_m


def _limit_mv_m(contributions: Array) -> Array:
    """50% exclusion down the first axis."""
    total = np.zeros(contributions.shape[1])
    for signal in -np.sort(-contributions, axis=0):
        total = np.where(signal >= total / 2, np.hypot(total, signal), total)
    return total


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
) -> Array:
    """Whether each place has the station's service. First adjacents count at 6 dB against a groundwave."""
    field_mv_m = (
        skywave_mv_m(station, lat, lon, 50)
        if is_secondary
        else PlainGroundwave(ground, station).field_mv_m(lat, lon)
    )
    hopeful, rows = np.flatnonzero(1.5 * field_mv_m >= least_mv_m), []
    for other in sorted(interferers, key=lambda o: -o.power_w):
        apart_khz = abs(other.frequency_khz - station.frequency_khz)
        if other.facility_id == station.facility_id or apart_khz > (0 if is_secondary else 10):
            continue
        place = lat[hopeful], lon[hopeful]
        signal = (
            skywave_mv_m(other, *place)
            if station.period == "night"
            else PlainGroundwave(ground, other).field_mv_m(*place)
        )
        rows.append(np.zeros(len(lat), np.float32))
        rows[-1][hopeful] = signal * (2 if apart_khz else 20)
        # A place that one signal alone overwhelms needs no more work.
        hopeful = hopeful[rows[-1][hopeful] <= 1.5 * field_mv_m[hopeful]]
    needed_mv_m = np.full(len(lat), np.inf)
    needed_mv_m[hopeful] = np.maximum(
        _limit_mv_m(np.array([row[hopeful] for row in rows])), least_mv_m[hopeful]
    )
    # Wherever the answer is within 3 dB, the groundwave is traced on that place's own radial.
    for k in (
        () if is_secondary else np.flatnonzero(np.abs(np.log(field_mv_m / needed_mv_m.clip(0, 1e9))) < 0.35)
    ):
        field_mv_m[k] = _own_radial_mv_m(ground, station, lat[k], lon[k])
    return field_mv_m >= needed_mv_m
