import random
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from am_engine import Ground, Operation, load_scenario, single_tower, study_night, study_power
from tests.invented import cardioid, changed, row_of, station
from tests.reference.plain_night import PlainNight
from tests.reference.plain_physics import skywave_mv_m

FLAT = Ground.uniform(8)


def answer(operations, scenario, facility_id=2):
    scenario = load_scenario(scenario) if isinstance(scenario, str) else scenario
    return row_of(study_night(operations, FLAT, [scenario])["night_power"], facility_id=facility_id)


@pytest.fixture(scope="module")
def national(national_operations, ground, scenarios):
    return study_power(national_operations, ground, scenarios, [660, 830, 1330], studies=["night", "cases"])


@pytest.mark.parametrize(
    ("call_sign", "expected_w"),
    [
        ("WMIC", (1.5, 13.8, 224, 713, 29)),
        ("WESC", (1.3, 19.8, 354, 1129, 45)),
        ("WAMO", (0, 2.5, 55, 175, 7.0)),
        ("WUMY", (2.6, 34.6, 190, 190, 94)),
        ("WXQW", (18.9, 142, 1945, 6195, 248)),
    ],
)
def test_class_a_limits_of_an_independent_calculation(national, call_sign, expected_w):
    result = [
        *(
            row_of(national["night_power"], call_sign=call_sign, scenario=s)
            for s in ("current", "alt_1", "alt_2")
        ),
        *(
            row_of(national["night_cases"], call_sign=call_sign, scenario="alt_2", case_name=case)
            for case in ("all_listed", "neighbours")
        ),
    ]
    assert [row["class_a_limit_w"] for row in result] == pytest.approx(expected_w, rel=0.1)


def assert_agrees_with_plain(night_power, plain, frequency_khz, scenario):
    expected = plain.permitted_w(frequency_khz, scenario)
    ours = night_power.filter(frequency_khz=frequency_khz, scenario=scenario.name)
    assert len(expected) > 5
    assert dict(ours.select("facility_id", "permitted_w").rows()) == pytest.approx(
        expected, rel=0.06, abs=0.01
    )


def test_agrees_with_the_plain_version_on_the_sample(sample_operations, ground, scenarios):
    night_power, plain = (
        study_night(sample_operations, ground, scenarios)["night_power"],
        PlainNight(sample_operations, ground),
    )
    for scenario in scenarios:
        assert_agrees_with_plain(night_power, plain, 660, scenario)


def test_agrees_with_the_plain_version_on_a_regional_channel(
    national, national_operations, ground, scenarios
):
    assert_agrees_with_plain(
        national["night_power"], PlainNight(national_operations, ground), 1330, scenarios[0]
    )


def test_a_station_inside_the_protected_area_gets_nothing():
    operations = [station(1, "A", "night", 50_000), station(2, "D", "day", 1000, 500)]
    assert answer(operations, "current")["permitted_w"] == 0
    assert answer(operations, "alt_1")["permitted_w"] > 0


def test_a_lone_class_b_is_protected_to_the_floor():
    protected, daytimer = station(1, "B", "night", 1000), station(2, "D", "day", 50_000, 900)
    contribution_mv_m = 20 * skywave_mv_m(daytimer, protected.latitude, protected.longitude)
    for scenario, floor_mv_m in (("current", 0.5), ("alt_1", 1.0)):
        expected_w = 50_000 * (floor_mv_m / contribution_mv_m) ** 2
        assert answer([protected, daytimer], scenario)["permitted_w"] == pytest.approx(expected_w, rel=1e-3)


def test_a_stations_own_signal_is_left_out_of_the_rss():
    protected = station(1, "B", "night", 1000)
    as_daytimer = answer([protected, station(2, "D", "day", 50_000, 900)], "current")
    assert (
        answer([protected, station(2, "B", "night", 50_000, 900)], "current")["permitted_w"]
        == as_daytimer["permitted_w"]
    )


def test_an_unknown_pattern_is_left_out_and_moves_the_high_answer():
    pair = [station(1, "B", "night", 1000), station(2, "D", "day", 50_000, 900)]
    unknown = station(3, "C", "night", 5000, -600, directional=True)
    result = answer([*pair, unknown], "alt_1")
    assert result["permitted_w"] == answer(pair, "alt_1")["permitted_w"]
    assert (
        result["permitted_high_w"]
        == answer([*pair, replace(unknown, directional=False)], "alt_1")["permitted_w"]
    )
    assert (answer(pair, "alt_1")["basis"], result["basis"]) == ("assumed_height", "assumed_pattern")


