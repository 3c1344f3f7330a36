"""Permissible radiation during critical hours, from Figures 9 to 11 of 47 CFR §73.190 as §73.187(b) applies them."""

import csv
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

import numpy as np

from am_engine.physics.groundwave_curves import DATA
from am_engine.runtime.compiled import Array, leaf

FITTED_FILE = DATA / "critical_hours_fitted.csv"
FIGURES_KHZ = (500, 1000, 1600)
STEP_KM, STEP_DEG = 10.0, 5.0
_DISTANCES_KM = np.arange(0, 6001, STEP_KM)
_AZIMUTHS_DEG = np.arange(0, 361, STEP_DEG)

# Frequency in kHz, distance in km, azimuth in degrees, and field in mV/m at 1 km.
CurvePoint = tuple[float, float, float, float]


def interpolation_factors(frequency_khz: float) -> Array:
    """Return the weights of the 500, 1000 and 1600 kHz figures, rounded to three decimals as in §73.187(c)."""
    return np.round([np.interp(frequency_khz, FIGURES_KHZ, weights) for weights in np.eye(3)], 3)


def _resample_figure(by_azimuth: dict[float, list[tuple[float, float]]]) -> Array:
    """Resample one figure onto the common grid. The last value is used beyond the last tabulated distance."""
    curves = {}
    for azimuth_deg, samples in by_azimuth.items():
        distances_km, fields_mv_m = np.array(sorted(samples)).T
        if len(samples) < 2 or (np.diff(distances_km) == 0).any() or (np.diff(fields_mv_m) < 0).any():
            raise ValueError(
                f"the curve for {azimuth_deg:g}° needs two or more distances, with a field that never falls"
            )
        curves[azimuth_deg % 360] = np.exp(np.interp(_DISTANCES_KM, distances_km, np.log(fields_mv_m)))
    # A table for one quadrant or one half is mirrored to the rest.
    for axis_deg in (90, 180):
        if max(curves) <= axis_deg:
            curves |= {(2 * axis_deg - azimuth_deg) % 360: curve for azimuth_deg, curve in curves.items()}
    by_distance = np.array(list(curves.values())).T
    return np.array([np.interp(_AZIMUTHS_DEG, list(curves), fields, period=360) for fields in by_distance])


@dataclass(frozen=True, eq=False)
class CriticalCurves:
    """The permissible radiation in mV/m at 1 km, indexed by figure, distance and azimuth.

    `is_fitted` is True for the default curves, which are fitted to licensed powers and are not the FCC's own.
    """

    fields_mv_m: Array
    is_fitted: bool = False

    @classmethod
    def from_readings(cls, readings: Iterable[CurvePoint], is_fitted: bool = False) -> "CriticalCurves":
        figures: dict[float, dict[float, list[tuple[float, float]]]] = defaultdict(lambda: defaultdict(list))
        for frequency_khz, distance_km, azimuth_deg, field_mv_m in readings:
            figures[frequency_khz][azimuth_deg].append((distance_km, field_mv_m))
        if set(figures) != set(FIGURES_KHZ):
            raise ValueError("the curves must be for 500, 1000 and 1600 kHz, and no other frequency")
        return cls(
            np.array([_resample_figure(figures[frequency_khz]) for frequency_khz in FIGURES_KHZ]), is_fitted
        )

    def at(self, frequency_khz: float) -> Array:
        """Return the fields for one frequency, indexed by distance and azimuth in steps of `STEP_KM` and `STEP_DEG`."""
        return (interpolation_factors(frequency_khz)[:, None, None] * self.fields_mv_m).sum(axis=0)


@leaf
def permissible_mv_m(fields_mv_m: Array, distance_km: float, azimuth_deg: float) -> float:
    """Interpolate the permissible radiation, in mV/m at 1 km, in a table from `CriticalCurves.at`."""
    distance_step = min(distance_km / STEP_KM, len(fields_mv_m) - 1.001)
    azimuth_step = min(azimuth_deg / STEP_DEG, 71.999)
    row = int(distance_step)
    column = int(azimuth_step)
    near = fields_mv_m[row, column] + (azimuth_step - column) * (
        fields_mv_m[row, column + 1] - fields_mv_m[row, column]
    )
    far = fields_mv_m[row + 1, column] + (azimuth_step - column) * (
        fields_mv_m[row + 1, column + 1] - fields_mv_m[row + 1, column]
    )
    return near + (distance_step - row) * (far - near)


@cache
def fitted_curves() -> CriticalCurves:
    """Load the default curves, which scripts/fit_critical_curves.py fits to licensed critical-hours powers."""
    rows = list(csv.reader(FITTED_FILE.read_text().split()))[1:]
    return CriticalCurves.from_readings(
        ((float(khz), float(km), float(deg), float(mv_m)) for khz, km, deg, mv_m in rows), is_fitted=True
    )
