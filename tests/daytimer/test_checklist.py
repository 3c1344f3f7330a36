"""What `try` and `design` say about an application, and the limits that apply to a user's own antenna or power."""

import re
import shutil

import duckdb
import pytest

import daytimer as api
from tests.exhibits.reading import in_order
from tests.invented import changed, row_of


def opening(ended):
    return " ".join(re.split("\n(?:Nighttime|Daytime) power", ended.out)[0].split())


def night_answer(*arguments, **options):
    return row_of(api.what_if(*arguments, **options).answers, period="night")


def test_the_expanded_band_is_refused_without_an_allotment(daytimer, sample_dir):
    said = opening(daytimer("try", "WUMY", "--frequency", 1660, "--data-dir", sample_dir))
    assert in_order(said, "could not be granted: it fails §73.30", "major change")
    assert "WUMY could run" not in said
    assert set(api.what_if("WUMY", sample_dir, frequency_khz=1660).answers["permitted_w"]) == {0}


def test_a_frequency_with_no_day_power_fails(daytimer, national_dir):
    # WMFS is 12 km away on 680 kHz, so the two 25 mV/m contours overlap.
    ended = daytimer("try", "WUMY", "--frequency", 700, "--data-dir", national_dir)
    assert in_order(opening(ended), "could not be granted", "§73.37(a)", "could not run even 1 W by day")
    assert "contour of WMFS (680 kHz) at any power" in " ".join(ended.out.split())


def test_the_sample_cannot_clear_a_channel_that_it_lacks(daytimer, sample_dir):
    said = opening(daytimer("try", "WUMY", "--frequency", 1300, "--data-dir", sample_dir))
    assert in_order(said, "cannot tell whether", "considering only the limits")
    assert "passes" not in said


def test_a_day_power_is_checked_by_day(national_dir):
    # An independent count has about 4,900 people in WLKF's 1 V/m contour at 50 kW, where 1,900 are allowed.
    lines = api.what_if("WLKF", national_dir, day_w=50_000, scenarios="alt_1", checklist=True).checklist
    blanketing = row_of(lines, check_name="blanketing")
    assert (blanketing["period"], blanketing["verdict"], blanketing["day_power_w"]) == ("day", "fail", 50_000)
    people = re.search(r"covers ([\d,]+) people", blanketing["finding"])[1]
    assert int(people.replace(",", "")) == pytest.approx(4900, rel=0.2)
    assert "night" not in set(lines["period"])


def test_the_opening_offers_only_scenarios_whose_checklists_pass(daytimer, national_dir):
    # WUMY already overlaps WQZQ under today's table, so only the proposals allow more day power.
    words = "try", "WUMY", "--power", 2, "--day-power", "10kW", "--data-dir", national_dir
    said = opening(daytimer(*words, "--scenario", "current", "--scenario", "alt_1"))
    assert "could run 2 W at night under Alternative 1, but not under today's rules" in said
    assert "WUMY passes all" in said


def test_a_scenario_is_found_by_the_name_that_the_run_holds(daytimer, sample_dir, tmp_path):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    with duckdb.connect(tmp_path / "daytimer.duckdb") as connection:
        for old, new, is_swept in (("alt_1", "mine", False), ("alt_2", "swept_1", True)):
            connection.execute(
                """UPDATE scenarios SET scenario = $new, title = $new, is_swept = $is_swept,
                settings = replace(settings, '"' || $old || '"', '"' || $new || '"') WHERE scenario = $old""",
                {"old": old, "new": new, "is_swept": is_swept},
            )
    # An independent calculation allows 34.6 W under Alternative 1, and 190 W under Alternative 2.
    tried = daytimer("try", "WUMY", "--scenario", "mine", "--data-dir", tmp_path)
    assert opening(tried).startswith("WUMY could run 35 W at night under mine")
    assert daytimer("try", "WUMY", "--scenario", "swept_1", "--data-dir", tmp_path).status == 0
    assert night_answer("WUMY", tmp_path, scenarios="swept_1")["permitted_w"] == pytest.approx(190, rel=0.1)
    assert api.design("WUMY", tmp_path, scenario="mine").answer["scenario"].item() == "mine"


