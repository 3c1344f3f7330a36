"""The date of each source's data. Except for the public records, every file is constructed."""

import hashlib
import json
import shutil
from datetime import UTC, date, datetime, timedelta

import pytest

from am_study.inputs.loading import read_inputs
from am_study.pipeline.fingerprint import run_fingerprint
from am_study.settings import UserSettings
from ingest import builtin
from ingest.download.page_store import PageStore
from ingest.download.snapshots import Snapshot
from ingest.readers.page_text import page_text
from ingest.recognize import find_sources
from tests.constructed import WFLF, am_query_text, cdbs_tables, saved, zipped
from tests.constructed_pages import station_page
from tests.ingest.test_fetch import fetch, serve_lms

UNKNOWN = (None, None)
LIST = am_query_text([WFLF])


def dates(*paths):
    sources = read_inputs(paths)["sources"]
    return {kind: (day, basis) for kind, day, basis in sources["kind", "data_date", "data_date_basis"].rows()}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("amq_2026-01.txt", "2026-01"),
        ("2025_03_09 list.txt", "2025-03-09"),
        ("amq.txt", None),
        ("2016.txt", None),
        ("BL-20200101AAA.txt", None),
        ("amq_2019-20.txt", None),
        ("amq_2026-02-30.txt", None),
        ("amq_2099-01.txt", None),
        ("amq_2020-08_to_2026-01.txt", None),
    ],
)
def test_only_a_date_that_is_plain_in_a_name_counts(tmp_path, name, expected):
    folder = saved(tmp_path / "2024-05", {name: LIST})
    assert dates(folder) == {"am_query": (expected, "the file's name") if expected else UNKNOWN}


def test_the_sample_has_its_stated_date_until_it_is_edited(tmp_path):
    assert dates(builtin.SAMPLE) == {"station_table": ("2026", "the built-in sample's stated date")}
    edited = saved(tmp_path, {builtin.SAMPLE.name: builtin.SAMPLE.read_bytes().replace(b"WSM", b"WSX")})
    assert dates(edited) == {"station_table": UNKNOWN}


def test_the_public_records(shared, national_inputs, tmp_path):
    assert dict(national_inputs["sources"]["source", "data_date"].rows()) == {
        "CenPop2020_Mean_BG.txt": "2020",
        "CenPop2020_Mean_CO.txt": "2020",
        "am_query_us_2026-01.txt": "2026-01",
        "foreign_stations_2026-08.csv": "2026-08",
    }
    renamed = shutil.copy(shared / "national" / "CenPop2020_Mean_BG.txt", tmp_path / "people.txt")
    found = dates(builtin.SAMPLE, renamed, shared / "formats" / "am_eng_data.dat")
    assert found["census_block_groups"] == ("2020", "the Census of 2020")
    assert found["cdbs_am_eng_data"] == ("2020-12-31", "its newest record")  # the copy is of January 2021


@pytest.mark.parametrize(("name", "expected"), [("CenPop2010_Mean_BG01.txt", "2010"), ("people.txt", None)])
def test_a_census_table_is_not_assumed_to_be_of_2020(tmp_path, name, expected):
    table = (
        "STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\n01,001,000100,1,5,+32.4,-086.4\n"
    )
    assert dates(builtin.SAMPLE, saved(tmp_path, {name: table}))["census_block_groups"][0] == expected


@pytest.mark.parametrize(
    ("year", "expected"), [(2023, ("2023-10-01", "its date in the zip")), (2025, UNKNOWN)]
)
def test_cdbs_by_its_newest_record_or_else_a_zip_from_before_it_froze(tmp_path, year, expected):
    tables = cdbs_tables([WFLF])
    rows = tables["am_towers.dat"].splitlines(keepends=True)
    for at, day in enumerate(["12/31/2019", "02/03/2021", "01/01/2099"]):
        rows[at] = rows[at].replace("||^|", f"|{day}|^|")
    packed = zipped(tables | {"am_towers.dat": "".join(rows)}, (year, 10, 1, 0, 0, 0))
    found = dates(saved(tmp_path, {"cdbs.zip": packed}))
    assert (found["cdbs_am_towers"], found["cdbs_am_ant_sys"]) == (
        ("2021-02-03", "its newest record"),
        expected,
    )


def snapshot(folder, **manifest):
    """Write a snapshot folder directly, following the documented manifest formats."""
    text = json.dumps(
        manifest | {"sha256": {"am_query/am_query.txt": hashlib.sha256(LIST.encode()).hexdigest()}}
    )
    path = folder / f"20260116T120000000Z-{hashlib.sha256(text.encode()).hexdigest()[:8]}"
    saved(path / "am_query", {"am_query.txt": LIST.encode()})
    Snapshot(saved(path, {"manifest.json": text})).verify()
    return path


def test_a_download_keeps_its_day_and_a_run_is_not_skipped_for_one_of_another_day(tmp_path):
    old = snapshot(tmp_path, format_version=1)
    new = snapshot(
        tmp_path, format_version=2, downloaded={"am_query/am_query.txt": "2026-01-15T23:59:00+00:00"}
    )
    copied = shutil.copytree(new, tmp_path / "renamed", copy_function=shutil.copy)
    assert [dates(path)["am_query"] for path in (old, copied)] == [
        UNKNOWN,
        ("2026-01-15", "downloaded that day"),
    ]
    prints = [run_fingerprint(find_sources([path]), [], [], UserSettings()) for path in (old, new, copied)]
    assert prints[0] != prints[1] == prints[2]
    saved(copied / "am_query", {"am_query.txt": LIST.replace("WFLF", "TEST")})
    assert dates(copied)["am_query"] == UNKNOWN


def test_a_refresh_dates_what_it_downloads_and_not_what_was_saved_by_hand(fcc, tmp_path):
    fcc.write_settings(tmp_path, am_query="/amq", lms="/{date}/{table}.zip")
    fcc.files["/amq"] = LIST.encode()
    serve_lms(fcc, [WFLF], days_back=2, made_days_ago=2)
    before = datetime.now(UTC).date()
    found = dates(fetch(tmp_path).snapshot.path)
    assert found["am_query"] in {
        (f"{day}", "downloaded that day") for day in (before, datetime.now(UTC).date())
    }
    assert found["lms_facility"][0] <= f"{before - timedelta(days=1)}"

    fcc.faults["/amq"] = [(403, {})]
    saved(tmp_path / "manual" / "am_query", {"am_query.txt": LIST.replace("WFLF", "TEST")})
    assert dates(fetch(tmp_path).snapshot.path) == found | {"am_query": UNKNOWN}


def test_station_pages_are_dated_by_the_oldest_page(tmp_path):
    store = PageStore(tmp_path)
    for at, day in ((1, date(2026, 3, 1)), (2, date(2026, 2, 1))):
        store.keep(at, "rows", page_text(station_page([WFLF | {"facility_id": at}])), day)
    pages = store.collect([1, 2], None, tmp_path / "pages.zip")
    assert dates(builtin.SAMPLE, pages)["station_pages"] == (
        "2026-02-01",
        "its oldest page, downloaded that day",
    )
