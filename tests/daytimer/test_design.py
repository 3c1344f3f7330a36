"""Designs and measured conductivities as a user meets them, on the sample. The measurements are invented."""

import shutil
from pathlib import Path

import polars as pl
import pytest
from pypdf import PdfReader

import daytimer as api
from ingest.builtin import SAMPLE
from tests.constructed import saved

COSTS = Path(__file__).parents[2] / "examples/unit_costs_invented.csv"
MEASURED = "Facility ID,Radial (deg),Distance (km),Conductivity (mS/m)\n" + "".join(
    f"33672,{bearing},10,0.5\n33672,{bearing},35,1\n" for bearing in range(0, 360, 20)
)


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(pdf).pages).split())


@pytest.mark.slow
def test_a_design_reads_back_through_try_and_run(daytimer, sample_dir, tmp_path, undrawn):
    array, measured = tmp_path / "array.csv", saved(tmp_path, {"measured.csv": MEASURED}) / "measured.csv"
    printed = daytimer("design", "WUMY", "--scenario", "alt_1", "--out", array, "--data-dir", sample_dir)
    found = api.design("wumy", sample_dir, scenario="alt_1")
    answer = found.answer.row(0, named=True)
    assert array.read_text() == found.towers.write_csv()
    assert "field ratios to drift by 5% and its phases by 3°" in " ".join(printed.out.split())
    # A rough pair picked by hand reaches about 100 W.
    assert answer["designed_w"] > 100 > answer["single_tower_w"] == pytest.approx(35, abs=0.1)

    tried = api.what_if("WUMY", sample_dir, night_w=answer["nominal_w"], antenna=array, scenarios="alt_1")
    assert tried.night_limits["margin_db"].min() >= 0
    assert tried.answers.filter(period="night")["permitted_w"].item() == pytest.approx(answer["designed_w"])

    # The night antenna of a daytimer leaves its day antenna as it is.
    api.run([SAMPLE, array], tmp_path, frequencies_khz=830, scenarios="alt_1")
    where = "WHERE call_sign = 'WUMY' AND scenario = 'alt_1'"
    night = api.sql(
        f"SELECT power_w, population_alone FROM service_gains {where} AND period = 'night'", tmp_path
    )
    assert night.row(0) == (pytest.approx(answer["designed_w"]), answer["population_designed"])
    by_day = [
        api.sql(f"SELECT permitted_w FROM day_power {where}", folder).item()
        for folder in (tmp_path, sample_dir)
    ]
    assert by_day[0] == by_day[1]
    assert "from its planned antenna" in text_of(api.exhibit("WUMY", tmp_path, out=tmp_path / "planned")[0])

    over_poor_ground = api.design("WUMY", sample_dir, conductivity=measured).answer.row(0, named=True)
    assert over_poor_ground["population_designed"] < answer["population_designed"]
    assert "WUMY's groundwave is calculated from its measured conductivity" in over_poor_ground["caveat"]

    text = text_of(api.exhibit("WUMY", sample_dir, out=tmp_path, design=array)[0])
    for part in (
        "a ground system of quarter-wave radials",
        "Horizontal plane pattern",
        "by vertical angle",
        "--design array.csv",
    ):
        assert part in text
    assert f"{found.pattern.filter(azimuth_deg=355, elevation_deg=60)['standard_mv_m'].item():.1f}" in text


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["WFAN"], "not a US Class B or D station"),
        (["WMIC", "--keep-towers"], "no towers to keep"),
        (["WUMY", "--towers", 5], "2 to 4 towers"),
        (["WUMY", "--land", 30], "30 m is 30° at 830 kHz, which is less than the minimum spacing"),
        (["WUMY", "--height", "nan"], "must be from 30 to 225"),
    ],
)
def test_a_brief_that_cannot_be_met_is_refused(daytimer, sample_dir, words, complaint):
    ended = daytimer("design", *words, "--data-dir", sample_dir)
    assert (ended.status, complaint in ended.err) == (1, True)


