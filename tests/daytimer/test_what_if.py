import pytest

from am_engine import load_scenario, single_tower, study_night
from daytimer import what_if
from tests.invented import row_of, station
from warehouse.store import rows


def night(tried, scenario="alt_1"):
    return row_of(tried.answers, period="night", scenario=scenario)


def test_with_no_change_it_gives_the_published_answers(sample_dir, sample_db):
    tried = what_if("wumy", sample_dir, night_w=100)
    for period in ("night", "day"):
        published = rows(
            sample_db, f"SELECT scenario, permitted_w FROM {period}_power WHERE call_sign = 'WUMY'"
        )
        assert dict(tried.answers.filter(period=period).select("scenario", "permitted_w").rows()) == {
            row["scenario"]: row["permitted_w"] for row in published
        }
    # The independent calculation allows 34.6 W, which is 4.6 dB short of 100 W.
    assert night(tried)["margin_db"] == pytest.approx(-4.6, abs=0.1)


def test_another_site_frequency_or_antenna(sample_dir, tmp_path):
    before = (sample_dir / "daytimer.duckdb").read_bytes()
    usual_w = night(what_if(33672, sample_dir))["permitted_w"]
    assert night(what_if("WUMY", sample_dir, site=(33.0, -90.0)))["permitted_w"] > 1.3 * usual_w
    assert night(what_if("WUMY", sample_dir, frequency_khz=840))["binding_call_sign"] == "WHAS"
    assert night(what_if("WUMY", sample_dir, antenna=single_tower(90, 150)))["permitted_w"] == pytest.approx(
        4 * usual_w
    )
    (tmp_path / "mine.csv").write_text("facility_id,hours,elec_hgt_deg,rms_theoretical\n33672,D,90,200\n")
    assert night(what_if("WUMY", sample_dir, antenna=tmp_path / "mine.csv"))["permitted_w"] == pytest.approx(
        2.25 * usual_w
    )
    assert (sample_dir / "daytimer.duckdb").read_bytes() == before


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (
            ["WUMY", "--power", 100, "--site", 35, -90],
            "WCCO: Class A contour",
        ),
        (["WUMY", "--site", 35, 90], "west longitudes are negative"),
        (["WUMY", "--frequency", 835], "not an AM channel"),
        (["WUMY", "--power", 0], "above 0"),
        (["WCCO"], "not a US Class B, C or D"),
    ],
)
def test_the_command(daytimer, sample_dir, words, said):
    ended = daytimer("try", *words, "--data-dir", sample_dir)
    assert said in (ended.err if ended.status else ended.out)


def test_the_commenters_proposals(sample_operations, ground):
    names = ("alt_1", "alt_2", "burrow", "carl_t_jones", "hatfield_dawson", "dutreil_lundin_rackley")
    # Screened, the sample leaves WFAN's NIF under 0.5 mV/m, and two of the proposals could not be told apart.
    unscreened = [
        each.model_copy(update={"interferers": each.interferers.model_copy(update={"counted": "all_listed"})})
        for each in map(load_scenario, names)
    ]
    night_power = study_night(sample_operations, ground, unscreened, [660])["night_power"]
    limit_w = {
        name: row_of(night_power, call_sign="WESC", scenario=name)["class_a_limit_w"] for name in names
    }
    assert limit_w["alt_1"] == limit_w["burrow"] < limit_w["carl_t_jones"] < limit_w["alt_2"]
    assert limit_w["alt_2"] == limit_w["hatfield_dawson"] == limit_w["dutreil_lundin_rackley"]


def test_without_interference_carl_t_jones_is_alternative_1(ground):
    operations = [station(1, "A", "night", 50_000), station(2, "B", "night", 50_000, 900)]
    found = study_night(operations, ground, [load_scenario("alt_1"), load_scenario("carl_t_jones")])[
        "night_power"
    ]
    assert found["class_a_limit_w"].n_unique() == 1