def test_foreign_notifications_close_together_count_once_and_can_be_left_out():
    pair = [station(1, "B", "night", 1000), station(2, "D", "day", 50_000, 900)]
    abroad = [station(3 + k, "B", "night", 50_000 - k, -1200 - 10 * k, country="MX") for k in range(2)]
    assert answer(pair + abroad, "alt_1")["nif_mv_m"] == answer(pair + abroad[:1], "alt_1")["nif_mv_m"]
    domestic = changed("alt_1", "interferers", foreign_countries=())
    assert answer(pair + abroad, domestic)["permitted_w"] == answer(pair, "alt_1")["permitted_w"]
    assert answer(pair + abroad, "alt_1")["permitted_w"] > answer(pair, "alt_1")["permitted_w"]


def test_first_adjacent_class_a_at_0_db_allows_four_times_the_power():
    operations = [station(1, "A", "night", 50_000, frequency_khz=1010), station(2, "D", "day", 50_000, 600)]
    now, proposed = answer(operations, "current"), answer(operations, "alt_1")
    assert (now["binding_rule"], now["class_a_limit_w"]) == ("class_a_adjacent", None)
    assert proposed["permitted_w"] == pytest.approx(4 * now["permitted_w"])


def test_groundwave_protection_limits_a_nearby_station():
    operations = [station(1, "B", "night", 1000, frequency_khz=1010), station(2, "D", "day", 50_000, 90)]
    assert answer(operations, "alt_1")["binding_rule"] == "groundwave"


def test_rss_along_the_contour_is_tighter_than_at_the_site():
    operations = [station(1, "A", "night", 50_000), station(2, "D", "day", 50_000, 1200)]
    along = answer(operations, changed("alt_2", "class_a", rss_at="contour"))["permitted_w"]
    # With no other interferer the floor applies at the 0.5 mV/m contour, which is Alternative 1.
    assert along == pytest.approx(answer(operations, "alt_1")["permitted_w"], rel=1e-3)
    assert along < answer(operations, "alt_2")["permitted_w"]


def test_a_directional_class_a_is_protected_only_where_it_serves():
    def limit_w(north_km):
        class_a = station(1, "A", "night", 50_000, directional=True, antenna=cardioid(0, 2200, 50_000))
        return answer([class_a, station(2, "D", "day", 50_000, north_km)], "current")["class_a_limit_w"]

    assert limit_w(-700) == 0
    assert limit_w(700) > 0.5


def test_a_directional_daytimer_gains_by_its_null():
    protected = station(1, "B", "night", 1000, antenna=cardioid(0, 300, 1000))

    def study(null_toward_deg):
        array = cardioid(null_toward_deg, 300, 1000)
        return answer(
            [protected, station(2, "D", "day", 50_000, 1500, directional=True, antenna=array)], "alt_1"
        )

    toward, away = study(180), study(0)
    assert toward["permitted_w"] > 100 * away["permitted_w"]
    assert toward["basis"] == "licensed"
    # At the answer, an antenna built for that power puts exactly the 1.0 mV/m floor on the Class B.
    built = cardioid(0, 300 * np.sqrt(away["permitted_w"] / 1000), away["permitted_w"])
    at_limit = station(2, "D", "day", away["permitted_w"], 1500, antenna=built)
    assert 20 * skywave_mv_m(at_limit, 35, -100) == pytest.approx(1.0, rel=1e-3)


def test_the_expanded_band_keeps_its_allotment():
    operations = [station(1, "B", "night", 1000, 0, 1650), station(2, "B", "day", 10_000, 300, 1650)]
    for scenario in ("current", "alt_2"):
        result = answer([*operations, replace(operations[1], period="night", power_w=1000)], scenario)
        assert (result["permitted_w"], result["binding_rule"]) == (1000, "allotment")


def test_nothing_is_prescribed_on_a_local_channel():
    operations = [station(k, "B", "night", 1000, 50 * k, 1240, state="AK") for k in (1, 2)]
    result = answer(operations, "current")
    assert (result["binding_rule"], result["rules_limit_w"]) == ("assumed_cap", None)


def test_the_cap_at_the_licensed_power_is_an_assumption_and_the_rules_limit_is_given():
    protected = station(1, "B", "night", 1000, 2500)
    capped = answer([protected, station(2, "D", "day", 250)], "alt_1")
    assert (capped["permitted_w"], capped["binding_rule"]) == (250, "assumed_cap")
    # With no other interferer, the new contribution may reach the proposed floor of 1 mV/m.
    at_limit = station(2, "D", "day", capped["rules_limit_w"])
    assert 20 * skywave_mv_m(at_limit, protected.latitude, -100) == pytest.approx(1.0, rel=1e-3)
    # §73.21 allows 50 kW.
    assert answer([station(2, "D", "day", 250)], "alt_1")["rules_limit_w"] == 50_000
    assert answer([station(2, "D", "day", 50_000)], "alt_1")["binding_rule"] == "power_cap"


def test_a_daytimers_planned_night_antenna_is_not_limited_to_its_day_power():
    day, protected = station(2, "D", "day", 250), station(1, "B", "night", 1000, 2500)
    result = answer([protected, day, replace(day, period="planned", antenna=single_tower(90, 300))], "alt_1")
    assert result["permitted_w"] == result["rules_limit_w"] > 250
    assert result["binding_rule"] == "class_b_rss"


