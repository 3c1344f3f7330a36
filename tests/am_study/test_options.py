"""A scenario is three options, and each period's results depend only on that period's settings."""

import shutil

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import daytimer as api
from am_engine import Scenario, load_scenario
from am_engine.rules.case import base_case
from am_engine.rules.options import PERIODS, built_in_options, option_of, settings_key
from am_engine.rules.scenario import overlay
from am_engine.studies.all_studies import study_all
from am_engine.studies.service.plan import ServiceQuestion
from am_study.inputs.loading import read_inputs
from am_study.inputs.people import homes_of, places_of
from am_study.pipeline import extend
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from am_study.pipeline.study import job

# Together, these change every setting that applies only at night, and every one that applies only in daylight.
NIGHT_ONLY = {
    "class_a": {
        "night_method": "rss",
        "night_contour": "groundwave",
        "night_contour_mv_m": 2.0,
        "alaska_night_contour": "groundwave",
        "alaska_night_contour_mv_m": 2.0,
        "rss_exclusion_pct": 25,
        "rss_at": "contour",
    },
    "rss": {
        "protection_exclusion_pct": 50,
        "coverage_exclusion_pct": 25,
        "counts_first_adjacent": False,
        "co_channel_ratio": 5,
        "first_adjacent_ratio": 1,
        "floor_mv_m": 3.0,
        "contour_mv_m": 5.0,
        "rss_at": "contour",
    },
    "twilight": {"class_a_protection": "rss", "class_b_exclusion_pct": 50, "class_b_floor_mv_m": 2.0},
    "foreign": {"class_a_contour_mv_m": 1.0, "rss_exclusion_pct": 25, "floor_mv_m": 2.5},
    "power": {"night_cap_w": 100, "protects_permits": False},
}
DAYLIGHT_ONLY = {
    "class_a": {"day_contour_mv_m": 1.0, "alaska_day_contour_mv_m": 1.0, "day_received_mv_m": 2.0},
    "day": {
        "contour_mv_m": 5.0,
        "co_channel_ratio": 5,
        "first_adjacent_ratio": 1,
        "second_adjacent_mv_m": 25,
        "third_adjacent_mv_m": 0,
    },
    "critical_hours": {"protects_class_a": False, "contour_mv_m": 1.0},
}


def todays_rules_with(name, changes):
    return Scenario.model_validate(overlay(load_scenario("current").model_dump(), changes | {"name": name}))


@pytest.fixture(scope="module")
def as_whole_packages(sample_operations, ground, scenarios):
    """660 kHz, with each scenario studied as one package in all three periods, and nothing shared or relabeled."""
    inputs = read_inputs()
    changed = [todays_rules_with("night_only", NIGHT_ONLY), todays_rules_with("daylight_only", DAYLIGHT_ONLY)]
    question = ServiceQuestion([*scenarios, *changed], places_of(inputs))
    return study_all(sample_operations, ground, question, [660], homes=homes_of(inputs))


def power_and_listeners(tables, scenario, period):
    key = ["facility_id", "scenario", "period"]
    return (
        tables["service_losses"]
        .join(tables["service_gains"], key, "left")
        .join(tables["powers_after_gains"].select(*key, "usable_w"), key, "left")
        .filter(scenario=scenario, period=period)
        .select(
            "facility_id",
            allowed_w="usable_w",
            people_gained=pl.col("population_together").fill_null(0),
            people_lost="population_lost_together",
        )
        .sort("facility_id")
    )


def test_the_options_are_those_of_the_notice():
    assert [len(built_in_options(period)) for period in PERIODS] == [8 * 2, 2 * 2, 3 * 4]
    packages = {
        name: [option_of(load_scenario(name), period, base_case()).name for period in PERIODS]
        for name in ("current", "fnprm_2015", "alt_1", "alt_2")
    }
    assert packages == {
        "current": ["current", "current", "current"],
        "fnprm_2015": ["fnprm_2015_with_rollback", "table_change", "alt_1_with_table_change"],
        "alt_1": ["alt_1_with_rollback", "both_changes", "alt_1_with_both_changes"],
        "alt_2": ["alt_2_with_rollback", "both_changes", "alt_2_with_both_changes"],
    }


@pytest.mark.parametrize("scenario", ["current", "fnprm_2015", "alt_1", "alt_2"])
@pytest.mark.parametrize("period", PERIODS)
def test_a_scenario_studied_whole_equals_its_options(as_whole_packages, sample_db, scenario, period):
    query = """SELECT facility_id, allowed_w, people_gained, people_lost
        FROM option_stations JOIN scenario_options USING (period, option)
        WHERE scenario = ? AND period = ? AND case_name = 'base' AND frequency_khz = 660 ORDER BY 1"""
    options = sample_db.sql(query, params=[scenario, period]).pl()
    assert options.height > 10
    assert_frame_equal(options, power_and_listeners(as_whole_packages, scenario, period), check_dtypes=False)


