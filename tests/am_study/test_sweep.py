import shutil

import pytest

from am_engine import ScenarioError
from am_engine.rules.sweep import load_sweep
from am_study.pipeline import extend
from tests.am_study.same_results import assert_same_results, results
from warehouse.store import open_warehouse, rows


def test_a_sweep_is_added_without_changing_the_run(daytimer, sample_dir, tmp_path):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    (tmp_path / "mine.toml").write_text(
        'extends = "alt_1"\n[grid]\nclass_a.night_contour_mv_m = [0.5, 2, 9]\n"power.night_cap_w" = [5, 50000]\n'
    )
    for _ in range(2):
        assert extend.sweep(tmp_path, tmp_path / "mine.toml") == "mine"
    with open_warehouse(tmp_path) as db:
        found = {row["scenario"]: row for row in rows(db, "FROM sweep_results")}
        assert rows(db, "SELECT max(permitted_w) AS w FROM night_power WHERE scenario = 'mine_5'") == [
            {"w": 5}
        ]
    scores = {name: (row["gain_any_primary"], row["lose_any_primary"]) for name, row in found.items()}
    assert scores["mine_2"] == scores["alt_1"]
    swept = {name: score for name, score in scores.items() if name.startswith("mine")}
    assert len(swept) == 6
    for name, (gain, loss) in swept.items():
        beaten = any(
            other != (gain, loss) and other[0] >= gain and other[1] <= loss for other in swept.values()
        )
        assert found[name]["is_unbeaten"] != beaten
    assert_same_results(
        results(tmp_path, "coalesce(COLUMNS('^(scenario|option|rss_method|caveat)$'), '') NOT LIKE 'mine%'"),
        results(sample_dir),
    )
    assert "mine_" not in daytimer("station", "WMIC", "--data-dir", tmp_path).out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('extends = "alt_1"', "needs a"),
        ("[grid]\nclass_a.contour = [1]", "unknown setting class_a.contour"),
        ("[grid]\nrss.floor_mv_m = 1", "list of values"),
        ("[grid]\nrss.floor_mv_m = [1, -1]", "rss.floor_mv_m = -1"),
        (f"[grid]\nrss.floor_mv_m = {[1] * 30}\nrss.contour_mv_m = {[1] * 30}", "over the limit of 500"),
    ],
    ids=range(5),
)
def test_a_bad_sweep_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(ScenarioError, match=f"mine.toml.*{message}"):
        load_sweep(tmp_path / "mine.toml")