def test_a_design_under_a_scenario_file_names_that_file_in_its_commands(daytimer, sample_dir, tmp_path):
    (rules := tmp_path / "ours.toml").write_text('extends = "alt_1"\n', encoding="utf-8")
    ended = daytimer(
        "design", "WUMY", "--scenario", rules, "--out", tmp_path / "a.csv", "--data-dir", sample_dir
    )
    assert ended.out.count("ours.toml") == 2


def test_a_design_is_not_held_to_the_licensed_power(sample_dir, tmp_path):
    # WMIC is licensed for 1 kW.
    found = api.design("WMIC", sample_dir, scenario="alt_2", out=tmp_path / "array.csv")
    assert found.permitted_w > 2000
    assert "fail" not in set(found.checklist["verdict"])
    tried = night_answer("WMIC", sample_dir, antenna=tmp_path / "array.csv", scenarios="alt_2")
    assert tried["permitted_w"] == pytest.approx(found.permitted_w)
    assert tried["binding_call_sign"] is not None

    capped = changed("alt_2", "power", night_cap_w=1500.0)
    assert api.design("WMIC", sample_dir, scenario=capped, objective="power").permitted_w == 1500
    assert (
        night_answer("WMIC", sample_dir, antenna=tmp_path / "array.csv", scenarios=capped)["permitted_w"]
        == 1500
    )


def test_wmics_array_for_1_kw_may_run_what_the_rules_allow(national_dir):
    # A separate review found that the rules allow this array, which was designed for 1 kW, to run 2,832 W.
    second = api.Tower(90, field_ratio=0.884, phase_deg=13.3, spacing_deg=252.4, orientation_deg=63.8)
    array = api.Antenna((api.Tower(90), second), rms_mv_m=307.1, power_w=1000)
    tried = night_answer("WMIC", national_dir, antenna=array, scenarios="alt_2")
    assert tried["permitted_w"] == pytest.approx(2832, rel=0.02)
    assert api.design("WMIC", national_dir, scenario="alt_2").permitted_w >= tried["permitted_w"]


def test_a_power_above_the_license_is_judged_by_the_rules(sample_dir, sample_db):
    query = """SELECT facility_id, scenario, permitted_w, rules_limit_w FROM night_power
        WHERE binding_rule = 'assumed_cap' ORDER BY ALL LIMIT 1"""
    facility_id, scenario, licensed_w, rules_w = sample_db.sql(query).fetchall()[0]
    as_published = night_answer(facility_id, sample_dir, scenarios=scenario)
    assert (as_published["permitted_w"], as_published["rules_limit_w"]) == (licensed_w, rules_w)
    higher = night_answer(facility_id, sample_dir, night_w=licensed_w + 1, scenarios=scenario)
    assert higher["permitted_w"] == rules_w > licensed_w
    assert higher["binding_rule"] != "assumed_cap"


def test_a_limit_is_never_rounded_up_to_the_power_that_exceeds_it(daytimer, sample_dir):
    """WMIC's limit is just under 224 W."""
    words = ("try", "WMIC", "--power", 224, "--scenario", "alt_2", "--data-dir", sample_dir)
    said = " ".join(daytimer(*words).out.split())
    assert "could not run 224 W at night. The highest power allowed is 223.9 W" in said
    assert "WFAN, which allows 223.9 W" in said


def test_the_region_2_agreement_cannot_clear_a_station_in_guam(national_dir):
    lines = api.what_if(
        "KGUM", national_dir, night_w=20_000, day_w=20_000, scenarios="alt_1", checklist=True
    ).checklist
    for name in ("foreign", "foreign_overlap"):
        line = row_of(lines, check_name=name)
        assert (line["verdict"], "Region 3" in line["finding"]) == ("not studied", True)


def test_try_says_which_assumption_lowers_the_limit(daytimer, sample_dir, sample_db):
    query = "SELECT min(permitted_w) FROM night_cases WHERE call_sign = 'WUMY' AND scenario = 'alt_2'"
    ((lowest_w,),) = sample_db.sql(query).fetchall()
    said = opening(daytimer("try", "WUMY", "--power", 150, "--data-dir", sample_dir))
    assert f"limit would be {lowest_w:.3g} W if no foreign station counts as an interferer" in said
    said = opening(daytimer("try", "WUMY", "--power", 50, "--data-dir", sample_dir))
    assert "50 W is allowed at night under every assumption tested" in said
