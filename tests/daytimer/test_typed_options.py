"""What is typed after `try`, and what `sql` gives other programs."""

import json

import pytest

from ingest.builtin import SAMPLE
from tests.constructed import saved
from tests.exhibits.reading import pages_of
from tests.invented import HEADER


@pytest.fixture
def ask(daytimer, sample_dir):
    def ask(*words, data_dir=sample_dir):
        ended = daytimer(*words, "--data-dir", data_dir)
        ended.out, ended.err = (" ".join(text.split()) for text in (ended.out, ended.err))
        return ended

    return ask


def test_a_site_at_sea_is_refused_and_a_move_is_told(ask):
    refused = ask("try", "WUMY", "--site", "34.9", "-9.01")
    assert (refused.status, "km from the US" in refused.err) == (1, True)
    assert "as licensed, moved 0 km" in ask("try", "WMIC", "--scenario", "alt_1").out
    # A minute of latitude is a nautical mile, 1.85 km.
    moved = ask("try", "WMIC", "--scenario", "alt_1", "--site", "43-24-34.08N", "-82.8349")
    assert "The site is 43.40947, -82.83490: 1.85 km from the licensed one, on a bearing of 0°." in moved.out


def test_a_power_takes_units(ask):
    bare, watts, kilowatts, small = (
        ask("try", "WUMY", "--scenario", "alt_1", "--power", typed)
        for typed in ("250", "250W", "0.25 kW", "0.25")
    )
    assert bare == watts == kilowatts != small
    assert small.err == "note: --power 0.25 is in watts. For kilowatts, write 0.25kW."
    assert "give a power such as 250, 250W" in ask("try", "WUMY", "--power", "5 volts").err


@pytest.mark.slow
def test_a_class_c_night_power_and_a_removal_are_disclosed(ask, tmp_path, undrawn):
    tables = {
        "invented.csv": f"{HEADER}\n7,TESTC,1240,US,KS,Invented,C,1,1,,,38.5,-98.5\n",
        "out.csv": "facility_id,remove,reason\n101044,yes,#strong[silent] since 2020\n",
    }
    sources = ["--source", SAMPLE, "--source", saved(tmp_path / "mine", tables)]
    assert ask("run", *sources, "--frequency", 1240, "--scenario", "alt_1", data_dir=tmp_path).status == 0
    assert (
        "The night power of 500 W was not tried" in ask("try", "TESTC", "--power", 500, data_dir=tmp_path).out
    )
    assert ask("exhibit", "TESTC", "--out", tmp_path / "out", data_dir=tmp_path).status == 0
    text = " ".join(pages_of(tmp_path / "out" / "TESTC.pdf"))
    limitations, _, appendixes = text.rpartition("Assumptions and limitations")[2].partition("Appendix")
    assert "The user removed XEDTL from the study" in limitations
    assert "#strong[silent] since 2020" in appendixes


def test_geojson_is_valid_with_numbers_as_numbers(ask):
    query = """SELECT 'POINT (1 2)' AS geometry, 'nan'::DOUBLE AS a, 1.5 AS b, [2.5, 'inf'::DOUBLE] AS c, {'d': 0.5} AS e
        UNION ALL BY NAME SELECT NULL AS geometry"""
    first, second = json.loads(ask("sql", query, "--format", "geojson").out, parse_constant=pytest.fail)[
        "features"
    ]
    assert first["properties"] == {"a": None, "b": 1.5, "c": [2.5, None], "e": {"d": 0.5}}
    assert (first["geometry"]["coordinates"], second["geometry"]) == ([1, 2], None)
