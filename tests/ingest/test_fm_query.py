"""FM Query text. The rows are invented, except in the test of the FCC's Florida list."""

from collections import Counter

import openpyxl
import pytest
from pyproj import Geod

from am_study.inputs.loading import read_inputs, validate_and_reconcile
from ingest.builtin import SAMPLE
from ingest.files import InputError
from ingest.read import read_all
from ingest.recognize import find_sources
from tests.constructed import (
    WFLF,
    am_query_text,
    cdbs_tables,
    fm_query_text,
    lms_tables,
    national_fm_query_text,
    saved,
)
from tests.invented import row_of

COUNTS = ("kind", "rows_read", "rows_used", "rows_rejected", "rows_out_of_scope")


def load(tmp_path, *texts):
    """Read the sample, and then each text as a file."""
    files = {f"{number}.txt": text for number, text in enumerate(texts, 1)}
    saved(tmp_path, files)
    return validate_and_reconcile(read_all(find_sources([SAMPLE, *(tmp_path / name for name in files)])))


def records(tmp_path, text):
    return read_all(find_sources([saved(tmp_path, {"fmq.txt": text})])).fm_records


@pytest.mark.parametrize("step", [1, -1])
def test_each_licensed_us_station_gives_one_row_in_any_order(tmp_path, step):
    rows = [
        ({"file_number": "0000012345", "erp": ("5.", "5.")}, None),
        ({"file_number": "0000012345", "erp": ("5.", "5.")}, "duplicate"),
        ({"file_number": "BLH-20190101AAA"}, "superseded"),
        ({"file_number": "BXMLH-20210101AAA"}, "auxiliary"),
        ({"file_number": "0000099999", "service": "FS"}, "auxiliary"),
        ({"file_number": "0000099999", "status": "CP MOD"}, "not licensed"),
        ({"facility_id": 0, "call": "-", "service": "FA", "status": "VAC", "erp": "--"}, "not licensed"),
        ({"facility_id": 2, "call": "K251ZZ", "service": "FX", "erp": (".25", "-")}, None),
        ({"facility_id": 3, "call": "DK251ZY", "service": "FX"}, "deleted"),
        ({"facility_id": "-", "call": "CTST", "country": "CA"}, "foreign"),
        ({"facility_id": 4, "status": "CNL"}, "cancelled"),
        ({"facility_id": 5, "erp": "--"}, "invalid"),
        ({"facility_id": 6, "mhz": 98.2}, "invalid"),
        ({"facility_id": 7, "haat": ("tall", "")}, "unreadable"),
    ][::step]
    inputs, _ = load(tmp_path, fm_query_text(*(changes for changes, _ in rows)))
    assert inputs["fm_stations"]["facility_id", "fm_service", "erp_kw"].rows() == [
        (2, "FX", 0.25),
        (900_001, "FM", 5),
    ]
    assert Counter(inputs["rejected_records"]["reason"]) == Counter(reason for _, reason in rows if reason)
    assert inputs["sources"][COUNTS].row(1) == ("fm_query", 14, 2, 12, 0)


@pytest.mark.parametrize(
    ("erp", "haat", "expected"),
    [
        (("0.05", "50."), ("321.0", "300.0"), (50, 300)),
        (("3.", "1."), ("-20.0", "40.0"), (3, -20)),
        (("-", "0.91"), ("0.0", "116.2"), (0.91, 116.2)),
        (("0.1", "0.1"), ("-30.0", "0.0"), (0.1, -30)),
        (("0.", "0.001"), ("16.2", "0.0"), (0.001, 16.2)),
        (("0.25", "0.25"), ("0.0", "-"), (0.25, None)),
    ],
)
def test_the_stronger_polarization_is_used(tmp_path, erp, haat, expected):
    (row,) = records(tmp_path, fm_query_text({"erp": erp, "haat": haat}))
    assert (row["erp_kw"], row["haat_m"]) == expected


