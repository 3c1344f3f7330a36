"""A user's FM table. The rows are invented, except in the test of the national list."""

import csv
import re

import openpyxl
import pytest

from am_study.inputs.loading import read_inputs, validate_and_reconcile
from am_study.own_inputs import own_sources
from ingest.builtin import SAMPLE
from ingest.files import InputError
from ingest.read import read_all
from ingest.recognize import find_sources
from tests.constructed import fm_query_text, saved
from tests.invented import HEADER

KTST = {
    "facility_id": "900001",
    "call_sign": "KTST",
    "frequency_mhz": "98.1",
    "service": "FM",
    "station_class": "A",
    "city": "Nowhere",
    "state": "KS",
    "latitude": "38.5",
    "longitude": "-98.26",
    "erp_kw": "6",
    "haat_m": "100",
    "licensee": "Invented",
}


def table(tmp_path, without="", **changes):
    """Save a table of one station. `without` names a column to leave out."""
    row = {name: cell for name, cell in (KTST | changes).items() if name != without}
    with (tmp_path / "fm.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([row.keys(), row.values()])
    return tmp_path / "fm.csv"


def test_the_documented_example_is_a_users_own_table(tmp_path, request):
    page = (request.config.rootpath / "docs/reference/inputs.md").read_text(encoding="utf-8")
    example = re.search(r"### FM table.*?```csv\n(.*?)```", page, re.DOTALL)[1]
    inputs = read_inputs(
        [SAMPLE, saved(tmp_path, {"fm.csv": example, "fmq.txt": fm_query_text({"mhz": 99.1})})]
    )
    assert inputs["fm_stations"].drop("city", "licensee", "source").rows() == [
        (900_001, "KTST", 98.1, "FM", "A", "KS", 38.5, -98.26, 6, 100, None, 2),
        (900_002, "K237ZZ", 95.3, "FX", "D", "KS", 38.5, -98.26, 0.25, None, 59026, 3),
    ]
    assert [source["kind"] for source in own_sources(inputs["sources"].to_dicts(), True)] == ["fm_table"]


@pytest.mark.parametrize(
    ("without", "changes", "column", "expected"),
    [
        ("", {"erp_kw": "250 W"}, "erp_kw", 0.25),
        ("erp_kw", {"ERP (W)": "6,000"}, "erp_kw", 6),
        ("", {"haat_m": "328 ft"}, "haat_m", 99.9744),
        ("", {"haat_m": "-100'"}, "haat_m", -30.48),
        ("haat_m", {"HAAT (feet)": "1,000", "erp_kw": "0.6"}, "haat_m", 304.8),
        ("", {"frequency_mhz": "98,100 kHz"}, "frequency_mhz", 98.1),
        ("frequency_mhz", {"frequency_khz": "98100"}, "frequency_mhz", 98.1),
        ("", {"frequency_mhz": "98.1 MHz"}, "frequency_mhz", 98.1),
        ("longitude", {"Longitude (W)": "98.26"}, "longitude", -98.26),
        ("", {"service": "Low-power", "erp_kw": "0.1"}, "fm_service", "FL"),
        ("", {"station_class": "Class c3"}, "fm_class", "C3"),
        ("", {"call_sign": "ktst(FM)"}, "call_sign", "KTST"),
    ],
)
def test_named_units_and_usual_spellings(tmp_path, without, changes, column, expected):
    (row,) = read_all(find_sources([table(tmp_path, without, **changes)])).fm_records
    assert row[column] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"erp_kw": "6000"}, "6000 kW, which is too high for Class A: if these are watts"),
        ({"erp_kw": "100"}, "too high for Class A"),
        ({"erp_kw": "250", "service": "FX"}, "too high for service FX"),
        ({"erp_kw": "0"}, "ERP must be above zero"),
        ({"haat_m": "328"}, "if the height is in feet"),
        ({"haat_m": "1968", "erp_kw": "100", "station_class": "C"}, "if the height is in feet"),
        ({"haat_m": "1.141"}, "could be a decimal or thousands"),
        ({"frequency_mhz": "98100"}, "frequency_mhz must be from 87 to 108 MHz"),
        ({"frequency_mhz": "98.2"}, "not an FM channel"),
        ({"longitude": "98.26"}, "west longitudes are negative"),
        ({"latitude": "-98.26", "longitude": "38.5"}, "out of range for a latitude"),
        ({"latitude": "-82.8", "longitude": "43.4", "state": "MI"}, "latitude and longitude are swapped"),
        ({"state": "ON"}, "not a US state"),
        ({"service": "FS"}, "must be one of FM, FX, FB, FL"),
        ({"call_sign": "K251ZZ"}, "not a full-service call sign"),
        ({"station_class": "C4"}, "must be one of A, B1"),
        ({"remove": "yes"}, "only for AM stations"),
    ],
)
def test_a_doubtful_row_is_refused_with_its_line(tmp_path, changes, message):
    with pytest.raises(InputError, match=f"fm.csv, line 2: .*{message}"):
        read_inputs(table(tmp_path, **changes))


