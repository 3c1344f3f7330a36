"""An assumption gives the same answer whether it is set in a scenario or in a case, and never counts as a gain."""

import pytest

from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from daytimer import sql
from ingest.builtin import SAMPLE

SCENARIOS = {
    "nothing": "extends = 'current'",
    "only_an_assumption": '[interferers]\ncounted = "all_listed"\nmerge_within_km = 0',
    "neighbors_only": 'extends = "alt_2"\n[interferers]\ncounted = "neighbours"',
    "patterns": 'extends = "alt_2"\n[interferers]\ncounts_unknown_patterns = true',
}
FIGURES = {
    "night_case_gains": "facility_id, current_w, proposed_w, gains",
    "audience_cases": "facility_id, service, population_before, population_together, population_lost",
    "service_cases": "gain_any_primary, lose_any_primary, lose_any_secondary",
}


def studied(folder, source, frequencies_khz):
    for name, text in SCENARIOS.items():
        (folder / f"{name}.toml").write_text(text)
    scenarios = ("alt_2", *(str(folder / f"{name}.toml") for name in SCENARIOS))
    build_run(RunRequest(folder, (source,), frequencies_khz, scenarios))
    return folder


@pytest.fixture(scope="module")
def on_sample(tmp_path_factory):
    return studied(tmp_path_factory.mktemp("assumptions"), SAMPLE, (660, 830))


def check(data_dir):
    def figures(table, scenario, case):
        query = f"SELECT {FIGURES[table]} FROM {table} WHERE scenario = ? AND case_name = ? ORDER BY ALL"
        return sql(query, data_dir, parameters=[scenario, case]).rows()

    for table in FIGURES:
        assert figures(table, "neighbors_only", "base") == figures(table, "alt_2", "neighbours"), table
        assert figures(table, "patterns", "base") == figures(table, "alt_2", "patterns_counted"), table
        assert figures(table, "patterns", "base") != figures(table, "alt_2", "base"), table
    for table, figure in {
        "night_case_gains": "gain_w",
        "night_gains": "gain_w",
        "power_gains": "gain_w",
        "service_cases": "gain_any_primary + lose_any_primary + lose_any_secondary",
    }.items():
        query = f"SELECT max(abs({figure})) FROM {table} WHERE scenario IN ('nothing', 'only_an_assumption')"
        assert sql(query, data_dir).item() == 0, table


def test_on_the_sample(on_sample):
    check(on_sample)


@pytest.mark.slow
def test_on_regional_channels_and_wlws(shared, tmp_path):
    check(studied(tmp_path, shared / "national", (700, 1330, 1360)))
    lost = """SELECT population_before - population_after FROM class_a_impact WHERE call_sign = 'WLW'
        AND scenario = 'neighbors_only' AND service = 'primary' AND period = 'night' AND exclusion_pct = 50"""
    assert sql(lost, tmp_path).item() == pytest.approx(912_624, rel=0.01)
