"""A primary case other than `base`, scenarios added to a finished run, and what a new run keeps from the last one."""

import shutil
from dataclasses import replace

import pytest
from polars.testing import assert_frame_equal

import daytimer as api
from am_engine import Brief
from am_study.pipeline import extend
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from ingest.builtin import SAMPLE
from tests.am_study.same_results import results
from tests.exhibits.reading import pages_of

MINE = 'title = "Mine"\nextends = "alt_2"\n[class_a]\nrss_exclusion_pct = 25\n'


def domestic_request(data_dir, *more_scenarios):
    return RunRequest(data_dir, (), (660,), ("alt_2", *map(str, more_scenarios)), cases=("domestic",))


@pytest.fixture(scope="module")
def domestic_dir(tmp_path_factory):
    """The sample's 660 kHz, with `domestic` as the primary case, and with designs."""
    data_dir = tmp_path_factory.mktemp("domestic_dir")
    build_run(domestic_request(data_dir))
    extend.design_daytimers(data_dir, Brief())
    return data_dir


@pytest.fixture
def copy(domestic_dir, tmp_path):
    shutil.copy(domestic_dir / "daytimer.duckdb", tmp_path)
    (tmp_path / "mine.toml").write_text(MINE)
    return tmp_path


def test_the_primary_case_has_the_detail_tables(domestic_dir, sample_dir):
    powers = """SELECT facility_id, scenario, permitted_w, binding_call_sign FROM {}
        WHERE frequency_khz = 660 AND scenario IN ('current', 'alt_2') {} ORDER BY ALL"""
    in_that_case = api.sql(powers.format("night_cases", "AND case_name = 'domestic'"), sample_dir)
    assert api.sql(powers.format("night_power", ""), domestic_dir).equals(in_that_case)
    assert not api.sql(powers.format("night_power", ""), sample_dir).equals(in_that_case)
    for table in ("night_cases", "audience_cases", "eas_cases"):
        query = f"SELECT * EXCLUDE (caveat) FROM {table} WHERE frequency_khz = 660 AND scenario = 'alt_2' ORDER BY ALL"
        assert api.sql(query, domestic_dir).equals(api.sql(query, sample_dir)), table
    lost = "FROM {} WHERE call_sign = 'WFAN' AND scenario = 'alt_2' AND service = 'secondary'"
    mapped = api.sql(
        "SELECT sum(population_before - population_after) " + lost.format("class_a_cells"), domestic_dir
    ).item()
    attributed = api.sql(
        "SELECT sum(population_lost) " + lost.format("service_blame") + " AND case_name = 'domestic'",
        sample_dir,
    )
    assert mapped == attributed.item() > 0


def test_every_report_names_the_primary_case(daytimer, domestic_dir, sample_dir, tmp_path, undrawn):
    said = 'the figures are for the case "US interferers only"'
    for words in (("station", "WMIC"), ("station", "WFAN"), ("design", "WMIC")):
        out = " ".join(daytimer(*words, "--data-dir", domestic_dir).out.split())
        assert said in out
        assert "base case" not in out
    assert said in daytimer("sql", "FROM night_power LIMIT 1", "--data-dir", domestic_dir).err
    assert 'in the case "US interferers only"' in daytimer("try", "WMIC", "--data-dir", domestic_dir).out
    in_base_case = daytimer("station", "WMIC", "--data-dir", sample_dir).out
    assert "for the case" not in " ".join(in_base_case.split())
    assert daytimer("exhibit", "WFAN", "--out", tmp_path, "--data-dir", domestic_dir).status == 0
    text = " ".join(pages_of(tmp_path / "WFAN.pdf"))
    assert said in text
    assert "--case domestic" in text
    assert (tmp_path / "WFAN-skywave-loss.png").exists()