@pytest.mark.slow
def test_every_daytimer(daytimer, sample_dir, tmp_path):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    ended = daytimer("design", "--daytimers", "--data-dir", tmp_path)
    designs = api.sql("FROM night_designs JOIN night_power USING (facility_id, scenario)", tmp_path)
    assert (
        designs.height
        == api.sql("SELECT count(*) FROM night_power WHERE licensed_night_w IS NULL", tmp_path).item()
        > 30
    )
    assert designs["single_tower_w"].to_list() == pytest.approx(designs["rules_limit_w"].to_list())
    assert designs.filter(pl.col("designed_w") < pl.col("single_tower_w")).is_empty()
    totals = api.sql("daytimers_with_an_array", tmp_path).filter(scenario="alt_1").row(0, named=True)
    assert (
        totals["reach_250_w_with_an_array"]
        == designs.filter(pl.col("designed_w") >= 250, scenario="alt_1").height
    )
    assert totals["people_with_an_array"] > totals["people_with_one_tower"]
    assert "could not all be built" in " ".join(ended.out.split())
    assert totals["class_b_with_one_tower"] == designs.filter("reaches_class_b", scenario="alt_1").height
    assert "$" not in ended.out
    costs = api.costs(COSTS, tmp_path).filter(scenario="alt_1")
    assert costs["people_added"].sum() == totals["people_with_an_array"]
    assert "are invented" in " ".join(daytimer("costs", COSTS, "--data-dir", tmp_path).out.split())
    for row in designs.filter(scenario="alt_1", tower_count=2).iter_rows(named=True):
        parts = zip(
            *(row[name] for name in ("field_ratios", "phases_deg", "spacings_deg", "orientations_deg")),
            strict=True,
        )
        antenna = api.Antenna(
            tuple(api.Tower(90, 0, 0, 0, *each) for each in parts),
            row["rms_theoretical_mv_m"],
            row["nominal_w"],
        )
        tried = api.what_if(
            row["facility_id"], tmp_path, night_w=row["nominal_w"], antenna=antenna, scenarios="alt_1"
        )
        assert tried.answers.filter(period="night")["margin_db"].item() >= 0


@pytest.mark.slow
def test_measured_conductivity_in_a_run_and_a_trial(daytimer, sample_dir, tmp_path, undrawn):
    saved(tmp_path, {"measured.csv": MEASURED, "daytimer.toml": "[conductivity]\nhalf_width_deg = 10\n"})
    api.run([SAMPLE, tmp_path / "measured.csv"], tmp_path, frequencies_khz=830, scenarios="alt_1")
    query = "SELECT permitted_w, caveat FROM day_power WHERE call_sign = 'WUMY' AND scenario = 'alt_1'"
    (measured_w, caveat), (usual_w, _) = api.sql(query, tmp_path).row(0), api.sql(query, sample_dir).row(0)
    assert (measured_w >= usual_w, "measured conductivity" in caveat) == (True, True)
    stretches = api.sql(
        "SELECT DISTINCT from_km, distance_km, half_width_deg FROM measured_conductivity ORDER BY ALL",
        tmp_path,
    )
    assert stretches.rows() == [(0, 10, 10), (10, 35, 10)]
    tried = api.what_if("WUMY", sample_dir, conductivity=tmp_path / "measured.csv", scenarios="alt_1")
    assert tried.answers.filter(period="day")["permitted_w"].item() == measured_w
    assert (
        "are not used, because the site is over 1 km"
        in api.what_if("WUMY", tmp_path, site=(35.2, -90.0)).notes[-1]
    )
    assert "Measured conductivities used" in text_of(api.exhibit("WUMY", tmp_path, out=tmp_path)[0])


@pytest.mark.parametrize(
    ("row", "complaint"),
    [
        ("33672,0,50,2.5", "has no curve in §73.184; the nearest are 2 and 3"),
        ("33672,360,35,2", "already has a conductivity out to 35 km"),
    ],
)
def test_a_doubtful_measurement_is_refused(sample_dir, tmp_path, row, complaint):
    with pytest.raises(api.InputError, match=f"measured.csv, line 38: .*{complaint}"):
        api.what_if(
            "WUMY",
            sample_dir,
            conductivity=saved(tmp_path, {"measured.csv": MEASURED + row}) / "measured.csv",
        )


def test_a_point_among_decimal_commas_is_not_guessed_at(tmp_path):
    table = "facility_id;azimuth_deg;distance_km;conductivity_ms_m\n33672;340;12,5;4\n33672;20;1.200;1,5\n"
    with pytest.raises(api.InputError, match=r"line 3: distance_km '1\.200' could be a decimal or thousands"):
        api.read_inputs([SAMPLE, saved(tmp_path, {"measured.csv": table}) / "measured.csv"])
