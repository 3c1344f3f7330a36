"""Permissible radiation in critical hours: Figures 9 to 11 of 47 CFR §73.190, read as §73.187(b) says."""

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
_DISTANCES_KM, _AZIMUTHS_DEG = np.arange(0, 6001, STEP_KM), np.arange(0, 361, STEP_DEG)

# Frequency in kHz, distance in km, azimuth in degrees, and field in mV/m at 1 km.
Reading = tuple[float, float, float, float]


def interpolation_factors(frequency_khz: float) -> Array:
    """The weights of the 500, 1000 and 1600 kHz figures, to three decimals as in §73.187(c)."""
    return np.round([np.interp(frequency_khz, FIGURES_KHZ, weights) for weights in np.eye(3)], 3)


def _figure(by_azimuth: dict[float, list[tuple[float, float]]]) -> Array:
    """One figure on the common grid. Past the last distance read, the last value holds."""
    curves = {}
    for azimuth_deg, readings in by_azimuth.items():
        distances_km, fields_mv_m = np.array(sorted(readings)).T
        if len(readings) < 2 or (np.diff(distances_km) == 0).any() or (np.diff(fields_mv_m) < 0).any():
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
    """Fields by figure, distance and azimuth; `is_fitted` marks the default, which is not the FCC's."""

    fields_mv_m: Array
    is_fitted: bool = False

    @classmethod
    def from_readings(cls, readings: Iterable[Reading], is_fitted: bool = False) -> "CriticalCurves":
        figures: dict[float, dict[float, list[tuple[float, float]]]] = defaultdict(lambda: defaultdict(list))
        for frequency_khz, distance_km, azimuth_deg, field_mv_m in readings:
            figures[frequency_khz][azimuth_deg].append((distance_km, field_mv_m))
        if set(figures) != set(FIGURES_KHZ):
            raise ValueError("the curves must be for 500, 1000 and 1600 kHz, and no other frequency")
        return cls(np.array([_figure(figures[frequency_khz]) for frequency_khz in FIGURES_KHZ]), is_fitted)

    def at(self, frequency_khz: float) -> Array:
        """Fields by distance and azimuth, in steps of `STEP_KM` and `STEP_DEG`."""
        return (interpolation_factors(frequency_khz)[:, None, None] * self.fields_mv_m).sum(axis=0)


@leaf
def permissible_mv_m(fields_mv_m: Array, distance_km: float, azimuth_deg: float) -> float:
    """Read one frequency's curves, from `CriticalCurves.at`, between their steps."""
    out = min(distance_km / STEP_KM, len(fields_mv_m) - 1.001)
    around = min(azimuth_deg / STEP_DEG, 71.999)
    d, a = int(out), int(around)
    near = fields_mv_m[d, a] + (around - a) * (fields_mv_m[d, a + 1] - fields_mv_m[d, a])
    far = fields_mv_m[d + 1, a] + (around - a) * (fields_mv_m[d + 1, a + 1] - fields_mv_m[d + 1, a])
    return near + (out - d) * (far - near)


@cache
def fitted_curves() -> CriticalCurves:
    """The default: scripts/fit_critical_curves.py fits it to licensed critical-hours powers."""
    rows = list(csv.reader(FITTED_FILE.read_text().split()))[1:]
    return CriticalCurves.from_readings(
        ((float(f), float(d), float(a), float(e)) for f, d, a, e in rows), True
    )