def test_what_if_and_a_sweep_take_a_case(copy):
    query = "SELECT permitted_w FROM night_cases WHERE call_sign = 'WMIC' AND scenario = 'alt_2' AND case_name = '{}'"
    for given, case in ((None, "domestic"), ("base", "base"), ("all_listed", "all_listed")):
        tried = api.what_if("WMIC", copy, scenarios="alt_2", case=given)
        assert tried.case_name == case
        assert (
            tried.answers.filter(period="night")["permitted_w"].item()
            == api.sql(query.format(case), copy).item()
        )
    with pytest.raises(api.ScenarioError, match="no case or file 'nearby'"):
        api.what_if("WMIC", copy, case="nearby")
    (copy / "grid.toml").write_text('extends = "alt_2"\n[grid]\npower.night_cap_w = [50000]\n')
    extend.sweep(copy, copy / "grid.toml", "all_listed")
    gains = "SELECT facility_id, current_w, proposed_w FROM {} ORDER BY 1"
    assert api.sql(gains.format("night_gains WHERE scenario = 'grid_1'"), copy).equals(
        api.sql(gains.format("night_case_gains WHERE scenario = 'alt_2' AND case_name = 'all_listed'"), copy)
    )
    people = "SELECT gain_any_primary, lose_any_secondary FROM {}"
    assert api.sql(people.format("sweep_results WHERE scenario = 'grid_1'"), copy).equals(
        api.sql(people.format("service_cases WHERE scenario = 'alt_2' AND case_name = 'all_listed'"), copy)
    )


@pytest.mark.slow
def test_an_added_scenario_matches_a_full_run(copy, tmp_path_factory, capsys):
    designs = api.sql("FROM night_designs", copy)
    assert extend.add(copy, [str(copy / "mine.toml")]).published
    assert api.sql("FROM night_designs", copy).equals(designs)
    command = api.sql("SELECT arg_max(command, run_id) FROM runs", copy).item()
    assert command == "daytimer run --frequency 660 --scenario alt_2 --scenario mine.toml --case domestic"
    full_dir = tmp_path_factory.mktemp("whole")
    build_run(domestic_request(full_dir, copy / "mine.toml"))
    at_once = results(full_dir)
    for name, frame in results(copy).items():
        assert_frame_equal(frame, at_once[name], check_exact=True, check_row_order=False)

    assert not extend.add(copy, [str(copy / "mine.toml")]).published
    assert "already has mine" in capsys.readouterr().err
    assert api.sql("SELECT max(run_id) FROM runs", copy).item() == 2
    narrower = RunRequest(copy, (), (830,), ("alt_2",), cases=("base",))
    with pytest.raises(api.WarehouseError, match="the scenario mine"):
        build_run(narrower)
    build_run(replace(narrower, replace=True))
    stderr = capsys.readouterr().err
    assert "this run drops the scenario mine and" in stderr
    assert "changes from domestic to base" in stderr


def test_designs_are_kept_if_their_limits_are_unchanged(copy, capsys):
    designs, text = api.sql("FROM night_designs", copy), SAMPLE.read_text(encoding="utf-8")
    build_run(domestic_request(copy, "alt_1"))
    assert "cannot be kept" not in capsys.readouterr().err
    assert api.sql("FROM night_designs", copy).equals(designs)
    assert api.sql("SELECT DISTINCT scenario FROM missing_designs", copy).item() == "alt_1"

    # Invented: WMIC's day power, which caps its night power, is doubled. No other station's limits move.
    header = text.splitlines()[0].split(",")
    row = next(line for line in text.splitlines() if ",WMIC," in line).split(",")
    row[header.index("day_kw")] = "2"
    (copy / "wmic.csv").write_text(f"{','.join(header)}\n{','.join(row)}\n")
    build_run(replace(domestic_request(copy), sources=(SAMPLE, copy / "wmic.csv")))
    assert f"2 of {designs.height} designs cannot be kept" in capsys.readouterr().err
    assert api.sql("SELECT DISTINCT call_sign FROM missing_designs", copy).item() == "WMIC"
