"""A user's own tables are published only if they ask. Every table here is invented."""

import hashlib
import json
import shutil

import duckdb
import frictionless
import polars as pl
import pytest

import daytimer as api
from ingest.builtin import SAMPLE
from ingest.readers.formats import FORMATS
from tests.constructed import saved
from tests.invented import HEADER
from warehouse.own_tables import OWN_KINDS, PUBLIC_SHA256

pytestmark = pytest.mark.xdist_group("own tables")
OWN = {
    "SECRET stations.csv": f"{HEADER},licensee\n900001,WTST,660,US,GA,SECRETVILLE,D,1,,,,32.12345,-83.54321,SECRET LLC\n"
    "900002,WTSU,660,US,GA,SECRET REJECTED,D,lots,,,,32,-83,\n"
    + "".join(f"{900010 + k},WTA{c},1700,US,TX,SECRET,B,1,1,,,3{k},-100,\n" for k, c in enumerate("ABCD")),
    "SECRET towers.csv": "facility_id,hours,elec_hgt_deg,rms_theoretical\n4678,D,111.375,318.875\n",
    "SECRET ground.csv": "facility_id,azimuth_deg,distance_km,conductivity_ms_m\n4678,341.125,12,4\n",
    "SECRET monitors.csv": "facility_id,monitor_latitude,monitor_longitude\n59026,40.98765,-73.8\n",
    "SECRET peps.csv": "pep_call_sign,frequency_khz\nWFAN,660\nWSECRET,700\n",
    "SECRET removed.csv": "facility_id,remove,reason\n74066,yes,SECRET REASON\n",
}
# The RMS and the longitude are not among these, since the working and the contours repeat them.
SECRETS = ("SECRET", "32.12345", "[32.123,", "111.375", "341.125", "40.98765")


@pytest.fixture(scope="module")
def own_dir(prefect_url, tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    files = sorted(saved(folder / "in", OWN).iterdir())
    api.run([SAMPLE, *files], folder, frequencies_khz=[660], scenarios="alt_1")
    return folder


def found_in(folder):
    texts = [
        repr(duckdb.read_parquet(str(path)).select("COLUMNS(*)::VARCHAR").fetchall())
        if path.suffix == ".parquet"
        else path.read_text(encoding="utf-8")
        for path in folder.rglob("[!.]*.*")
    ]
    return {secret for secret in SECRETS if any(secret in text for text in texts)}


def test_the_site_leaves_them_out_and_says_so(daytimer, browser, own_dir, tmp_path):
    ended = daytimer("site", "--out", tmp_path, "--data-dir", own_dir)
    assert (ended.status, found_in(tmp_path)) == (0, set())
    for text in (ended.err, *((tmp_path / page).read_text("utf-8") for page in ("data.html", "method.html"))):
        assert (
            "stations, antennas, measured conductivities, removed stations, Primary Entry Points, monitoring"
            in text
        )
        assert (text.count("still rest on"), text.count("--with-own-tables")) == (1, text == ended.err)
    assert "none published" in (tmp_path / "station" / "4678.html").read_text("utf-8")

    page, faults = browser.new_page(offline=True), []
    page.on("pageerror", faults.append)
    page.goto(f"{(tmp_path / 'index.html').as_uri()}#station=900001&state=GA")
    page.click("#search")
    page.keyboard.type("wtst\n")
    page.wait_for_url("**/900001.html")
    assert ("WTST could stay on at night" in page.inner_text("#answer"), page.locator("#maps").count()) == (
        True,
        0,
    )
    assert faults == []


def test_the_public_record_and_the_results_stay_and_still_join(own_dir, tmp_path):
    api.export(own_dir, out=tmp_path)
    stations, operations, power, arrays = (
        pl.read_parquet(tmp_path / f"{name}.parquet")
        for name in ("stations", "operations", "night_power", "unknown_arrays")
    )
    assert stations.filter(call_sign="WUMY")["city"].item() == "Memphis"
    assert set(operations["source"]) == {SAMPLE.name}
    assert 900001 in power["facility_id"]
    assert set(power["facility_id"]) <= set(stations["facility_id"])
    assert power.equals(api.sql("FROM night_power", own_dir))
    assert arrays.equals(api.sql("FROM unknown_arrays ORDER BY ALL", own_dir))


@pytest.mark.slow
@pytest.mark.parametrize("form", ["csv", pytest.param("parquet", marks=pytest.mark.slowest)])
def test_what_is_left_validates(own_dir, tmp_path, form):
    descriptor = api.export(own_dir, out=tmp_path, format=form, licence="All rights reserved")
    report = frictionless.validate(descriptor, limit_rows=150 if form == "parquet" else None)
    assert (report.flatten(["taskNumber", "message"])[:5], found_in(tmp_path)) == ([], set())


def test_a_flag_or_a_setting_includes_them(daytimer, own_dir, tmp_path):
    def exported(*words):
        assert daytimer("export", "--out", tmp_path / "out", "--data-dir", tmp_path, *words).status == 0
        return found_in(tmp_path / "out")

    shutil.copy(own_dir / "daytimer.duckdb", tmp_path)
    on_the_map = {"[32.123,"}
    assert exported("--with-own-tables") == set(SECRETS) - on_the_map
    (tmp_path / "daytimer.toml").write_text("[site]\nwith_own_tables = true\n", encoding="utf-8")
    assert "SECRET" in exported()
    assert exported("--without-own-tables") == set()


@pytest.mark.slow
def test_an_earlier_runs_tables_do_not_leak_by_its_history(own_dir, tmp_path):
    shutil.copy(own_dir / "daytimer.duckdb", tmp_path)
    api.run(data_dir=tmp_path, frequencies_khz=[660], scenarios="alt_1", allow_drop=True)
    assert (
        "32.123"
        in api.sql("FROM changes WHERE item = 'site' AND call_sign = 'WTST'", tmp_path)["old_value"][0]
    )
    descriptor = api.export(tmp_path, out=tmp_path / "out", format="csv")
    assert found_in(descriptor.parent) == set()
    assert not any("WTST" in path.read_text("utf-8") for path in descriptor.parent.glob("*.csv"))
    assert "the changes to and from" in json.loads(descriptor.read_bytes())["description"]


def test_every_kind_of_table_is_known_for_the_users_own():
    assert set(OWN_KINDS) == {kind for kind in FORMATS if kind.endswith("_table")}


def test_the_sample_is_known_however_it_was_checked_out():
    lines = SAMPLE.read_bytes().splitlines()
    assert {hashlib.sha256(end.join([*lines, b""])).hexdigest() for end in (b"\n", b"\r\n")} <= set(
        PUBLIC_SHA256
    )


def test_the_foreign_list_is_known(shared):
    listed = (shared / "national" / "foreign_stations_2026-08.csv").read_bytes()
    assert hashlib.sha256(listed).hexdigest() in PUBLIC_SHA256
