"""Fit the coefficients in am_engine/physics/fm_contour.py to the FCC's F(50,50) curves, and print them.

Run from the project's root: python -m scripts.fit_fm_contour CURVES.csv
The file has the columns curve, haat_m, distance_km and field_dbu_at_1kw. It is not part of the project.
"""

import sys

import numpy as np
import polars as pl
from numpy.polynomial.polynomial import polyvander2d
from scipy.interpolate import PchipInterpolator
from scipy.optimize import linprog

from am_engine.runtime.compiled import Array

_DEGREE = 6
# The fit minimizes the mean error, but may nowhere use more than this share of the tolerance of 3% or 0.5 km.
_MAX_SHARE_OF_TOLERANCE = 0.8


def curve_distances_km(curves: pl.DataFrame, erp_dbk: Array, haat_m: Array) -> Array:
    """Interpolate the 60 dBu distance for each pair of ERP and HAAT. The axes of the result are ERP and HAAT."""
    table = curves.filter(curve="F(50,50)").sort("haat_m", "distance_km")
    heights_m = table["haat_m"].unique().sort().to_numpy()
    log_km = np.log10(table["distance_km"].unique().sort().to_numpy())
    fields_dbu = table["field_dbu_at_1kw"].to_numpy().reshape(len(heights_m), -1)
    at_each_height = PchipInterpolator(np.log10(heights_m), fields_dbu)(np.log10(haat_m))
    return np.column_stack(
        [10 ** PchipInterpolator(-field_dbu, log_km)(erp_dbk - 60) for field_dbu in at_each_height]
    )


def main(path: str) -> None:
    erp_dbk = np.linspace(-30, 27, 39)
    haat_m = np.geomspace(30, 1600, 25)
    distance_km = curve_distances_km(pl.read_csv(path), erp_dbk, haat_m).ravel()
    x, z = (axis.ravel() for axis in np.meshgrid(erp_dbk / 10, np.log10(haat_m / 100), indexing="ij"))
    is_used = np.add.outer(range(_DEGREE + 1), range(_DEGREE + 1)) <= _DEGREE
    terms = polyvander2d(x, z, [_DEGREE, _DEGREE])[:, is_used.ravel()]

    # The unknowns are the coefficients, followed by the absolute error at each point.
    max_errors = _MAX_SHARE_OF_TOLERANCE * np.log10(1 + np.maximum(0.03, 0.5 / distance_km))
    errors = np.eye(len(x))
    solution = linprog(
        np.append(np.zeros(terms.shape[1]), np.ones(len(x))),
        np.block([[terms, -errors], [-terms, -errors]]),
        np.append(np.log10(distance_km), -np.log10(distance_km)),
        bounds=[(None, None)] * terms.shape[1] + [(0, error) for error in max_errors],
    )
    if not solution.success:
        raise SystemExit(solution.message)
    coefficients = np.zeros(is_used.shape)
    coefficients[is_used] = solution.x[: terms.shape[1]]
    for row in coefficients:
        print(f"({', '.join(f'{value:.6g}' for value in row)}),")
    error_pct = 100 * np.abs(10 ** (terms @ coefficients[is_used]) / distance_km - 1)
    print(f"median error {np.median(error_pct):.2f}%, largest {error_pct.max():.1f}%")


if __name__ == "__main__":
    main(sys.argv[1])
