import csv
import html
import re
from pathlib import Path

import numpy as np
import pytest

from am_engine import Tower
from am_study.inputs.loading import operations_of, read_inputs, validate_and_reconcile
from daytimer import what_if
from ingest.files import InputError
from ingest.read import read_all
from ingest.recognize import find_sources
from tests.constructed import WFLF, am_query_text, cdbs_tables, saved
from tests.constructed_pages import station_page
from tests.invented import row_of

NAMES = ("field_ratio", "phasing_deg", "spacing_deg", "orientation_deg")
WFLF_PAGE = WFLF | {
    "page_towers": [
        Tower(
            float(t["topload_a"]) or float(t["elec_hgt_deg"]),
            float(t["topload_b"]),
            0,
            0,
            *(float(t[n]) for n in NAMES),
        )
        for t in WFLF["towers"]
    ]
}
ABROAD = WFLF | {
    "facility_id": 9,
    "call_sign": "TEST",
    "country": "CA",
    "state": "ON",
    "latitude": 45.0,
    "power_w": 1000,
}
ABROAD |= {"towers": [], "directional": False, "rms": 300.0, "rms_standard": None}


def as_copied(page):
    """Return a page as a browser copies it, with a tab between cells and no markup."""
    body = (
        re.sub(r"(?s)<(head|style|script)\b.*?</\1>", "", page).replace("</td>", "\t").replace("<br>", "\n")
    )
    return html.unescape(re.sub(r"<[^>]*>", "", body))


def read(tmp_path, page, listed=(WFLF,)):
    return read_inputs([saved(tmp_path, {"amq.txt": am_query_text(listed), "page.html": page})])


@pytest.mark.parametrize("form", [lambda page: page.encode("cp1252"), as_copied], ids=["html", "copied"])
def test_the_real_kopb_page(shared, tmp_path, form):
    page = (shared / "formats" / "am_query_station_page_KOPB_2016.html").read_text("cp1252")
    listed = (shared / "national" / "am_query_us_2026-01.txt").read_text("latin-1").splitlines(keepends=True)
    files = {"amq.txt": "".join(line for line in listed if line.startswith("|KOPB ")), "page": form(page)}
    day, night = operations_of(read_inputs([saved(tmp_path, files)]))
    assert (len(night.antenna.towers), len(night.antenna.augmentations)) == (2, 5)
    assert np.sqrt(np.mean(night.antenna.field_mv_m(np.arange(0, 360, 0.1)) ** 2)) == pytest.approx(
        347.61, abs=0.1
    )
    assert day.antenna.rms_mv_m == pytest.approx(318.65 * 5**0.5)
    assert {day.basis.name, night.basis.name} == {"licensed"}


FORMS = {
    "html": str,
    "copied": as_copied,
    "copied, as UTF-16": lambda page: as_copied(page).encode("utf-16"),
    "copied, on one line": lambda page: " ".join(as_copied(page).split(" ")).replace("\n", " "),
    "without line breaks": lambda page: page.replace("\n", ""),
    "with CRLF and a byte-order mark": lambda page: page.replace("\n", "\r\n").encode("utf-8-sig"),
}


@pytest.mark.parametrize("year", [2016, 2026])
@pytest.mark.parametrize("form", FORMS)
def test_a_real_array_in_each_layout(tmp_path, year, form):
    inputs = read(tmp_path, FORMS[form](station_page([WFLF_PAGE], year)))
    antenna = inputs["antennas"].row(0, named=True)
    assert (antenna["antenna_status"], antenna["computed_standard_mv_m"]) == (
        "passed",
        pytest.approx(2012, abs=0.5),
    )
    with (Path(__file__).parents[1] / "data" / "towers_WFLF_540_night.csv").open() as file:
        expected = [(float(t["topload_b"]), float(t["phasing_deg"])) for t in csv.DictReader(file)]
    assert inputs["towers"].select("top_load_deg", "phase_deg").rows() == expected


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"is_auxiliary": True}, "auxiliary"),
        ({"status": "CP"}, "not licensed"),
        ({"status": "APP"}, "not licensed"),
        ({"page_file_number": "BL-19990101AAA"}, "antenna not used"),
        ({"power_w": 50_000}, "antenna not used"),
        ({"period": "day"}, "antenna not used"),
        ({"frequency_khz": 550}, "antenna not used"),
        ({"facility_id": 5}, "antenna not used"),
        ({"page_file_number": "-", "latitude": 28.49}, "antenna not used"),
    ],
)
def test_only_the_same_license_gets_the_towers(tmp_path, change, reason):
    inputs = read(tmp_path, station_page([WFLF_PAGE | change], 2016))
    assert (inputs["towers"].height, inputs["rejected_records"]["reason"].to_list()) == (0, [reason])


