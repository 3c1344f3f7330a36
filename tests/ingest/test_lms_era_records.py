"""The forms that the FCC's records have taken since LMS. The files are constructed around WFLF's real array."""

import re

import pytest

from am_study.inputs.loading import read_inputs
from ingest.download.page_check import check_page, records_text
from ingest.download.remotes import REMOTES
from tests.constructed import WFLF, am_query_text, cdbs_tables, lms_tables, saved
from tests.constructed_pages import station_page
from tests.ingest.test_station_page import ABROAD, WFLF_PAGE
from tests.invented import HEADER, row_of

TOP_LOADS_DEG = [float(tower["topload_b"]) for tower in WFLF["towers"]]
LISTS = {
    "AM Query": lambda operations: {"amq.txt": am_query_text(operations)},
    "CDBS": cdbs_tables,
    "LMS": lms_tables,
}


def read(tmp_path, files):
    return read_inputs([saved(tmp_path, files)])


def towers_from(tmp_path, page, listed_file_number="BL-20200101AAA"):
    listed = am_query_text([WFLF]).replace("BL-20200101AAA", listed_file_number)
    return read(tmp_path, {"amq.txt": listed, "page.html": station_page([WFLF_PAGE | page], 2016)})[
        "towers"
    ].height


@pytest.mark.parametrize("status", ["", "Licensed", "LICEN", "DA"])
def test_a_page_needs_no_status_word_when_its_file_number_matches(tmp_path, status):
    assert towers_from(tmp_path, {"status": status}) == 6
    operations = read_inputs([tmp_path / "amq.txt"])["operations"].to_dicts()
    check_page(WFLF["facility_id"], records_text((tmp_path / "page.html").read_bytes()), operations)


@pytest.mark.parametrize(
    ("on_page", "in_list", "towers"),
    [
        ("BL -20200101AAA", "BL-20200101AAA", 6),
        ("BMML-0000212345", "0000212345", 6),
        ("BP-20200101AAA", "BL-20200101AAA", 0),
        ("0000212346", "0000212345", 0),
        ("BP-20240101AAA", "-", 0),
        ("-", "-", 6),
    ],
)
def test_without_a_status_word_the_file_number_decides(tmp_path, on_page, in_list, towers):
    assert towers_from(tmp_path, {"status": "", "page_file_number": on_page}, in_list) == towers


def with_named_types(lms_towers):
    return lms_towers.replace("|0|0|^|", "|0|NON|^|").replace("|0|1|^|", "|0|TOP|^|")


def test_lms_names_its_tower_types(tmp_path):
    tables = lms_tables([WFLF])
    tables["app_am_tower.dat"] = named = with_named_types(tables["app_am_tower.dat"])
    inputs = read(tmp_path, tables)
    assert (named.count("NON"), named.count("TOP")) == (4, 2)
    assert inputs["towers"]["top_load_deg"].to_list() == TOP_LOADS_DEG
    assert inputs["antennas"]["antenna_status"].item() == "passed"


def test_a_sectionalized_tower_without_its_heights_is_an_estimate(tmp_path):
    tables = lms_tables([WFLF])
    tables["app_am_tower.dat"] = with_named_types(tables["app_am_tower.dat"]).replace("TOP", "SEC")
    assert read(tmp_path, tables)["antennas"]["antenna_status"].item() == "estimate"


def test_a_page_may_name_its_tower_types(tmp_path):
    page = station_page([WFLF_PAGE]).replace("\x00", "NON").replace("\x01", "TOP")
    inputs = read(tmp_path, {"amq.txt": am_query_text([WFLF]), "page.html": page})
    assert "NON" in page
    assert inputs["towers"]["top_load_deg"].to_list() == TOP_LOADS_DEG


def test_a_users_table_may_name_a_sectionalized_tower(tmp_path):
    table = "facility_id,hours,elec_hgt_deg,top_loaded_switch,A,B,C,D\n51970,N,0,SEC,120,20,220,15\n"
    towers = read(tmp_path, {"amq.txt": am_query_text([WFLF]), "own.csv": table})["towers"]
    heights = towers.select("height_deg", "top_load_deg", "sectional_height_deg", "sectional_top_load_deg")
    assert heights.rows() == [(120, 20, 220, 15)]


@pytest.mark.parametrize("source", LISTS)
def test_the_country_me_is_mexico(tmp_path, source):
    mexican = ABROAD | {"country": "ME", "state": "MI", "latitude": 17.97, "longitude": -102.19}
    assert (
        row_of(read(tmp_path, LISTS[source]([WFLF, mexican]))["stations"], facility_id=9)["country"] == "MX"
    )


def test_the_country_me_is_mexico_in_a_station_table(tmp_path):
    """The row is from the FCC's foreign list of August 2026."""
    table = f"{HEADER}\n204570,XECSCY,920,ME,MI,CIUDAD LAZARO,B,5.0,2.5,,,17.97,-102.186944\n"
    stations = read(tmp_path, {"amq.txt": am_query_text([WFLF]), "foreign.csv": table})["stations"]
    assert row_of(stations, facility_id=204570)["country"] == "MX"


@pytest.mark.parametrize("source", LISTS)
def test_a_deleted_call_sign_is_left_out_although_it_is_licensed(tmp_path, source):
    calls = ("DKSTA", "DDWXY", "DKSTA-AM", "DWSTA1")
    deleted = [WFLF | {"facility_id": 100 + k, "call_sign": call} for k, call in enumerate(calls)]
    inputs = read(tmp_path, LISTS[source]([WFLF, ABROAD | {"call_sign": "DWAB"}, *deleted]))
    assert sorted(inputs["stations"]["call_sign"]) == ["DWAB", "WFLF"]


def test_the_link_to_figure_m3_is_found_under_its_published_name():
    pattern = next(remote.link_pattern for remote in REMOTES if remote.name == "m3")
    address = "/files/AM_conductivity_m3.seq_.txt"
    assert re.search(pattern, f'<a href="{address}">M3</a>', re.IGNORECASE)[1] == address