@pytest.mark.parametrize("ending", ["", "a remark|"])
def test_only_a_row_without_lms_ids_is_converted_from_nad27(tmp_path, ending):
    new, old = records(tmp_path, fm_query_text({}, {"lms_ids": ending}))
    assert (new["latitude"], new["longitude"]) == pytest.approx((38.5, -98.26), abs=1e-9)
    # In central Kansas, NAD83 coordinates are about 30 m west of NAD27's.
    bearing_deg, _, distance_m = Geod(ellps="GRS80").inv(-98.26, 38.5, old["longitude"], old["latitude"])
    assert (bearing_deg, distance_m) == (pytest.approx(-90, abs=15), pytest.approx(30, abs=10))


@pytest.mark.parametrize("step", [1, -1])
def test_a_file_with_both_am_and_fm_rows(tmp_path, step):
    fm = fm_query_text({"status": "APP"}, *({"facility_id": k} for k in range(1, 60)))
    am = am_query_text([WFLF, WFLF])
    inputs = read_inputs(saved(tmp_path, {"both.txt": "".join([am, fm][::step])}))
    assert (inputs["stations"]["call_sign"].to_list(), inputs["fm_stations"].height) == (["WFLF"], 59)
    assert inputs["sources"][COUNTS].rows() == [("am_query", 62, 60, 2, 0)]
    assert sorted(inputs["rejected_records"]["reason"]) == ["duplicate", "not licensed"]


def test_rows_pasted_into_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(fm_query_text({}).split("|")[1:-1])
    book.save(tmp_path / "fm.xlsx")
    (row,) = read_all(find_sources([tmp_path / "fm.xlsx"])).fm_records
    assert (row["call_sign"], row["frequency_mhz"], row["latitude"]) == ("KTST", 98.1, 38.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (fm_query_text({}, {})[:-200], "line 2: the file is cut off in mid-row"),
        (fm_query_text({}, {})[:-60], "line 2: the file is cut off in mid-row"),
        (fm_query_text({}).replace("|", " "), "FM Query text without its pipe separators"),
    ],
    ids=["cut", "cut in its IDs", "no pipes"],
)
def test_a_damaged_file_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        records(tmp_path, text)


def test_a_later_file_overrides_and_a_partial_list_gets_one_warning(tmp_path):
    first = fm_query_text({"file_number": "0000099999"}, {"facility_id": 2})
    inputs, warnings = load(tmp_path, first, fm_query_text({"erp": ("3.", "3.")}))
    assert inputs["fm_stations"]["facility_id", "erp_kw", "source"].rows() == [
        (2, 6, "1.txt"),
        (900_001, 3, "2.txt"),
    ]
    assert inputs["rejected_records"]["source", "line", "reason"].rows() == [("1.txt", 1, "overridden")]
    (warning,) = warnings
    assert "the FM list has only 2 of the nation's" in warning
    assert "not counted" in warning


def test_a_national_list_in_two_files_supersedes_the_old_layout(tmp_path):
    lines = national_fm_query_text().splitlines(keepends=True)
    old = fm_query_text({"lms_ids": "", "erp": ("1.", "1.")}, {"lms_ids": "", "facility_id": 2})
    inputs, warnings = load(tmp_path, "".join(lines[:5000]), "".join(lines[5000:]), old)
    assert (inputs["fm_stations"].height, warnings) == (10_200, [])
    assert inputs["rejected_records"]["source", "reason"].rows() == [
        ("3.txt", "overridden"),
        ("3.txt", "lapsed"),
    ]


def databases_with(lms_primaries, cdbs_primaries):
    """Return constructed LMS and CDBS tables whose `facility` also has translators with these primary stations."""
    lms, cdbs = lms_tables([WFLF]), cdbs_tables([WFLF])
    if lms_primaries is not None:
        header, row = (line.removesuffix("^|") for line in lms["facility.dat"].splitlines())
        lms["facility.dat"] = f"{header}primary_station|^|\n{row}|^|\n" + "".join(
            f"Y|K251ZZ|CONSTRUCTED|KS|{facility_id}|LICEN|98.1|||FX|{primary}|^|\n"
            for facility_id, primary in lms_primaries.items()
        )
    for facility_id, primary in cdbs_primaries.items():
        cells = {0: "CONSTRUCTED", 5: "K251ZZ", 10: "FX", 14: facility_id, 16: "LICEN", 20: primary}
        cdbs["facility.dat"] += "|".join(str(cells.get(k, "")) for k in range(29)) + "|^|\n"
    return lms, cdbs


