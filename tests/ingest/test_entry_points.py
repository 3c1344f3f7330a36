"""Primary Entry Points are matched to the right station after a call sign changes."""

import json
from pathlib import Path

import pytest

from am_study.inputs.loading import read_inputs
from am_study.inputs.people import entry_points_of
from ingest.entry_points import matched_entry_points, missing_entry_point_warnings, station_of
from tests.constructed import saved
from tests.invented import row_of

# The FCC's list of January 2026 has these two call signs on these facilities.
SWAPPED = Path(__file__).parents[1] / "data" / "stations_swapped_calls.csv"
WPLY = {"call_sign": "WPLY", "frequency_khz": 610, "city": "Roanoke", "state": "VA"}


def invented(facility_id, call_sign, city="Roanoke", state="VA", frequency_khz=610, country="US"):
    place = {"city": city, "state": state, "country": country}
    return place | {"facility_id": facility_id, "call_sign": call_sign, "frequency_khz": frequency_khz}


def test_the_table_of_entry_points_follows_a_changed_call_sign():
    assert row_of(entry_points_of(read_inputs([SWAPPED])), call_sign="WPLY")["facility_id"] == 41111


def test_a_users_list_is_matched_by_its_cities(tmp_path):
    listed = json.dumps({"stations": [["WOLD", "Lynchburg", "Virginia", "1390 AM"]]})
    inputs = read_inputs([SWAPPED, saved(tmp_path, {"peps.json": listed})])
    assert entry_points_of(inputs).select("call_sign", "facility_id").rows() == [("WOLD", 59709)]


@pytest.mark.parametrize(
    ("stations", "facility_id"),
    [
        ([invented(41111, "WPLI"), invented(1, "WPLY", "Winchester")], 41111),
        ([invented(1, "WPLY")], 1),
        ([invented(1, "WNEW"), invented(2, "WXVA", "Winchester")], 1),
        ([invented(1, "WPLY", "Columbus", "OH")], None),
        ([invented(59709, "WPLY", frequency_khz=1390)], None),
        ([invented(2, "WXVA", "Winchester")], None),
        ([invented(1, "WONE"), invented(2, "WTWO")], None),
        ([invented(1, "WPLY", country="CA")], None),
    ],
)
def test_an_entry_point_never_takes_another_stations_place(stations, facility_id):
    assert (station_of(WPLY, stations) or {}).get("facility_id") == facility_id


def test_all_of_femas_list_against_the_national_one(national_inputs):
    stations = national_inputs["stations"].to_dicts()
    calls = {row["facility_id"]: row["call_sign"] for row in stations}
    rows = matched_entry_points((), stations)
    am_rows = [row for row in rows if "frequency_khz" in row]
    differing = {row["call_sign"]: calls.get(row["facility_id"]) for row in am_rows}
    assert (len(rows), len(am_rows)) == (73, 61)
    # The FCC's list has no station on WVUV's 648 kHz.
    assert {old: new for old, new in differing.items() if old != new} == {"WPLY": "WPLI", "WVUV": None}
    assert sum(row["station_class"] == "A" for row in rows) == 25  # The FCC's notice gives this count.
    assert list(missing_entry_point_warnings(stations)) == []


def test_an_entry_point_that_a_national_list_lacks_is_reported(national_inputs):
    stations = national_inputs["stations"].filter(national_inputs["stations"]["facility_id"] != 41111)
    (warning,) = missing_entry_point_warnings(stations.to_dicts())
    assert "WPLY (610 kHz, Roanoke, VA) matches no station" in warning
    assert list(missing_entry_point_warnings(stations.filter(frequency_khz=610).to_dicts())) == []