@pytest.mark.parametrize(
    ("corrupt", "detail"),
    [
        (lambda page: page.replace("2012.00", "2200.00"), "standard RMS is calculated as 2012"),
        (lambda page: page.replace("6 towers", "7 towers"), "6 towers found of 7"),
        (lambda page: page[: page.rindex("<tr>")], "5 towers found of an unknown number"),
        (lambda page: page.replace("pattern: 0", "pattern: 2"), "0 augmentations found of 2"),
        (
            lambda page: page.replace(
                "Number of Augmentations to standard directional pattern: 0", "Augmentations: ?"
            ),
            "augmented",
        ),
    ],
)
def test_a_doubtful_array_is_flagged(tmp_path, corrupt, detail):
    antenna = read(tmp_path, corrupt(station_page([WFLF_PAGE])))["antennas"].row(0, named=True)
    assert antenna["antenna_status"] == "flagged"
    assert detail in antenna["detail"]


def test_a_page_that_is_not_understood_is_refused_by_line(tmp_path):
    with pytest.raises(InputError, match=r"page.html, line 2: the record has no `Power"):
        read(tmp_path, station_page([WFLF_PAGE]).replace("Power:", "Output:"))


def test_a_pages_towers_come_before_those_of_cdbs(tmp_path):
    files = cdbs_tables([WFLF]) | {
        "page.htm": station_page([WFLF_PAGE]),
        "page_files/frame.html": "<html></html>",
    }
    (tmp_path / "page_files").mkdir()
    assert read_inputs([saved(tmp_path, files)])["antennas"]["source"].to_list() == ["page.htm"]


@pytest.mark.parametrize(
    ("country", "statuses", "expected"),
    [
        ("CA", ("Objected", "-", "Accepted"), "objected"),
        ("MX", ("-", "Accepted with conditions", "O"), "conditional"),
        ("VE", ("-", "-", "U"), "unstudied"),
        ("VE", ("A", "A", "-"), None),
    ],
)
def test_a_page_gives_a_foreign_notification_its_status(tmp_path, country, statuses, expected):
    abroad = ABROAD | {"country": country, "statuses": statuses}
    inputs = read(tmp_path, station_page([abroad], 2016), [WFLF, abroad])
    assert row_of(inputs["operations"], facility_id=9)["notification_status"] == expected


@pytest.mark.parametrize("year", [2016, 2026])
@pytest.mark.parametrize(("status", "towers"), [("CP", 6), ("CNL", 0), ("APP", 0)])
def test_auxiliary_does_not_mean_a_backup_antenna_on_a_foreign_record(tmp_path, year, status, towers):
    abroad = WFLF_PAGE | {
        "facility_id": 9,
        "call_sign": "TEST",
        "country": "CA",
        "state": "ON",
        "latitude": 45.0,
    }
    page = station_page([abroad | {"is_auxiliary": True, "status": status}], year)
    listed = am_query_text([WFLF]).replace("AAA", "BBB") + am_query_text([abroad])
    assert read_inputs([saved(tmp_path, {"amq.txt": listed, "page.html": page})])["towers"].height == towers


def test_a_us_station_gets_no_backup_antenna_however_its_country_is_written(tmp_path):
    page = station_page([WFLF_PAGE | {"is_auxiliary": True}], 2016).replace("USA", "US")
    assert read(tmp_path, page)["towers"].is_empty()


def test_a_saved_page_that_is_cut_short_gets_a_warning_and_its_truncated_number_is_ignored(tmp_path):
    page = station_page([ABROAD | {"rms": 318.65}], 2016)
    files = {"amq.txt": am_query_text([WFLF, ABROAD]), "page.html": page[: page.index("318.65") + 3]}
    inputs, warnings = validate_and_reconcile(read_all(find_sources([saved(tmp_path, files)])))
    assert inputs["antennas"].is_empty()
    assert "page.html: the page is cut short" in warnings[0]


def test_try_takes_a_page(sample_dir, sample_db, tmp_path):
    wmic = sample_db.sql("FROM operations WHERE call_sign = 'WMIC'").pl().to_dicts()
    page = saved(tmp_path, {"page.txt": as_copied(station_page(wmic, 2016))}) / "page.txt"
    before, after = (
        what_if("WMIC", sample_dir, antenna=given).answers.filter(period="night") for given in (None, page)
    )
    assert (before["permitted_w"] != after["permitted_w"]).all()
    with pytest.raises(
        InputError, match=r"no usable antenna for WESC, which is facility 4678; it is for facility \d+"
    ):
        what_if("WESC", sample_dir, antenna=page)
