import re

import numpy as np
import polars as pl
import pytest

from am_engine.physics.fm_contour import count_contours, fm_contour_km
from am_engine.physics.geodesy import unit_vectors
from tests.reference.plain_fm import haversine_km


@pytest.mark.parametrize(
    ("erp_kw", "haat_m", "distance_km"),
    # The first three are the reference facilities of Classes A, B and C, whose distances §73.211(b) rounds to 28, 52
    # and 92 km.
    [(6, 100, 28.3), (50, 150, 52.2), (100, 600, 91.7), (0.25, 60, 10.1), (0.1, 30, 5.7)],
)
def test_the_60_dbu_distance_of_reference_facilities(erp_kw, haat_m, distance_km):
    assert fm_contour_km(erp_kw, haat_m) == pytest.approx(distance_km, rel=0.03)


def test_heights_outside_the_curves_use_the_nearest_curve():
    assert set(fm_contour_km(3, [np.nan, -622, 0, 30])) == {float(fm_contour_km(3, 30))}
    assert fm_contour_km(3, 1798) == fm_contour_km(3, 1600)
    assert fm_contour_km(0, 100) == 0


def test_the_contour_grows_with_power_and_height():
    distances_km = fm_contour_km(np.geomspace(0.001, 500, 60)[:, None], np.geomspace(30, 1600, 40))
    assert (np.diff(distances_km, axis=0) > 0).all()
    # At a few watts the FCC's curves are nearly flat with height, and the fit dips by some tens of meters.
    assert (np.diff(distances_km, axis=1) > -0.05).all()


def test_the_formula_agrees_with_every_point_of_the_fccs_table(shared):
    table = pl.read_csv(shared / "reference" / "fcc_fm_curves.csv").filter(curve="F(50,50)")
    points = table.with_columns(erp_kw=10 ** ((60 - pl.col("field_dbu_at_1kw")) / 10)).filter(
        pl.col("erp_kw").is_between(0.001, 500)
    )
    assert points.height > 90
    distances_km = points["distance_km"].to_numpy()
    errors_km = np.abs(fm_contour_km(points["erp_kw"], points["haat_m"]) - distances_km)
    assert (errors_km <= np.maximum(0.03 * distances_km, 0.5)).all()


def test_the_contour_that_the_fcc_drew_for_wnyc_fm(shared):
    kml = (shared / "reference" / "fcc_contour_WNYC-FM_54dBu.kml").read_text(encoding="utf-8")
    (site_lon, site_lat), *ring = np.array(re.findall(r"(-7\d\.\d+),\s*(4\d\.\d+)", kml), float)
    lon, lat = np.array(ring).T
    mean_radius_km = haversine_km(site_lat, site_lon, lat, lon).mean()
    assert mean_radius_km == pytest.approx(64.2, abs=0.3)
    assert fm_contour_km(5.2, 415, level_dbu=54) == pytest.approx(mean_radius_km, rel=0.02)


def test_contours_are_counted_on_both_sides_of_the_date_line():
    """Invented places in the Aleutians."""
    rng = np.random.default_rng(0)
    lat, lon = rng.uniform(51, 54, 2000), rng.uniform(177, 183, 2000)
    radii_km = rng.uniform(5, 120, 30)
    expected = sum(haversine_km(lat[k], lon[k], lat, lon) < radii_km[k] for k in range(30))
    points = unit_vectors(lat, (lon + 180) % 360 - 180)
    # The two calculations use slightly different radii for the earth.
    assert (count_contours(points, points[:30], radii_km) != expected).sum() <= 3
