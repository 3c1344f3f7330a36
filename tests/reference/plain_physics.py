"""The propagation formulas written plainly in NumPy, in latitude and longitude as §73.190 gives them.

It shares only data with the engine (antennas, stored curves, the ground raster), so it checks the compiled code.
"""

from functools import cache
from typing import Any

import numpy as np

from am_engine import Ground, Operation
from am_engine.physics import ground as raster
from am_engine.physics.groundwave_curves import CURVES_FILE, graph_number
from am_engine.runtime.compiled import Array

AZIMUTHS_DEG = np.arange(0.0, 360.0, 2.0)
RANGES_KM = np.geomspace(0.05, 2500, 600)


def path(lat1: Any, lon1: Any, lat2: Any, lon2: Any) -> tuple[Array, Array]:
    """Return the distance in km and the azimuth in degrees."""
    a1 = np.radians(lat1)
    a2 = np.radians(lat2)
    across = np.radians(lon2 - lon1)
    arc = np.arccos(np.clip(np.sin(a1) * np.sin(a2) + np.cos(a1) * np.cos(a2) * np.cos(across), -1, 1))
    north = np.cos(a1) * np.sin(a2) - np.sin(a1) * np.cos(a2) * np.cos(across)
    return np.maximum(111.18 * np.degrees(arc), 1e-3), np.degrees(
        np.arctan2(np.sin(across) * np.cos(a2), north)
    ) % 360


def destination(lat: Any, lon: Any, azimuth_deg: Any, distance_km: Any) -> tuple[Array, Array]:
    a = np.radians(lat)
    arc = np.radians(distance_km / 111.18)
    bearing = np.radians(azimuth_deg)
    end_lat = np.arcsin(np.sin(a) * np.cos(arc) + np.cos(a) * np.sin(arc) * np.cos(bearing))
    delta_lon = np.arctan2(
        np.sin(bearing) * np.sin(arc) * np.cos(a), np.cos(arc) - np.sin(a) * np.sin(end_lat)
    )
    return np.degrees(end_lat), (lon + np.degrees(delta_lon) + 180) % 360 - 180


def radiation_mv_m(station: Operation, azimuth_deg: Any, elevation_deg: Any) -> Array:
    antenna = station.modelled_antenna
    return antenna.field_mv_m(azimuth_deg, elevation_deg) * np.sqrt(station.power_w / antenna.power_w)


def skywave_mv_m(station: Operation, lat: Any, lon: Any, percent: int = 10) -> Array:
    distance_km, azimuth_deg = path(station.latitude, station.longitude, lat, lon)
    mid_lat, mid_lon = np.radians(
        destination(station.latitude, station.longitude, azimuth_deg, distance_km / 2)
    )
    pole = np.radians(78.5)
    sine = np.sin(mid_lat) * np.sin(pole) + np.cos(mid_lat) * np.cos(pole) * np.cos(np.radians(69) + mid_lon)
    phi_deg = np.minimum(np.abs(np.degrees(np.arcsin(sine))), 60)
    slant_km = np.sqrt(40000 + distance_km**2)
    loss_db = (2 * np.pi + 4.95 * np.tan(np.radians(phi_deg)) ** 2) * np.sqrt(slant_km / 1000)
    field_dbu = 97.5 - 20 * np.log10(slant_km) - loss_db
    if percent == 10:
        field_dbu = field_dbu + np.clip(0.2 * phi_deg - 2, 6, 10)

    def angle_deg(k: float) -> Array:
        return np.maximum(
            np.degrees(np.arctan(k / np.tan(np.radians(distance_km / 444.54)))) - distance_km / 444.54, 0
        )

    angles_deg = (
        np.linspace(angle_deg(0.00565), angle_deg(0.00938), 9) if percent == 10 else angle_deg(0.00752)[None]
    )
    return 10 ** (field_dbu / 20) / 1000 * radiation_mv_m(station, azimuth_deg, angles_deg).max(axis=0) / 100


