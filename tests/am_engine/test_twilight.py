"""Invented stations around 35 N, 100 W (Central time). Diurnal constants are those of 47 CFR §73.185(f)(2)."""

from datetime import UTC, date, time

import numpy as np
import pytest
from astral import Observer, sun

from am_engine import Ground, load_scenario, study_power
from am_engine.physics.diurnal import factor_at, factor_table
from am_engine.physics.sun import event_table, event_utc_h
from am_engine.studies.twilight.rules import minimum_power_w
from tests.invented import row_of, station
from tests.reference.plain_physics import skywave_mv_m
from tests.reference.plain_treaty import treaty_skywave_mv_m

FLAT = Ground.uniform(8)


def twilight(operations, period, month=12, scenario="current"):
    table = study_power(operations, FLAT, [load_scenario(scenario)], studies=["twilight"])["twilight_power"]
    return row_of(table, facility_id=2, period=period, month=month)


def class_a(longitude):
    return [station(1, "A", period, 50_000, longitude=longitude) for period in ("day", "night")]


def daytimer(khz=1000, power_w=5000, **more):
    return station(2, "D", "day", power_w, 0, khz, **more)


def utc_h(event, latitude, longitude):
    moment = getattr(sun, event)(Observer(latitude, longitude), date(2026, 12, 15), UTC)
    return moment.hour + moment.minute / 60 + moment.second / 3600


def test_the_sun_table_matches_astral():
    assert event_utc_h(event_table("sunrise"), 11, 47.6, -122.3) == pytest.approx(
        utc_h("sunrise", 47.6, -122.3), abs=0.005
    )


def test_diurnal_factors_at_one_megahertz():
    assert factor_at(factor_table("presunrise", 1000), 0) == pytest.approx(0.1504 - 0.2325 + 0.5374 - 0.1729)
    assert factor_at(factor_table("postsunset", 1000), 0.5) == pytest.approx(
        0.1186 + 0.4281 - 0.0799 + 0.0197
    )
    assert factor_at(factor_table("presunrise", 1000), -1.75) == 1


def test_minimum_powers():
    assert minimum_power_w(np.array([0.5, 1, 45, 46, 70, 71, 100, 130])).tolist() == [
        0.5,
        50,
        50,
        75,
        75,
        100,
        100,
        130,
    ]


def test_local_times_follow_daylight_saving():
    # New York's sun sets at 16:29 on 15 December and at 20:29 on 15 June; Arizona keeps standard time.
    new_york = [daytimer(latitude=40.71, longitude=-74.0)]
    assert [twilight(new_york, "postsunset", m)["start_local"] for m in (12, 6)] == [
        time(16, 30),
        time(20, 30),
    ]
    assert twilight(new_york, "presunrise", 6)["binding_rule"] == "no_period"
    assert twilight([daytimer(latitude=33.45, longitude=-112.07)], "postsunset", 6)["start_local"] == time(
        19, 45
    )


def test_the_cap_is_500_watts_or_the_day_or_critical_power():
    assert twilight([daytimer()], "presunrise")["permitted_w"] == 500
    assert twilight([daytimer(), station(2, "D", "critical_hours", 300)], "postsunset")["permitted_w"] == 300


@pytest.mark.parametrize(("period", "paragraph"), [("presunrise", "(b)(1)"), ("postsunset", "(d)(1)")])
def test_category_1_protects_foreign_stations(period, paragraph):
    abroad = station(1, "B", "night", 1000, -600, 740, country="MX")
    answer = twilight([abroad, daytimer(740)], period)
    night_w = 5000 * (2.5 / 20 / treaty_skywave_mv_m(daytimer(740), abroad.latitude, -100, "MX")) ** 2
    assert (answer["paragraph"], answer["binding_rule"]) == (paragraph, "foreign_rss")
    assert answer["permitted_w"] == pytest.approx(night_w / answer["diurnal_factor"] ** 2, rel=1e-3)


def test_category_2_protects_the_skywave_contour_and_alternative_2_relaxes_it():
    operations = [*class_a(-118), daytimer()]
    night = row_of(
        study_power(operations, FLAT, [load_scenario("current")], studies=["night"])["night_power"],
        facility_id=2,
    )
    answer = twilight(operations, "presunrise")
    # At six it is over two hours before sunrise on the path, so the night limit applies in full.
    assert (answer["paragraph"], answer["start_local"], answer["end_local"]) == (
        "(b)(2)",
        time(6),
        time(7, 45),
    )
    assert answer["permitted_w"] == pytest.approx(night["permitted_w"])
    assert twilight(operations, "postsunset")["paragraph"] == "(d)(2)"
    floor_w = 5000 * (0.025 / skywave_mv_m(daytimer(), 35, -118)) ** 2
    assert twilight(operations, "presunrise", scenario="alt_2")["permitted_w"] == pytest.approx(
        min(floor_w, 500), rel=1e-3
    )


def test_category_3_west_of_the_class_a():
    operations = [*class_a(-92.5), daytimer()]
    morning, evening = twilight(operations, "presunrise"), twilight(operations, "postsunset")
    assert (morning["paragraph"], morning["start_local"], morning["permitted_w"]) == (
        "(b)(3)",
        time(7, 15),
        500,
    )
    assert (evening["permitted_w"], evening["binding_rule"], evening["start_local"]) == (
        0,
        "not_eligible",
        None,
    )
    assert twilight(operations, "postsunset", scenario="alt_2")["paragraph"] == "(d)(2)"


def test_category_3_east_of_the_class_a():
    operations = [*class_a(-107.5), daytimer()]
    evening = twilight(operations, "postsunset")
    assert (evening["paragraph"], evening["start_local"], evening["end_local"]) == (
        "(d)(3)",
        time(17, 30),
        time(18),
    )
    assert evening["night_limit_w"] < evening["permitted_w"] < 500
    assert twilight(operations, "presunrise")["binding_rule"] == "not_eligible"
    april = twilight(operations, "presunrise", 4)
    assert (april["paragraph"], april["start_local"]) == ("(c)", time(6))
    assert april["permitted_w"] >= 10


def test_category_4_steps_down_with_minimum_powers_until_six():
    class_b = station(1, "B", "night", 1000, 300, 1300)
    operations = [class_b, daytimer(1300)]
    assert twilight(operations, "presunrise")["permitted_w"] == 500
    evening = twilight(operations, "postsunset")
    night_w = 5000 * (0.5 / 20 / skywave_mv_m(daytimer(1300), class_b.latitude, -100)) ** 2
    # Sunset is 17:30, and the second half hour is calculated at 18:30 (00:30 UTC).
    hours = 24.5 - utc_h("sunset", 35 + 150 / 111.18, -100)
    rows = [
        np.polyval(row[::-1], 1.3)
        for row in ([0.5486, 0.1401, 0.0952, -0.0288], [0.6756, 0.1518, 0.0279, -0.0163])
    ]
    assert (evening["paragraph"], evening["start_local"], evening["first_half_hour_w"]) == (
        "(d)(4)",
        time(17, 30),
        50,
    )
    assert evening["second_half_hour_w"] == pytest.approx(
        night_w / np.interp(hours, [1, 1.25], rows) ** 2, rel=0.01
    )
    assert evening["permitted_w"] == evening["after_6pm_w"] == pytest.approx(night_w, rel=1e-3)
