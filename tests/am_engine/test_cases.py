"""Tests which stations count in an RSS, and the cases that change that. The stations are invented."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from am_engine import Ground, ScenarioError, cases_with, load_case, load_scenario, study_night, study_power
from am_engine.physics.coverage.places import PEOPLE, Places
from am_engine.studies.all_studies import study_all
from am_engine.studies.service.plan import ServiceQuestion
from am_engine.studies.service.totals import net_by_area
from tests.invented import changed, row_of, station
from tests.reference.plain_physics import skywave_mv_m

FLAT = Ground.uniform(8)
PROTECTED, DAYTIMER = station(1, "B", "night", 1000), station(2, "D", "day", 50_000, 1500)


def abroad(country="VE", status=None, frequency_khz=1000):
    return station(3, "B", "night", 500_000, -700, frequency_khz, country=country, notification_status=status)


def class_b_limit_and_rss(interferers, scenario):
    tables = study_night([PROTECTED, DAYTIMER, *interferers], FLAT, [scenario], [1000])
    limit = row_of(tables["night_limits"], facility_id=2, protected_facility_id=1, rule="class_b_rss")
    return limit, tables["rss_contributions"].filter(facility_id=1, rss_method=limit["rss_method"])


@pytest.mark.parametrize(
    ("interferer", "settings", "reason"),
    [
        (abroad(), {}, None),
        (abroad(status="accepted"), {}, None),
        (abroad("CU"), {}, "cuba"),
        (replace(abroad("MX"), call_sign="NEW"), {}, "allotment"),
        (abroad("CU"), {"foreign_countries": ("CU",)}, None),
        (abroad(), {"foreign_countries": ("CU",)}, "country"),
        (abroad(status="objected"), {}, "objected"),
        (abroad(status="list_b"), {}, "list_b"),
        (abroad(status="cancelled"), {}, "cancelled"),
        (abroad(frequency_khz=1010), {}, "foreign_adjacent"),
        (station(3, "D", "night", 240, -300), {}, "class_d"),
        (replace(abroad(), directional=True), {}, "unknown_pattern"),
        (replace(abroad(), directional=True), {"counts_unknown_patterns": True}, None),
        (abroad(), {"counted": "neighbours"}, "country"),
        (abroad("MX"), {"counted": "neighbours"}, None),
        (abroad("MX"), {"counted": "domestic"}, "country"),
        (abroad("CU", "objected", 1010), {"counted": "all_listed"}, None),
        (station(3, "D", "night", 240, -300), {"counted": "all_listed"}, None),
    ],
)
def test_which_interferers_count_and_why_others_are_omitted(interferer, settings, reason):
    limit, listed = class_b_limit_and_rss([interferer], changed("current", "interferers", **settings))
    contribution_mv_m = (20 if interferer.frequency_khz == 1000 else 2) * skywave_mv_m(interferer, 35, -100)
    assert listed.select("left_out_reason", "included").rows() == [(reason, reason is None)]
    assert listed["contribution_mv_m"].item() == pytest.approx(contribution_mv_m, rel=1e-3)
    assert limit["rss_mv_m"] == pytest.approx(0 if reason else contribution_mv_m, rel=1e-3)


def test_an_objected_notification_does_not_hide_the_one_beside_it():
    weaker, replaced = (
        replace(abroad(), facility_id=k, power_w=power_w) for k, power_w in ((4, 9e4), (5, 8e4))
    )
    _, listed = class_b_limit_and_rss([abroad(status="objected"), weaker, replaced], load_scenario("current"))
    assert listed.sort("rank").select("interferer_facility_id", "left_out_reason").rows() == [
        (4, None),
        (3, "objected"),
        (5, "duplicate"),
    ]


def test_class_d_counts_against_a_stations_own_service():
    class_d = station(3, "D", "night", 240, 1200)
    result = study_night([DAYTIMER, class_d], FLAT, [load_scenario("current")])["night_power"]
    expected_mv_m = 20 * skywave_mv_m(class_d, DAYTIMER.latitude, -100)
    assert row_of(result, facility_id=2)["nif_mv_m"] == pytest.approx(expected_mv_m, rel=1e-3)


def test_the_class_b_floor_case_leaves_the_rules_in_force_alone():
    two = [load_scenario("current"), load_scenario("alt_1")]
    result = study_power([PROTECTED, DAYTIMER], FLAT, two, studies=["cases"])["night_cases"].filter(
        facility_id=2
    )
    powers_w = {
        (scenario, case): w
        for scenario, case, w in result.select("scenario", "case_name", "permitted_w").rows()
    }
    assert powers_w["current", "class_b_floor_2"] == powers_w["current", "base"]
    assert powers_w["alt_1", "class_b_floor_2"] == pytest.approx(4 * powers_w["alt_1", "base"])
    assert powers_w["current", "class_b_floor_today"] == powers_w["current", "base"]
    assert powers_w["alt_1", "class_b_floor_today"] == pytest.approx(powers_w["alt_1", "base"] / 4)


def test_each_case_of_night_power_is_that_scenario_studied_alone(sample_operations, ground, scenarios):
    by_case = study_power(sample_operations, ground, scenarios, [660], studies=["cases"])["night_cases"]
    columns = "facility_id", "scenario", "class_a_limit_w", "permitted_w", "binding_rule"
    for case in cases_with():
        alone = study_night(sample_operations, ground, [case.applied_to(s) for s in scenarios], [660])
        assert_frame_equal(
            by_case.filter(case_name=case.name).select(columns), alone["night_power"].select(columns)
        )
    assert by_case.filter(call_sign="WMIC", scenario="alt_2")["class_a_limit_w"].n_unique() >= 3


def test_service_in_a_case_is_that_of_a_world_without_those_it_leaves_out():
    north_km = np.linspace(1, 1300, 300)
    ones = np.ones(len(north_km), np.int64)
    places = Places(PEOPLE * ones, ones, 35 + north_km / 111.18, -100.0 * ones, ones, ones == 0)
    home = [station(1, "A", "night", 50_000), station(2, "D", "day", 50_000, 1100)]
    cuban = station(3, "C", "night", 50_000, -1500, country="CU")
    two, cases = [load_scenario("current"), load_scenario("alt_2")], cases_with()

    def totals(operations, cases):
        tables = study_all(operations, FLAT, ServiceQuestion(two, places, cases=cases), [1000])
        net = net_by_area(tables["served"], places, ["current", "alt_2"], [case.name for case in cases])
        return net.filter(scenario="alt_2"), tables["audience_cases"].filter(scenario="alt_2")

    net, audiences = totals([*home, cuban], cases)
    # A Venezuelan station counts in the base case, as a Cuban one does only when all are listed.
    for case, operations in (("base", home), ("all_listed", [*home, replace(cuban, country="VE")])):
        expected_net, expected_audiences = totals(operations, cases[:1])
        assert_frame_equal(net.filter(case_name=case).drop("case_name"), expected_net.drop("case_name"))
        assert_frame_equal(
            audiences.filter(case_name=case).drop("case_name"), expected_audiences.drop("case_name")
        )
    before = audiences.filter(pl.col("case_name").is_in(["base", "all_listed"]), service="secondary")
    assert before["population_before"].n_unique() == 2


def test_a_users_case_describes_itself(tmp_path):
    (tmp_path / "my floor.toml").write_text("[rss]\nfloor_mv_m = 0.25\n")
    case = cases_with([tmp_path / "my floor.toml"])[-1]
    assert (case.name, case.description) == ("my_floor", "rss.floor_mv_m is 0.25")
    assert case.applied_to(load_scenario("alt_2")) == changed("alt_2", "rss", floor_mv_m=0.25)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[rss]\nfloor = 1", "unknown setting rss.floor"),
        ("[rss]\nfloor_mv_m = -1", "rss.floor_mv_m = -1"),
        ("rss = 1", "rss = 1"),
        ("[day]\ncontour_mv_m = 1", "applies only at night.*not day"),
        ("extends = 'alt_1'\n[rss]\nfloor_mv_m = 1", "unknown setting extends"),
        ("description = 'nothing'", "changes no setting"),
        ("name = 'base'\n[rss]\nfloor_mv_m = 1", "built-in"),
    ],
)
def test_a_bad_case_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(ScenarioError, match=f"mine.toml.*{message}"):
        load_case(tmp_path / "mine.toml")


def test_skywave_losses_of_an_independent_calculation(national_db):
    query = "SELECT case_name, lose_any_secondary FROM service_cases WHERE scenario = 'alt_1'"
    lost = dict(national_db.execute(query).fetchall())
    assert [lost[case] for case in ("all_listed", "base", "neighbours")] == pytest.approx(
        [2e6, 22e6, 155e6], rel=0.1
    )


@pytest.mark.parametrize("name", ["copy", "current"])
def test_what_a_case_does_follows_from_settings_and_never_from_a_name(name):
    floor_2 = load_case("class_b_floor_2")
    for unproposed in (load_scenario("current"), changed("current", "class_a", night_contour="groundwave")):
        assert floor_2.applied_to(unproposed.model_copy(update={"name": name})).rss.floor_mv_m == 0.5
    assert floor_2.applied_to(load_scenario("alt_1").model_copy(update={"name": name})).rss.floor_mv_m == 2


def test_a_users_case_for_proposals_leaves_alone_one_that_changes_only_the_day(tmp_path):
    (tmp_path / "cap.toml").write_text("proposals_only = true\n[power]\nnight_cap_w = 250\n")
    case, by_day = load_case(tmp_path / "cap.toml"), changed("current", "class_a", day_contour_mv_m=0.5)
    assert case.applied_to(by_day) == by_day
    assert case.applied_to(load_scenario("alt_1")).power.night_cap_w == 250
