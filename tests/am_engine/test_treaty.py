"""Night protection of foreign stations. Table III's fields are for 100 mV/m; the assumed tower gives 300 at 1 kW."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
import shapely

from am_engine import Ground, Scenario, load_scenario, single_tower, study_night
from am_engine.physics.groundwave import MixedPath
from am_engine.physics.region2 import noise_zone, region2_factor
from tests.invented import changed, row_of, station
from tests.reference.plain_night import PlainNight

CURRENT = load_scenario("current")
TEN_PERCENT = 10 ** (8 / 20)


def with_border(north_km):
    """Uniform ground, foreign south of a border this far north of 35 N."""
    border_deg = 35 + north_km / 111.18
    home, abroad = shapely.box(-130, border_deg, -70, 70), shapely.box(-130, 0, -70, border_deg)
    return Ground([(shapely.box(-130, 0, -70, 70), 8)], home, [abroad])


BORDER = with_border(1000)


def tightest(operations, scenario=CURRENT, ground=BORDER):
    limits = study_night(operations, ground, [scenario])["night_limits"]
    return row_of(limits, facility_id=2, rank=1)


def daytimer(north_km, frequency_khz=1000):
    return station(2, "D", "day", 50_000, north_km, frequency_khz)


@pytest.mark.parametrize(
    ("distance_km", "field_uv_m"), [(30, 179.11), (1000, 25.54), (2050, np.sqrt(4.14 * 3.61)), (15_000, 0.13)]
)
def test_table_iii(distance_km, field_uv_m):
    assert region2_factor(float(distance_km)) * 100_000 == pytest.approx(field_uv_m)


@pytest.mark.parametrize(
    ("country", "latitude", "longitude", "zone"),
    [
        ("DO", 18.5, -69.9, 2),  # Santo Domingo
        ("HT", 18.5, -72.3, 2),  # Port-au-Prince
        ("CO", 4.6, -74.1, 2),  # Bogotá
        ("VE", 10.5, -66.9, 2),  # Caracas
        ("BL", -21.5, -64.7, 2),  # Tarija, south of the line
        ("CI", -18.5, -70.3, 1),  # Arica, north of it
        ("CU", 20.02, -75.8, 1),  # Santiago de Cuba
        ("JM", 18.0, -76.8, 1),  # Kingston
        ("PM", 9.0, -79.5, 1),  # Panama City
        ("MX", 19.4, -99.1, 1),
    ],
)
def test_noise_zones(country, latitude, longitude, zone):
    assert noise_zone(country, latitude, longitude) == zone


@pytest.mark.parametrize(
    ("country", "station_class", "nominal_mv_m", "increase", "curve"),
    [
        ("MX", "B", 2.5, TEN_PERCENT, "Region 2, 10%"),
        ("MX", "C", 4, TEN_PERCENT, "Region 2, 10%"),
        ("GT", "B", 2.5, 1, "Region 2, 50%"),
        ("BL", "B", 6.5, 1, "Region 2, 50%"),
    ],
)
def test_a_lone_class_b_or_c_is_protected_to_its_nominal_level(
    country, station_class, nominal_mv_m, increase, curve
):
    # At 2,000 km the wave leaves within a degree or two of the horizon, and Table III gives 4.14 µV/m.
    limit = tightest([station(1, station_class, "night", 1000, country=country), daytimer(2000)])
    expected_w = 1000 * (nominal_mv_m / 20 / (3 * 0.00414 * increase)) ** 2
    assert (limit["rule"], limit["skywave_curve"]) == ("foreign_rss", curve)
    assert limit["limit_w"] == pytest.approx(expected_w, rel=0.005)


@pytest.mark.parametrize(("rss_mv_m", "allowed_mv_m"), [(1.5, 2.0), (2.4, 1.2), (6.0, 3.0)])
def test_a_signal_may_fill_the_rss_to_the_nominal_level_or_be_excluded(rss_mv_m, allowed_mv_m):
    existing_w = 1000 * (rss_mv_m / (20 * 3 * 0.00414)) ** 2
    abroad = [
        station(1, "B", "night", 1000, country="MX"),
        station(3, "B", "night", existing_w, -2000, country="GT"),
    ]
    limit = tightest([*abroad, daytimer(2000)])
    assert (limit["rss_mv_m"], 20 * limit["allowed_field_mv_m"]) == pytest.approx(
        (rss_mv_m, allowed_mv_m), rel=0.005
    )


def class_a(country="MX"):
    """A quarter-wave tower whose 50% skywave is 0.5 mV/m at 1,500 km, where Table III gives 10.5 µV/m."""
    return station(1, "A", "night", 1000, country=country, antenna=single_tower(90, 100 * 0.5 / 0.0105))


def test_a_neighbors_class_a_is_protected_at_its_contour_or_to_its_own_field_at_the_border():
    at_contour = tightest([class_a(), daytimer(3500)], ground=with_border(2500))
    assert (at_contour["contour_mv_m"], at_contour["distance_km"]) == pytest.approx((0.5, 2000), rel=0.005)
    assert at_contour["limit_w"] == pytest.approx(1000 * (0.025 / (3 * 0.00414 * TEN_PERCENT)) ** 2, rel=0.03)
    # A border at 1,000 km leaves a corner of the contour as the tightest point, unless the station is close.
    at_border = tightest([class_a(), daytimer(1050)])
    assert at_border["point_latitude"] == pytest.approx(35 + 1000 / 111.18, abs=0.01)
    assert at_border["contour_mv_m"] == pytest.approx(0.5 * 25.54 / 10.5, rel=0.03)


def test_a_class_a_elsewhere_is_protected_by_an_rss_of_median_fields():
    ground, strong = with_border(2500), station(3, "B", "night", 50_000, 2600, antenna=single_tower(90, 400))
    alone = tightest([class_a("GT"), daytimer(3500)], ground=ground)
    assert alone["limit_w"] == pytest.approx(1000 * (0.025 / (3 * 0.00414)) ** 2, rel=0.03)
    limits = study_night([class_a("GT"), strong, daytimer(3500)], ground, [CURRENT])["night_power"]
    assert row_of(limits, facility_id=2)["foreign_class_a_limit_w"] > 10 * alone["limit_w"]


@pytest.mark.parametrize(("apart_khz", "own_mv_m"), [(10, 0.5), (20, 0.5 * 10 ** (29.5 / 20))])
def test_adjacent_channels_by_groundwave_at_the_day_level(apart_khz, own_mv_m):
    theirs_km = MixedPath(1000, [(0, 8)]).contour_km(0.5 / 3)
    own_km = MixedPath(1000 + apart_khz, [(0, 8)]).contour_km(own_mv_m / 6)
    operations = [
        station(1, "B", "night", 1000, country="MX"),
        daytimer(theirs_km + own_km, 1000 + apart_khz),
    ]
    limit = tightest(operations, ground=with_border(theirs_km + 5))
    assert (limit["rule"], limit["skywave_factor"]) == ("foreign_adjacent", None)
    assert limit["limit_w"] == pytest.approx(4000, rel=0.02)


def test_the_foreign_settings_move_the_treatys_levels():
    operations = [station(1, "B", "night", 1000, country="MX"), daytimer(2000)]
    usual_w = tightest(operations)["limit_w"]
    for setting in ({"floor_mv_m": 0.625}, {"co_channel_ratio": 40.0}):
        assert tightest(operations, changed("current", "foreign", **setting))["limit_w"] == pytest.approx(
            usual_w / 4
        )
    higher = changed("current", "foreign", class_a_contour_mv_m=0.5 * 25.54 / 10.5)
    assert tightest([class_a(), daytimer(3500)], higher, with_border(2500))["distance_km"] == pytest.approx(
        2500, rel=0.005
    )


def test_a_scenario_stored_without_the_newer_settings_loads():
    stored = CURRENT.model_dump() | {"interferers": {"foreign_countries": "all", "merge_within_km": 25.0}}
    assert Scenario.model_validate(stored) == CURRENT


def test_a_canceled_notification_is_not_protected_but_an_objected_one_is():
    def limit_w(status):
        abroad = replace(station(1, "B", "night", 1000, country="MX"), notification_status=status)
        return study_night([abroad, daytimer(2000)], BORDER, [CURRENT])["night_power"][
            "foreign_limit_w"
        ].item()

    assert limit_w("cancelled") is None
    assert limit_w("objected") == limit_w(None) > 0


@pytest.fixture(scope="module")
def national(national_operations, ground, scenarios):
    return study_night(national_operations, ground, scenarios, [540, 660, 860, 900, 940, 1570])


@pytest.mark.parametrize(
    ("call_sign", "protects", "expected_w", "within_db"),
    [
        ("KVIP", "CBK", 14.2, 1),
        ("KNUJ", "CJBC", 5.2, 1),
        ("WADV", "CINW", 5.1, 1),
        ("KLEX", "XERF", 40.6, 1),
        ("KHOZ", "XEW", 65.9, 1),
        ("WESC", "CMDC", 6000, 2),
    ],
)
def test_class_a_limits_of_an_independent_calculation(national, call_sign, protects, expected_w, within_db):
    # No scenario changes a treaty limit.
    (limit_w,) = national["night_power"].filter(call_sign=call_sign)["foreign_class_a_limit_w"].unique()
    assert abs(10 * np.log10(limit_w / expected_w)) <= within_db
    working = row_of(national["night_limits"], call_sign=call_sign, scenario="alt_2", limit_w=limit_w)
    assert working["protected_call_sign"] == protects


def test_agrees_with_the_plain_version_on_a_channel_shared_with_both_neighbors(
    national, national_operations, ground
):
    ours = national["night_power"].filter(frequency_khz=900, scenario="current")
    assert ours.filter(pl.col("binding_rule").str.starts_with("foreign")).height > 20
    expected = PlainNight(national_operations, ground).permitted_w(900, CURRENT)
    assert dict(ours.select("facility_id", "permitted_w").rows()) == pytest.approx(
        expected, rel=0.06, abs=0.01
    )


def test_the_class_a_limits_match_the_licensed_powers(national_db):
    # An independent calculation put 81 of 158 within 1 dB, and 8 under.
    stations, within, under = national_db.execute(
        """SELECT stations, stations_within, stations_under FROM treaty_backtest_summary
        WHERE protected_class = 'A' AND is_clean_case"""
    ).fetchone()
    assert (stations >= 158, within >= 75, under <= 12) == (True, True, True), (stations, within, under)