def test_the_rules_limit_counts_groundwave_far_above_the_licensed_power():
    adjacent = station(1, "B", "night", 1000, 130, 1010)
    small, large = (answer([adjacent, station(2, "D", "day", w)], "alt_1") for w in (250, 50_000))
    assert large["binding_rule"] == "groundwave"
    assert small["rules_limit_w"] == pytest.approx(large["permitted_w"], rel=0.01)
    assert small["rules_limit_w"] > 4 * 250


def test_the_narba_note_applies_to_a_class_d_that_would_be_class_b_at_night():
    result = answer([station(2, "D", "day", 10_000, frequency_khz=1330)], "alt_1")
    assert (result["permitted_w"], result["binding_rule"]) == (5000, "narba_note")


def test_night_limits_skips_no_limit_up_to_50_kw():
    protected = [station(k, "B", "night", 1000, 400 * k, directional=True) for k in range(3, 14)]
    studied = station(2, "D", "day", 1000, 600)
    limits = study_night([studied, *protected], FLAT, [load_scenario("alt_1")])["night_limits"]
    # Unknown patterns are left out of each RSS, so every station is protected at the floor of 1 mV/m.
    by_hand_w = {
        each.facility_id: 1000 * (1.0 / 20 / skywave_mv_m(studied, each.latitude, -100)) ** 2
        for each in protected
    }
    expected_w = {facility_id: w for facility_id, w in by_hand_w.items() if w <= 50_000}
    assert len(by_hand_w) > len(expected_w) and max(expected_w.values()) > 100 * min(expected_w.values())
    result = limits.filter(facility_id=2, rule="class_b_rss")
    assert dict(result.select("protected_facility_id", "limit_w").rows()) == pytest.approx(
        expected_w, rel=0.01
    )


def test_wumy_has_the_limits_between_its_tightest_and_its_treaty_limit(national):
    limit = row_of(national["night_limits"], call_sign="WUMY", scenario="alt_1", rank=2)
    assert (limit["protected_call_sign"], round(limit["limit_w"])) == ("KGLA", 549)


@pytest.mark.parametrize("seed", range(3))
def test_row_order_cores_and_narrowing_change_nothing(sample_operations, ground, scenarios, seed):
    rng = random.Random(seed)
    expected = study_night(sample_operations, ground, scenarios, threads=1)
    shuffled = rng.sample(sample_operations, len(sample_operations))
    frequencies_khz = rng.sample([650, 660, 670, 830, 840], 2)
    for name, frame in study_night(shuffled, ground, scenarios, threads=2 + seed).items():
        assert_frame_equal(frame, expected[name], check_exact=True)
    for name, frame in study_night(shuffled, ground, scenarios, frequencies_khz).items():
        assert_frame_equal(
            frame, expected[name].filter(pl.col("frequency_khz").is_in(frequencies_khz)), check_exact=True
        )


def test_the_detail_table_reproduces_each_limit(sample_operations, ground, scenarios):
    limits = study_night(sample_operations, ground, scenarios)["night_limits"].filter(
        ~pl.col("inside_protected_area")
    )
    recalculated = 1000 * (limits["permitted_radiation_mv_m"] / limits["radiation_at_1_kw_mv_m"]) ** 2
    assert limits.height > 500
    np.testing.assert_allclose(recalculated, limits["limit_w"], rtol=1e-6)


def test_an_impossible_operation_is_refused():
    with pytest.raises(ValueError, match="power above zero"):
        Operation(1, "TEST", "day", 1000, "D", 0, 35, -100)


@pytest.mark.parametrize("station_class", ["A", "B"])
def test_a_permit_is_protected_as_if_built_unless_the_scenario_says_not(station_class):
    def with_a(period, scenario="alt_1"):
        return answer(
            [station(1, station_class, period, 10_000, 900), station(2, "D", "day", 5000)], scenario
        )

    built, permit = with_a("night"), with_a("permit")
    assert permit["permitted_w"] == built["permitted_w"] < 1000
    assert (permit["binding_call_sign"], permit["binding_rule"]) == ("TEST1", "permit")
    # It is not on the air, so it interferes with no one's service.
    assert permit["nif_mv_m"] == 0 < built["nif_mv_m"]
    assert with_a("permit", changed("alt_1", "power", protects_permits=False))["permitted_w"] == 5000


def test_class_b_takes_250_w_or_less_if_that_gives_107_5_mv_m():
    strong, weak = (
        answer([station(2, "D", "day", 200, antenna=single_tower(90, rms_mv_m))], "current")
        for rms_mv_m in (300, 200)
    )
    assert (strong["least_class_b_w"], strong["reaches_class_b"]) == (pytest.approx(128.4, abs=0.01), True)
    assert (weak["least_class_b_w"], weak["reaches_class_b"]) == (250, False)
