import re

import pytest

from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from tests.constructed import saved
from tests.invented import HEADER
from warehouse.store import rows


@pytest.fixture
def station(daytimer, small_dir, monkeypatch):
    def show(*words, width=80, data_dir=small_dir):
        monkeypatch.setenv("COLUMNS", str(width))
        ended = daytimer("station", *words, "--data-dir", data_dir)
        assert ended.status == 0
        return ended.out

    return show


def clean_cell(text):
    return " ".join(text.split())


def tables_in(text):
    return len(re.findall(r"^-{10,}$", text, re.MULTILINE))


@pytest.mark.parametrize("name", ["wmic", "WMIC", "Wmic-AM", "59026"])
def test_a_station_by_any_of_its_names(station, name):
    assert station(name).startswith("WMIC, Sandusky, Michigan: 660 kHz, a daytimer with 1,000 W by day")


def test_the_answer_comes_first_and_is_the_warehouses(station, sample_db):
    printed = station("WUMY", width=120)
    answer = clean_cell(printed.split("\n\n")[1])
    assert answer.startswith("WUMY could stay on the air at night with")
    found = rows(sample_db, "SELECT scenario, permitted_w FROM night_power WHERE call_sign = 'WUMY'")
    night_w = {row["scenario"]: row["permitted_w"] for row in found}
    assert f"{night_w['alt_1']:.3g} W under Alternative 1" in answer
    assert re.search("Today's rules +Alternative 1 +Alternative 2 +2015 proposal", printed)
    (line,) = (line for line in printed.splitlines() if line.startswith("Nighttime power"))
    assert list(map(float, line.split()[-4:])) == pytest.approx(
        [night_w[name] for name in ("current", "alt_1", "alt_2", "fnprm_2015")], rel=0.005
    )


@pytest.mark.parametrize("width", [80, 120])
@pytest.mark.parametrize(
    ("call_sign", "said"),
    [
        ("WMIC", "its nighttime power is limited by WFAN (New York, New York)"),
        ("KTNN", "No assumption tested would give it more nighttime power"),
        ("WFAN", "WFAN's skywave now reaches about"),
        ("CFFR", "CFFR has no results, because only US stations are studied"),
    ],
)
def test_each_kind_of_station_has_one_table_and_fits(station, call_sign, said, width):
    shown = station(call_sign, width=width)
    assert said in clean_cell(shown)
    assert tables_in(shown) == 1
    assert max(map(len, shown.splitlines())) <= width
    assert clean_cell(shown).count("not fit for filing") == 1


def test_full_adds_the_calculations(station):
    brief = station("WMIC")
    full = station("WMIC", "--full")
    assert full.startswith(brief.rsplit("\n\n", 1)[0])
    assert "WFAN (New York, New York; 50 kW; 797 km away): skywave at a Class A contour" in full
    for title in (
        "Licensed facilities",
        "Nighttime limits",
        "Critical-hours power limits, modeled as a single tower",
        "Power increase from each part of a proposal",
    ):
        assert title in full
        assert title not in brief


def test_class_c_a_frequency_left_out_and_a_run_with_no_proposal(station, tmp_path):
    lines = [
        HEADER,
        "900001,TESTC,1240,US,KS,Invented,C,1,1,,,38,-98",
        "900002,TESTA,1000,US,KS,Invented,A,50,,,,39,-99",
        "900003,TESTD,660,US,KS,Invented,D,1,,,,37,-97",
        "900004,TESTE,1000,US,GA,Invented,D,1,,,,33,-84",
    ]
    own = saved(tmp_path / "in", {"own.csv": "\n".join(lines) + "\n"})
    build_run(RunRequest(tmp_path, (own,), frequencies_khz=(1000, 1240), scenarios=("current",)))
    class_c, class_a, left_out, daytimer = (
        clean_cell(station(call, "--full", data_dir=tmp_path))
        for call in ("TESTC", "TESTA", "TESTD", "TESTE")
    )
    assert "TESTC operates at night with 1,000 W, the maximum for Class C" in class_c
    assert "has no nighttime operation in the records" in class_a
    assert "TESTD has no results, because 660 kHz was not studied" in left_out
    assert "Today's rules allow TESTE" in daytimer
    assert "would gain" not in class_c + class_a + daytimer


@pytest.mark.parametrize(
    ("call_sign", "said"),
    [
        (
            "KGUM",
            "KGUM keeps its present transmitter. That is not an FCC rule. The rules would allow 50,000 W",
        ),
        ("WTXY", "barred by §73.25(b), because it is on 1540 kHz within 650 miles of the Bahamas"),
        ("WFNO", "limited by §73.25(b), which allows 25 µV/m of skywave on land in the Bahamas"),
    ],
)
def test_a_limit_that_no_station_sets_says_whose_it_is(station, national_dir, shared, call_sign, said):
    assert said in clean_cell(station(call_sign, data_dir=national_dir))
