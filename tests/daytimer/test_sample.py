"""The built-in sample gives a newcomer's first answers, so whatever it prints must match the nation."""

import re
from pathlib import Path

import polars as pl
import pytest

from am_engine import study_night
from daytimer.cli.reports.run import headline
from tests.invented import row_of

NOT_ON_THE_SAMPLE = re.compile(r"people|listeners|million|Daytime power \(|its daytime power|\d \(\d|\*")


@pytest.fixture(scope="module")
def sample_night(sample_operations, ground, scenarios):
    return study_night(sample_operations, ground, scenarios)["night_power"]


@pytest.mark.parametrize(
    ("call_sign", "expected_w"),
    [
        ("WMIC", (1.5, 13.8, 224)),
        ("WESC", (1.3, 19.8, 354)),
        ("WAMO", (0, 2.5, 55)),
        ("WUMY", (2.6, 34.6, 190)),
    ],
)
def test_the_national_limits_of_an_independent_calculation(sample_night, call_sign, expected_w):
    found = [
        row_of(sample_night, call_sign=call_sign, scenario=name) for name in ("current", "alt_1", "alt_2")
    ]
    assert [row["permitted_w"] for row in found] == pytest.approx(expected_w, rel=0.03)


def test_all_21_daytimers_match_the_nation(sample_night, national_operations, ground, scenarios):
    daytimers = sample_night.filter(pl.col("licensed_night_w").is_null())
    national = study_night(national_operations, ground, scenarios, daytimers["frequency_khz"].unique())
    both = daytimers.join(national["night_power"], ["facility_id", "scenario"], suffix="_national")
    assert both.height == 21 * len(scenarios)
    assert both["permitted_w"].to_list() == pytest.approx(both["permitted_w_national"].to_list(), rel=0.005)
    assert both["binding_facility_id"].to_list() == both["binding_facility_id_national"].to_list()


@pytest.fixture
def station(daytimer, sample_dir, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    return lambda *words: daytimer("station", *words, "--data-dir", sample_dir).out


def test_run_prints_only_night_power(sample_run):
    printed = headline(sample_run, 80)
    assert re.search(r"WUMY +2\.56 +35 +190 +0\.761", printed)
    assert not NOT_ON_THE_SAMPLE.search(printed)
    assert len(printed.splitlines()) <= 24


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["WMIC"], "224 W under Alternative 2"),
        (["WUMY", "--full"], "Nighttime limits, most restrictive first"),
        (["WFAN", "--full"], "Protecting WFAN limits the nighttime power of 5 daytimers"),
        (["KTNN"], "cannot give results for KTNN"),
        (["CFFR"], "cannot give results for CFFR"),
    ],
)
def test_station_prints_only_the_daytimers_night_power(station, words, said):
    printed = " ".join(station(*words).split())
    assert said in printed
    assert "not fit for filing" in printed
    assert not NOT_ON_THE_SAMPLE.search(printed)


def test_the_readme_quotes_what_is_printed(sample_run, station):
    printed = f"{headline(sample_run, 80)}\n{station('WUMY')}".splitlines()
    readme = (Path(__file__).parents[2] / "README.md").read_text(encoding="utf-8")
    quoted = "".join(re.findall(r"```text\n(.*?)```", readme, re.DOTALL)).splitlines()
    assert len(quoted) > 5
    assert [line for line in quoted if line not in printed] == []
