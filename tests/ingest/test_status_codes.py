"""Which records are in force, and whether a list covers the whole country."""

import polars as pl
import pytest

from am_study.caveat_rules import with_caveat
from am_study.inputs.loading import flags_of, read_inputs, validate_and_reconcile
from ingest.completeness import Completeness
from ingest.read import read_all
from ingest.recognize import find_sources
from tests.constructed import WFLF, am_query_text, cdbs_tables, lms_tables, saved, zipped
from tests.constructed_pages import station_page
from tests.ingest.test_station_page import ABROAD
from tests.invented import row_of


def read(tmp_path, tables):
    return read_inputs([saved(tmp_path, tables)])


@pytest.mark.parametrize("tables_of", [cdbs_tables, lms_tables])
@pytest.mark.parametrize("status", ["LICRP", "LICSU"])
def test_reduced_and_suspended_licenses_are_kept(tmp_path, tables_of, status):
    tables = {name: text.replace("LICEN", status) for name, text in tables_of([WFLF]).items()}
    assert read(tmp_path, tables)["stations"]["call_sign"].to_list() == ["WFLF"]


@pytest.mark.parametrize(
    ("country", "cells", "expected"),
    [
        ("CA", {2: "O", 17: "A"}, "objected"),
        ("MX", {11: "B"}, "conditional"),
        ("VE", {7: "B", 17: "A"}, "list_b"),
        ("VE", {5: "D", 17: "O"}, None),
        ("CA", {2: "A", 14: "O"}, "accepted"),
        ("CA", {2: "P"}, "pending"),
        ("CA", {2: "A", 14: "P"}, "proposed"),
        ("MX", {14: "Z"}, "test"),
    ],
)
def test_cdbs_supplies_statuses_for_the_newer_list(tmp_path, country, cells, expected):
    stations = [WFLF, ABROAD | {"country": country, "tracking": cells}]
    inputs = read(tmp_path, cdbs_tables(stations) | {"amq.txt": am_query_text(stations)})
    found = row_of(inputs["operations"], facility_id=9)
    assert (found["source"], found["notification_status"]) == ("amq.txt", expected)


@pytest.mark.parametrize(
    ("on_page", "in_cdbs", "expected"),
    [
        ("Accepted", {17: "P"}, "accepted"),
        ("Accepted", {7: "B"}, "list_b"),
        ("Accepted", {14: "P"}, "proposed"),
        ("Not accepted", {17: "A"}, "objected"),
        ("-", {17: "U"}, "unstudied"),
    ],
)
def test_a_page_overrides_only_the_statuses_that_pages_show(tmp_path, on_page, in_cdbs, expected):
    abroad = ABROAD | {"country": "VE", "tracking": in_cdbs, "statuses": ("-", "-", on_page)}
    files = {"amq.txt": am_query_text([WFLF, abroad]), "page.html": station_page([abroad], 2016)}
    inputs = read(tmp_path, cdbs_tables([WFLF, abroad]) | files)
    assert row_of(inputs["operations"], facility_id=9)["notification_status"] == expected


def test_a_granted_permit_is_not_the_license(tmp_path):
    tables, permit = lms_tables([WFLF]), lms_tables([WFLF | {"power_w": 50_000}])
    for name in ("license_filing_version.dat", "application_facility.dat", "app_am_antenna.dat"):
        row = permit[name].splitlines(keepends=True)[1]
        tables[name] += (
            row.replace("filing51970", "permit").replace("antenna1", "antenna2").replace("|L|", "|C|")
        )
    assert read(tmp_path, tables)["operations"]["power_w"].to_list() == [46_000]


@pytest.mark.parametrize(
    "tables",
    [
        {"amq.txt": am_query_text([WFLF]) + am_query_text([ABROAD]).replace("|LIC", f"|{status}")}
        for status in ("CNL", "EXP", "DEL")
    ]
    + [
        {name: text.replace("INTOP", "LICAN") for name, text in lms_tables([WFLF, ABROAD]).items()},
        lms_tables([WFLF, ABROAD | {"foreign_record_active": "N"}]),
    ],
    ids=range(5),
)
def test_canceled_foreign_records_are_left_out(tmp_path, tables):
    inputs = read(tmp_path, tables)
    assert (inputs["stations"].height, inputs["rejected_records"]["reason"].to_list()) == (1, ["cancelled"])


def test_the_real_lms_headers(shared, tmp_path):
    """Constructed AM rows go under each real header and its real TV row."""
    tables = lms_tables([WFLF, ABROAD])
    for path in (shared / "formats" / "lms_2026-09").glob("*.dat"):
        real, (names, *rows) = path.read_text(), (line.split("|") for line in tables[path.name].splitlines())
        header = real.splitlines()[0].split("|")
        assert set(names) <= set(header)
        cells = (dict(zip(names, row, strict=True)) for row in rows)
        tables[path.name] = real + "".join(
            "|".join(row.get(name, "") for name in header) + "\n" for row in cells
        )
    inputs = read(tmp_path, tables)
    assert inputs["stations"].select("call_sign", "state").rows() == [("TEST", "ON"), ("WFLF", "FL")]
    assert inputs["rejected_records"].is_empty()


@pytest.mark.parametrize(
    ("name", "content"),
    [("zip", zipped({})), ("dat", ""), ("dat", "am_antenna_record_id|azimuth|span|radiation|^|\n")],
)
def test_an_empty_optional_table_is_skipped_with_a_warning(tmp_path, name, content):
    found = find_sources([saved(tmp_path, lms_tables([WFLF]) | {f"app_am_augmentation.{name}": content})])
    inputs, warnings = validate_and_reconcile(read_all(found))
    assert inputs["towers"].height == 6
    assert [warning.split(": ", 1)[1] for warning in warnings] == ["is empty; continuing without this table"]


def test_the_real_list_cut_short_does_not_pass_as_the_country(shared, national_inputs, tmp_path):
    assert not flags_of(national_inputs, False).is_partial
    lines = (shared / "national" / "am_query_us_2026-01.txt").read_bytes().splitlines(keepends=True)
    cut = saved(tmp_path, {"cut.txt": b"".join(lines[: len(lines) * 85 // 100])}) / "cut.txt"
    inputs, warnings = validate_and_reconcile(
        read_all(find_sources([cut, shared / "national" / "foreign_stations_2026-08.csv"]))
    )
    lack = "no US station on 1500 to 1700 kHz, and only 63 of the 73 US Class A stations"
    assert lack in warnings[-1]
    assert lack in with_caveat(pl.DataFrame({"any": [1]}), flags_of(inputs, False))["caveat"].item()

    beside = read_inputs([cut, shared / "formats" / "am_query_us_2020-08.txt"])
    assert beside["rejected_records"].filter(reason="lapsed").is_empty()
    assert beside["stations"].filter(station_class="A").height == 73


@pytest.mark.parametrize(
    ("channels_khz", "looks_truncated"),
    [(range(540, 900, 10), True), ([660, 830], False), (range(540, 1700, 30), False)],
)
def test_an_extract_is_distinguished_from_a_truncated_list(channels_khz, looks_truncated):
    rows = [
        {"facility_id": khz, "country": "US", "station_class": "B", "frequency_khz": khz}
        for khz in channels_khz
    ]
    shape = Completeness.of(rows, is_us=True)
    assert (shape.is_whole, shape.looks_truncated) == (False, looks_truncated)
