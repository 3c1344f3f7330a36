import shutil

import pytest

from am_engine import ScenarioError
from am_engine.rules.sweep import load_sweep
from ingest.builtin import SAMPLE
from tests.flows.same_results import assert_same_results, results
from warehouse.store import open_warehouse, rows


@pytest.mark.slow
def test_a_sweep_stands_beside_the_run(daytimer, sample_dir, tmp_path):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    (tmp_path / "mine.toml").write_text(
        'extends = "alt_1"\n[grid]\nclass_a.night_contour_mv_m = [0.5, 2, 9]\n"power.night_cap_w" = [5, 50000]\n'
    )
    for _ in range(2):
        ended = daytimer("sweep", tmp_path / "mine.toml", "--data-dir", tmp_path)
    assert "Of 6 settings" in ended.out
    assert (tmp_path / "sweep-mine.png").stat().st_size > 10_000
    with open_warehouse(tmp_path) as db:
        found = {row["scenario"]: row for row in rows(db, "FROM sweep_results")}
        assert rows(db, "SELECT max(permitted_w) AS w FROM night_power WHERE scenario = 'mine_5'") == [
            {"w": 5}
        ]
    scores = {name: (row["gain_any_primary"], row["lose_any_primary"]) for name, row in found.items()}
    assert scores["mine_2"] == scores["alt_1"]
    swept = {name: score for name, score in scores.items() if name.startswith("mine")}
    for name, (gain, loss) in swept.items():
        beaten = any(
            other != (gain, loss) and other[0] >= gain and other[1] <= loss for other in swept.values()
        )
        assert found[name]["is_unbeaten"] != beaten
    assert_same_results(
        results(tmp_path, "coalesce(COLUMNS('^(scenario|rss_method|caveat)$'), '') NOT LIKE 'mine%'"),
        results(sample_dir),
    )
    assert "mine_" not in daytimer("station", "WMIC", "--data-dir", tmp_path).out


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ('extends = "alt_1"', "needs a"),
        ("[grid]\nclass_a.contour = [1]", "unknown setting class_a.contour"),
        ("[grid]\nrss.floor_mv_m = 1", "list of values"),
        ("[grid]\nrss.floor_mv_m = [1, -1]", "rss.floor_mv_m = -1"),
        (f"[grid]\nrss.floor_mv_m = {[1] * 30}\nrss.contour_mv_m = {[1] * 30}", "over the limit of 500"),
    ],
    ids=range(5),
)
def test_a_bad_sweep_is_refused_by_name(tmp_path, text, complaint):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(ScenarioError, match=f"mine.toml.*{complaint}"):
        load_sweep(tmp_path / "mine.toml")


@pytest.mark.slow
def test_only_changed_channels_are_studied_and_the_results_are_a_full_runs(daytimer, sample_dir, tmp_path):
    shutil.copytree(sample_dir / "cache", tmp_path / "cache")
    (tmp_path / "moved.csv").write_text(
        SAMPLE.read_text(encoding="utf-8").replace("D,3,,,,35.1170", "D,9,,,,35.6170"), encoding="utf-8"
    )
    assert (
        "Studied 2 of 5 channels"
        in daytimer("run", "--source", tmp_path / "moved.csv", "--data-dir", tmp_path).err
    )
    reused = results(tmp_path)
    assert "neighbours may be missing" in reused["day_power"]["caveat"][0]
    assert (
        "channels;"
        not in daytimer("run", "--source", tmp_path / "moved.csv", "--data-dir", tmp_path, "--force").err
    )
    assert_same_results(reused, results(tmp_path))


@pytest.mark.slow
def test_a_narrowed_run_equals_the_full_one_on_its_channels(daytimer, sample_dir, tmp_path):
    daytimer("run", "--frequency", 830, "--data-dir", tmp_path)
    whole, narrowed = results(sample_dir), results(tmp_path)
    # These are of noise alone, and so the same whichever stations are studied.
    of_noise = {name: narrowed.pop(name) for name in ("listenable_levels", "listenable_shares")}
    assert_same_results(of_noise, {name: whole[name] for name in of_noise})
    by_channel = {name: frame for name, frame in narrowed.items() if "frequency_khz" in frame.columns}
    assert_same_results(by_channel, {name: whole[name].filter(frequency_khz=830) for name in by_channel})