@pytest.mark.parametrize(
    ("without", "changes", "message"),
    [
        ("haat_m", {"HAAT": "328"}, "HAAT has no unit"),
        ("erp_kw", {"ERP": "6"}, "ERP has no unit"),
        ("erp_kw", {}, "looks like an FM table, but its header lacks erp_kw"),
        ("service", {"remove": "yes"}, "looks like an FM table, but its header lacks service"),
    ],
)
def test_a_doubtful_header_is_refused(tmp_path, without, changes, message):
    with pytest.raises(InputError, match=f"line 1: {message}"):
        read_inputs(table(tmp_path, without, **changes))


def test_units_in_every_cell_do_not_make_it_fm_query(tmp_path):
    (source,) = find_sources(
        [table(tmp_path, frequency_mhz="98.1 MHz", station_class="251")]
    ).sources.values()
    assert source.kind == "fm_table"


def test_a_station_table_with_an_fm_frequency_is_still_refused(tmp_path):
    text = f"{HEADER}\n1,KTST,98.1 MHz,US,KS,Nowhere,B,6,6,,,38.5,-98.26\n"
    with pytest.raises(InputError, match="line 2: frequency_khz must be from 530 to 1,700 kHz"):
        read_inputs(saved(tmp_path, {"stations.csv": text}))


def test_a_facility_listed_twice_gets_a_warning(tmp_path):
    path = table(tmp_path)
    path.write_text(path.read_text() + ",".join((KTST | {"erp_kw": "3"}).values()) + "\n")
    inputs, warnings = validate_and_reconcile(read_all(find_sources([SAMPLE, path])))
    assert inputs["fm_stations"].height == 1
    assert "facility 900001 is listed twice with different values" in warnings[0]


@pytest.mark.parametrize(
    ("names", "erp_kw"),
    [
        (("a.csv", "fmq.txt"), 1),
        (("fmq.txt", "a.csv"), 1),
        (("a.csv", "b.csv"), 2),
        (("b.csv", "a.csv"), 1),
    ],
)
def test_a_table_overrides_fm_query_and_an_earlier_table(tmp_path, names, erp_kw):
    table(tmp_path, erp_kw="1").rename(tmp_path / "a.csv")
    table(tmp_path, erp_kw="2").rename(tmp_path / "b.csv")
    saved(tmp_path, {"fmq.txt": fm_query_text({})})
    inputs = read_inputs([SAMPLE, *(tmp_path / name for name in names)])
    assert inputs["fm_stations"]["erp_kw"].to_list() == [erp_kw]
    assert inputs["rejected_records"]["reason"].to_list() == ["overridden"]


def test_a_workbook_whose_sheets_disagree_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for sheet, erp_kw in ((book.active, 6), (book.create_sheet(), 3)):
        sheet.append(list(KTST))
        sheet.append(list((KTST | {"erp_kw": erp_kw}).values()))
    book.save(tmp_path / "fm.xlsx")
    with pytest.raises(InputError, match="disagree on the FM license of facility 900001"):
        read_inputs(tmp_path / "fm.xlsx")


def test_the_national_list(shared):
    with (shared / "fm" / "fm_stations_2026-08.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    numbers = ("frequency_mhz", "latitude", "longitude", "erp_kw", "haat_m")
    expected = {
        int(row["facility_id"]): (
            row["service"],
            *(float(row[name]) if row[name] else None for name in numbers),
        )
        for row in rows
        if not row["call_sign"].startswith("D")
    }
    inputs, warnings = validate_and_reconcile(read_all(find_sources([SAMPLE, shared / "fm"])))
    stations = inputs["fm_stations"].select("facility_id", "fm_service", *numbers)
    assert {row[0]: row[1:] for row in stations.rows()} == expected
    assert (len(rows), inputs["rejected_records"]["reason"].to_list(), warnings) == (
        22_222,
        ["deleted"] * 16,
        [],
    )
