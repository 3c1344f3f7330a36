import numpy as np
import pytest

from am_engine import CriticalCurves, Ground, load_scenario, study_power
from am_engine.physics.critical_curves import fitted_curves, interpolation_factors
from am_engine.physics.groundwave import MixedPath
from am_study.inputs.loading import critical_curves_of, read_inputs
from ingest.builtin import SAMPLE
from ingest.files import InputError
from tests.invented import changed, row_of, station

FLAT = Ground.uniform(8)
# Invented curves: the field doubles every 500 km, and is twice as high to the east and west.
CURVE_POINTS = [
    (khz, km, azimuth, base * 2 ** (km / 500) * (2 if azimuth else 1))
    for khz, base in ((500, 400), (1000, 200), (1600, 100))
    for km in (0, 2000)
    for azimuth in (0, 90)
]
CLASS_A = station(1, "A", "day", 50_000, frequency_khz=640)


def reduced(north_km, khz=640):
    return [
        station(2, "D", "day", 50_000, north_km, khz),
        station(2, "D", "critical_hours", 500, north_km, khz),
    ]


def critical(operations, scenario, curves=None):
    scenario = load_scenario(scenario) if isinstance(scenario, str) else scenario
    tables = study_power(operations, FLAT, [scenario], studies=["critical_hours"], critical_curves=curves)
    return row_of(tables["critical_hours"], facility_id=2)


@pytest.mark.parametrize(
    ("khz", "factors"),
    [(640, (0.72, 0.28, 0)), (990, (0.02, 0.98, 0)), (1010, (0, 0.983, 0.017)), (1580, (0, 0.033, 0.967))],
)
def test_the_factors_of_73_187_c(khz, factors):
    assert interpolation_factors(khz) == pytest.approx(factors, abs=1e-9)


@pytest.mark.parametrize(("scenario", "level_mv_m"), [("current", 0.1), ("alt_2", 0.5)])
def test_the_curves_are_read_at_the_distance_to_the_contour(scenario, level_mv_m):
    contour_km = MixedPath(640, [(0, 8)]).contour_km(100 * level_mv_m / (390 * np.sqrt(50)))
    field_mv_m = (0.72 * 400 + 0.28 * 200) * 2 ** ((1200 - contour_km) / 500)
    answer = critical([CLASS_A, *reduced(1200)], scenario, CriticalCurves.from_readings(CURVE_POINTS))
    assert answer["permitted_w"] == pytest.approx(1000 * (field_mv_m / 300) ** 2, rel=0.01)
    assert (answer["binding_call_sign"], answer["basis"]) == ("TEST1", "assumed_height")


def test_alternative_1_restores_day_power_but_lifts_no_treaty():
    assert critical([CLASS_A, *reduced(1200)], "alt_1")["permitted_w"] == 50_000
    assert (
        critical([CLASS_A, *reduced(1200)], changed("alt_2", "critical_hours", protects_class_a=False))[
            "permitted_w"
        ]
        == 50_000
    )
    answer = critical([station(1, "A", "day", 50_000, 0, 740, country="CA"), *reduced(1200, 740)], "alt_1")
    assert (answer["permitted_w"], answer["binding_rule"], answer["treaty_may_bind"]) == (
        500,
        "licensed_reduction",
        True,
    )


def test_a_day_increase_that_critical_hours_would_cut_back():
    answer = critical([CLASS_A, station(2, "D", "day", 250, 1000, 640)], "alt_2")
    assert answer["cuts_back_day_increase"]
    assert 250 < answer["permitted_w"] == answer["with_day_increase_w"] < answer["day_permitted_w"]
    assert answer["basis"] == "fitted_curves"


def test_the_fitted_curves_never_fall_with_distance():
    assert (np.diff(fitted_curves().fields_mv_m, axis=1) >= 0).all()


def test_a_users_figures(tmp_path):
    def load(points):
        rows = "".join(",".join(map(str, point)) + "\n" for point in points)
        (tmp_path / "figures.csv").write_text("frequency_khz,distance_km,azimuth_deg,field_mv_m\n" + rows)
        return critical_curves_of(read_inputs([SAMPLE, tmp_path]))

    assert load(CURVE_POINTS).at(1000)[50, 54] == pytest.approx(800)  # 500 km, due west
    with pytest.raises(InputError, match=r"figures.csv: the curves must be for 500, 1000 and 1600"):
        load(CURVE_POINTS[:8])


def test_the_national_order_of_the_alternatives(national_db):
    by_scenario = national_db.sql(
        "PIVOT critical_hours ON scenario USING first(permitted_w) GROUP BY facility_id"
    ).pl()
    assert (by_scenario["current"] <= by_scenario["alt_2"]).all()
    assert (by_scenario["alt_2"] <= by_scenario["alt_1"]).all()
    counts = """SELECT count(*), count(*) FILTER (permitted_w >= licensed_day_w) FROM critical_hours
        WHERE scenario = 'alt_1' AND licensed_w < licensed_day_w"""
    assert national_db.execute(counts).fetchone() == (162, 148)
