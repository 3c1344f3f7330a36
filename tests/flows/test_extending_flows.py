"""`daytimer.sweep`, and the commands that add to a published run."""

import pytest

import daytimer as api
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from tests.am_study.helpers import GRID, MINE, query, saved


def test_the_sweep_function_makes_a_run_if_there_is_none_and_returns_its_results(
    prefect_url, sample_dir, tmp_path
):
    # The second setting is Alternative 1's own, and the first caps every station at 5 W.
    grid = saved(tmp_path / "caps.toml", 'extends = "alt_1"\n[grid]\npower.night_cap_w = [5, 50000]\n')
    swept = api.sweep(str(grid), tmp_path / "data", frequencies_khz=660, out=tmp_path / "plots")
    assert swept.name == "caps"
    assert swept.results["scenario", "description"].rows() == [
        ("caps_1", "power.night_cap_w = 5"),
        ("caps_2", "power.night_cap_w = 50000"),
    ]
    assert set(swept.plots) == {tmp_path / "plots" / f"sweep-caps.{kind}" for kind in ("png", "svg")}
    assert all(path.stat().st_size > 5_000 for path in swept.plots)
    powers = "SELECT facility_id, permitted_w FROM night_power WHERE frequency_khz = 660 AND scenario = '{}' ORDER BY 1"
    assert query(tmp_path / "data", powers.format("caps_1"))["permitted_w"].max() == 5
    assert query(tmp_path / "data", powers.format("caps_2")).equals(query(sample_dir, powers.format("alt_1")))

    with pytest.raises(api.ScenarioError, match="no case or file 'nearby'"):
        api.sweep(grid, tmp_path / "data", case="nearby")


def test_a_wrong_sweep_file_is_refused_before_any_run_is_made(tmp_path):
    with pytest.raises(api.ScenarioError, match=r"grid\.toml: needs a \[grid\]"):
        api.sweep(saved(tmp_path / "grid.toml", 'extends = "alt_1"'), tmp_path / "data")
    assert not (tmp_path / "data").exists()


def test_the_commands_print_what_they_added(daytimer, tmp_path):
    build_run(RunRequest(tmp_path, frequencies_khz=(660,), scenarios=("alt_2",)))
    mine = saved(tmp_path / "mine.toml", 'title = "Mine"\n' + MINE.format(2))
    assert "Mine" in daytimer("run", "--add", mine, "--data-dir", tmp_path).out
    again = daytimer("run", "--add", mine, "--data-dir", tmp_path)
    assert (again.status, "already has mine" in again.err) == (0, True)

    swept = daytimer(
        "sweep", saved(tmp_path / "grid.toml", GRID), "--case", "all_listed", "--data-dir", tmp_path
    )
    said = " ".join(swept.out.split())
    assert "studied 2 combinations of settings" in said
    assert "one set of assumptions (Every listed interferer)" in said
    assert (tmp_path / "sweep-grid.png").stat().st_size > 10_000
