import daytimer as api
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from ingest.builtin import SAMPLE
from tests.invented import HEADER


def test_the_range_of_a_gain_is_that_of_its_cases(sample_dir):
    cases = api.sql("FROM night_cases WHERE call_sign = 'WMIC' AND scenario = 'alt_2'", sample_dir)
    gain = api.sql("FROM night_gains WHERE call_sign = 'WMIC' AND scenario = 'alt_2'", sample_dir).row(
        0, named=True
    )
    assert cases.height == 8
    assert gain["lowest_w"] == cases["permitted_w"].min() < gain["proposed_w"] < gain["highest_w"]
    assert gain["highest_w"] == cases.filter(case_name=gain["highest_case"])["permitted_w"].item()
    assert gain["gains_in_every_case"]
    nation = "SELECT scenario, gain_any_primary, lose_any_primary, lose_any_secondary FROM"
    assert api.sql(f"{nation} service_cases WHERE case_name = 'base' ORDER BY 1", sample_dir).equals(
        api.sql(f"{nation} net_service WHERE level = 'nation' ORDER BY 1", sample_dir)
    )
    assert "notifications' statuses" in api.sql("SELECT caveat FROM runs", sample_dir).item()


def test_a_users_case_and_a_notifications_status(tmp_path):
    (tmp_path / "tiny.toml").write_text("[power]\nnight_cap_w = 1.5\n")
    (tmp_path / "invented.csv").write_text(
        f"{HEADER},notification_status\n9000001,TEST,660,MX,TA,Invented,B,50,50,,,25.8,-97.6,Objected to\n"
    )
    sources = (SAMPLE, tmp_path / "invented.csv")
    build_run(RunRequest(tmp_path, sources, (660,), cases=(str(tmp_path / "tiny.toml"),)))
    query = (
        "SELECT lowest_w, lowest_case, gains, gains_in_every_case FROM night_gains WHERE call_sign = 'WMIC'"
    )
    assert api.sql(f"{query} AND scenario = 'alt_1'", tmp_path).row(0) == (1.5, "tiny", True, False)
    assert api.sql("FROM service_cases WHERE case_name = 'tiny'", tmp_path).height == 4
    query = "SELECT DISTINCT left_out_reason FROM rss_contributions WHERE interferer_call_sign = 'TEST'"
    assert api.sql(query, tmp_path).item() == "objected"
    run = api.sql("FROM runs", tmp_path).row(0, named=True)
    assert "--case tiny.toml" in run["command"]
    assert "notifications' statuses" not in run["caveat"]