@pytest.mark.parametrize(
    ("lms_primaries", "expected"),
    [
        ({1: 201, 2: 202, 3: "", 4: "WFLF", 5: 0}, [101, 202, 303, 304, None]),
        (None, [101, 302, 303, 304, None]),
    ],
    ids=["both databases", "LMS lacks the column"],
)
def test_primary_stations_come_from_the_user_then_lms_then_cdbs(tmp_path, lms_primaries, expected):
    lms, cdbs = databases_with(lms_primaries, {1: 301, 2: 302, 3: 303, 4: 304, 5: 0})
    databases = [saved(tmp_path / "lms", lms), saved(tmp_path / "cdbs", cdbs)]
    fm = {
        "fmq.txt": fm_query_text(*({"facility_id": k, "service": "FX"} for k in range(1, 6))),
        "a_table.csv": "facility_id,call_sign,frequency_mhz,service,state,latitude,longitude,erp_kw,haat_m,"
        "primary_facility_id\n1,K251ZZ,98.1,FX,KS,38.5,-98.26,0.25,,101\n2,K251ZY,98.1,FX,KS,38.5,-98.26,0.25,,\n",
    }
    inputs = read_inputs([*databases, saved(tmp_path / "fm", fm)])
    assert inputs["fm_stations"]["primary_facility_id"].to_list() == expected
    without_fm = read_inputs(databases)
    assert inputs["operations"].equals(without_fm["operations"])
    assert inputs["sources"][COUNTS].rows()[:-2] == without_fm["sources"][COUNTS].rows()


def test_the_real_lms_header_has_the_primary_station(shared, tmp_path):
    header, row = (shared / "formats" / "lms_2026-09" / "facility.dat").read_text().splitlines()
    cells = dict(zip(header.split("|"), row.split("|"), strict=True))
    invented = cells | {"facility_id": "900001", "service_code": "FB", "primary_station": "77"}
    files = {
        "facility.dat": f"{header}\n{'|'.join(invented.values())}\n",
        "fmq.txt": fm_query_text({"service": "FB"}),
    }
    assert read_inputs([SAMPLE, saved(tmp_path, files)])["fm_stations"]["primary_facility_id"].to_list() == [
        77
    ]


def test_the_fccs_florida_list(shared):
    path = shared / "formats" / "fm_query_florida_2016.txt"
    rows = [
        [cell.strip() for cell in line.split("|")] for line in path.read_text("latin-1").splitlines() if line
    ]
    licensed = [row for row in rows if row[9] == "LIC" and row[3] != "FS"]
    assert Counter(row[3] for row in licensed) == {"FM": 385, "FX": 226, "FL": 134}
    expected = {(int(row[18]), row[3]) for row in licensed if not row[1].startswith("D")}

    inputs = read_inputs([SAMPLE, path])
    stations = inputs["fm_stations"]
    assert sorted(stations["facility_id", "fm_service"].rows()) == sorted(expected)
    assert inputs["sources"][COUNTS].row(1) == ("fm_query", 1384, 734, 650, 0)
    reasons = Counter(inputs["rejected_records"]["reason"])
    assert reasons == {"not licensed": 481, "auxiliary": 158, "deleted": 7, "superseded": 4}
    # WEDR has licenses of 2009 and 2015, and WAYF radiates almost all of its power vertically.
    for call_sign, facts in {"WEDR": (93, 309), "WAYF": (50, 321), "W300CY": (0.1, None)}.items():
        row = row_of(stations, call_sign=call_sign)
        assert (row["erp_kw"], row["haat_m"]) == facts