def cells_at(ground: Ground, lat: Any, lon: Any) -> Array:
    row = np.floor((lat - raster.SOUTH_DEG) * raster.CELLS_PER_DEGREE).astype(int)
    column = np.floor((lon - raster.WEST_DEG) % 360 * raster.CELLS_PER_DEGREE).astype(int)
    rows, columns = ground.cells.shape
    inside = (row >= 0) & (row < rows) & (column < columns)
    return np.where(inside, ground.cells[row % rows, column % columns], raster.ASSUMED_CELL)


@cache
def _curves(frequency_khz: int) -> tuple[Array, Array]:
    with np.load(CURVES_FILE) as stored:
        # Add one sample before the first, on the inverse-distance line.
        log_km = np.log(stored["distance_km"])
        log_field = stored["log_field"][graph_number(frequency_khz) - 1]
    return np.r_[log_km[0] - 5, log_km], np.c_[log_field[:, 0] + 5, log_field]


def radial_log_field(ground: Ground, station: Operation, azimuth_deg: float, ranges_km: Array) -> Array:
    """Return the logarithm of the field for 100 mV/m along one radial, by the equivalent-distance method."""
    log_km, curves = _curves(station.frequency_khz)
    cells = cells_at(ground, *destination(station.latitude, station.longitude, azimuth_deg, ranges_km))
    rows = cells & raster.ROW_BITS
    on_shore = np.logical_and.accumulate(cells == raster.SEA_ROW | raster.US_LAND)
    if on_shore[0]:
        rows[on_shore] = ground.shore_row(station.latitude, station.longitude)
    starts = [0, *(np.flatnonzero(np.diff(rows)) + 1), len(rows)]
    result = np.empty(len(rows))
    offset_km = 0.0
    for start, end in zip(starts[:-1], starts[1:], strict=True):  # noqa: RUF007
        if start:
            boundary_km = (ranges_km[start - 1] + ranges_km[start]) / 2
            at_boundary = np.interp(np.log(boundary_km + offset_km), log_km, curves[rows[start - 1]])
            offset_km = np.exp(np.interp(-at_boundary, -curves[rows[start]], log_km)) - boundary_km
        result[start:end] = np.interp(np.log(ranges_km[start:end] + offset_km), log_km, curves[rows[start]])
    return result


class PlainGroundwave:
    """One station's groundwave, traced radial by radial."""

    def __init__(self, ground: Ground, station: Operation) -> None:
        self.station = station
        self.log_fields = np.array([radial_log_field(ground, station, a, RANGES_KM) for a in AZIMUTHS_DEG])

    def field_mv_m(self, lat: Array, lon: Array) -> Array:
        distance_km, azimuth_deg = path(self.station.latitude, self.station.longitude, lat, lon)
        step = np.interp(np.log(distance_km), np.log(RANGES_KM), np.arange(len(RANGES_KM))).clip(
            0, len(RANGES_KM) - 1.001
        )
        near = step.astype(int)
        left = (azimuth_deg // 2).astype(int)
        log_fields = [
            self.log_fields[k % 180, near] * (1 - step % 1) + self.log_fields[k % 180, near + 1] * (step % 1)
            for k in (left, left + 1)
        ]
        fraction = azimuth_deg / 2 - left
        return (
            np.exp(log_fields[0] * (1 - fraction) + log_fields[1] * fraction)
            * radiation_mv_m(self.station, azimuth_deg, 0.0)
            / 100
        )

    def radii_km(self, level_mv_m: float) -> Array:
        targets = np.log(100 * level_mv_m / radiation_mv_m(self.station, AZIMUTHS_DEG, 0.0))
        return np.exp(
            [
                np.interp(-target, -radial, np.log(RANGES_KM))
                for target, radial in zip(targets, self.log_fields, strict=True)
            ]
        )