@pytest.mark.parametrize(
    ("name", "changes", "affected"),
    [("night_only", NIGHT_ONLY, {"night"}), ("daylight_only", DAYLIGHT_ONLY, {"day", "critical_hours"})],
)
def test_the_settings_outside_a_periods_key_change_nothing_in_it(as_whole_packages, name, changes, affected):
    for period in PERIODS:
        keys = {
            settings_key(rules, period, base_case())
            for rules in (load_scenario("current"), todays_rules_with(name, changes))
        }
        today, changed = (power_and_listeners(as_whole_packages, each, period) for each in ("current", name))
        assert (len(keys) == 2, not changed.equals(today)) == (period in affected, period in affected), period


def test_every_setting_is_in_some_periods_key():
    today = load_scenario("current")
    keys = " ".join(settings_key(today, period, base_case()) for period in PERIODS)
    sections = [section for section in today.model_dump().values() if isinstance(section, dict)]
    assert [name for section in sections for name in section if name not in keys] == []


@pytest.mark.slow
def test_an_option_has_the_same_results_when_it_is_one_of_the_runs_scenarios(sample_dir, tmp_path):
    """Options that belong to no scenario take a shorter path through the engine."""
    (tmp_path / "mixed.toml").write_text(
        'extends = "current"\n[class_a]\nnight_contour = "groundwave"\nalaska_night_contour = "groundwave"\n'
        "first_adjacent_ratio = 1\n[critical_hours]\ncontour_mv_m = 0.5\n"
    )
    build_run(RunRequest(tmp_path, scenarios=(str(tmp_path / "mixed.toml"), "carl_t_jones")))
    night = "SELECT option FROM scenario_options WHERE scenario = 'mixed' AND period = 'night'"
    assert api.sql(night, tmp_path).item() == "alt_1_without_rollback"
    for table in ("option_stations", "option_totals"):
        query = f"FROM {table} WHERE option NOT LIKE 'scenario%' ORDER BY ALL"
        assert_frame_equal(api.sql(query, tmp_path), api.sql(query, sample_dir), check_exact=True)


def test_adding_a_night_rule_studies_only_the_night(sample_dir, tmp_path, monkeypatch):
    shutil.copytree(sample_dir, tmp_path, dirs_exist_ok=True)
    (tmp_path / "mine.toml").write_text('extends = "alt_2"\n[class_a]\nrss_exclusion_pct = 25\n')
    studied = set()
    study = job.Job.study

    def recording(self, *arguments):
        studied.update(period for period, part in self.plan.parts.items() if part.frequencies_khz)
        return study(self, *arguments)

    monkeypatch.setattr(job.Job, "study", recording)
    extend.add(tmp_path, [str(tmp_path / "mine.toml")])
    assert studied == {"night"}
    options = api.sql("SELECT period, option FROM scenario_options WHERE scenario = 'mine'", tmp_path)
    assert dict(options.rows()) == {
        "night": "scenario_mine",
        "day": "both_changes",
        "critical_hours": "alt_2_with_both_changes",
    }
    day = "SELECT * EXCLUDE (scenario) FROM day_power WHERE scenario = '{}' ORDER BY facility_id"
    assert api.sql(day.format("mine"), tmp_path).equals(api.sql(day.format("alt_2"), sample_dir))


def test_each_change_alone_agrees_with_its_option(national_db):
    query = """SELECT count(*) FILTER ({column} >= 1), (SELECT count(*) FILTER (gains) FROM option_stations
            WHERE period = $period AND option = $option AND case_name = 'base')
        FROM gain_by_change WHERE scenario = 'alt_2' AND period = $period"""
    for column, period, option in (
        ("class_a_gain_w", "night", "alt_2_without_rollback"),
        ("rss_gain_w", "night", "rollback_only"),
        ("class_a_gain_w", "day", "class_a_change"),
        ("day_rules_gain_w", "day", "table_change"),
        ("class_a_gain_w", "critical_hours", "alt_2_with_class_a_change"),
        ("day_rules_gain_w", "critical_hours", "current_with_table_change"),
    ):
        parameters = {"period": period, "option": option}
        by_change, by_option = national_db.execute(query.format(column=column), parameters).fetchone()
        assert by_change == by_option > 0, option
