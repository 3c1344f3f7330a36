"""Fit the default critical-hours curves to the licensed powers of non-directional stations.

Run from the project's root: python -m scripts.fit_critical_curves FOLDER_OF_NATIONAL_DATA
"""

import sys
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares

from am_engine.physics.contours import enclosed
from am_engine.physics.critical_curves import FIGURES_KHZ, FITTED_FILE, interpolation_factors
from am_engine.physics.geodesy import paths
from am_engine.runtime.compiled import Array
from am_engine.studies.common.areas import protected_area
from am_engine.studies.common.band import Band, Channel
from am_study.inputs.loading import built_in_ground, operations_of, read_inputs

# Few of the licensed stations are farther away than this, so beyond it the curve continues at its mean slope.
BEND_ENDS_KM = 1600


class ReducedPowerStation(NamedTuple):
    """A station with reduced critical-hours power: its radiation, and its paths to the co-channel Class A contours."""

    frequency_khz: int
    field_mv_m: float
    distances_km: Array
    azimuths_deg: Array


def figure_mv_m(terms: Array, frequency_khz: float, distance_km: Array, azimuth_deg: Array) -> Array:
    """Evaluate the five-term model of one figure, in mV/m at 1 km.

    Distance is modeled by the slopes at 0 km and at `BEND_ENDS_KM`, so positive slopes keep the curve increasing.
    """
    level, by_frequency, near_slope, far_slope, by_azimuth = terms
    x = np.minimum(distance_km / BEND_ENDS_KM, 1)
    rise = near_slope * x + (far_slope - near_slope) * x**2 / 2
    rise += (near_slope + far_slope) / 2 * (distance_km / BEND_ENDS_KM - x)
    return np.exp(
        level
        + by_frequency * np.log(frequency_khz / 1000)
        + rise
        + by_azimuth * np.cos(np.radians(2 * azimuth_deg))
    )


def errors_db(terms: Array, licenses: list[ReducedPowerStation]) -> Array:
    def limit_mv_m(license: ReducedPowerStation) -> float:
        figures = [figure_mv_m(terms, khz, license.distances_km, license.azimuths_deg) for khz in FIGURES_KHZ]
        return float((interpolation_factors(license.frequency_khz) @ figures).min())

    return np.array([20 * np.log10(limit_mv_m(license) / license.field_mv_m) for license in licenses])


def fit(licenses: list[ReducedPowerStation]) -> Array:
    bounds = ([-np.inf, -np.inf, 0, 0, -np.inf], np.inf)
    return least_squares(errors_db, [6, -1, 1, 1, 0], bounds=bounds, loss="soft_l1", args=(licenses,)).x


def reduced_licenses(channel: Channel) -> list[ReducedPowerStation]:
    class_a = [int(row) for row in channel.us_rows("day", "A") if not channel.in_alaska[row]]
    areas = [protected_area(channel, row, "groundwave", 0.1) for row in class_a]
    licenses = []
    for row in channel.us_rows("critical_hours", "BD") if class_a else ():
        station = channel.operations[row]
        frames = channel.emitters.frames
        if not station.directional and station.power_w < channel.licensed_w("day")[row]:
            distances_km, azimuths_deg = paths(frames[row], np.concatenate([area.edge for area in areas]))
            inside = any(
                enclosed(frames, a, area.radii_km, channel.sites[[row]])[0]
                for a, area in zip(class_a, areas, strict=True)
            )
            antenna = station.modelled_antenna
            field_mv_m = antenna.rms_mv_m * np.sqrt(station.power_w / antenna.power_w)
            if inside:
                distances_km = np.zeros_like(distances_km)
            licenses.append(
                ReducedPowerStation(channel.frequency_khz, field_mv_m, distances_km, azimuths_deg)
            )
    return licenses


def main() -> None:
    band = Band(operations_of(read_inputs(sys.argv[1:])), built_in_ground())
    by_channel = [group for group in band.map_channels(reduced_licenses) if group]
    licenses = [license for group in by_channel for license in group]
    terms = fit(licenses)
    held_out = np.concatenate(
        [
            errors_db(
                fit([other for other in licenses if other.frequency_khz != group[0].frequency_khz]), group
            )
            for group in by_channel
        ]
    )
    nearest_km = np.percentile([license.distances_km.min() for license in licenses], [0, 95, 100]).round()
    print(
        f"{len(licenses)} stations on {len(by_channel)} channels; "
        f"km to a contour (min, 95th percentile, max): {nearest_km}"
    )
    print("terms:", terms.round(3))
    for name, errors in (("fitted", errors_db(terms, licenses)), ("each channel held out", held_out)):
        median_db, ninetieth_db, largest_db = np.percentile(np.abs(errors), [50, 90, 100])
        print(
            f"{name}: median {median_db:.2f} dB, 90th percentile {ninetieth_db:.2f} dB, largest {largest_db:.1f} dB"
        )
    rows = [
        f"{khz},{km},{azimuth},{figure_mv_m(terms, khz, np.array(km), np.array(azimuth)):.1f}\n"
        for khz in FIGURES_KHZ
        for azimuth in range(0, 91, 10)
        for km in (*range(0, BEND_ENDS_KM + 1, 100), 6000)
    ]
    FITTED_FILE.write_text("frequency_khz,distance_km,azimuth_deg,field_mv_m\n" + "".join(rows))


if __name__ == "__main__":
    main()
