import os
import time
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from flows.steps.settings import load_settings
from ingest.download.fetch import Fetcher
from ingest.download.snapshots import SnapshotStore
from ingest.download.transfer import Patience
from ingest.files import InputError
from tests.constructed import WFLF, am_query_text, cdbs_tables, lms_tables, saved, zipped


def fetch(data_dir):
    settings = load_settings(data_dir)
    return Fetcher(data_dir, Patience(**settings.download.model_dump()), 7, {}).fetch(settings.remotes())


def content(fetched, name="am_query/am_query.txt"):
    return (fetched.snapshot.path / name).read_bytes()


@pytest.fixture
def first(fcc, tmp_path, licences):
    """A first good snapshot, with newer content waiting on the server."""
    fcc.write_settings(tmp_path, am_query="/amq")
    fcc.files["/amq"] = am_query_text(licences).encode()
    fetched = fetch(tmp_path)
    fcc.files["/amq"] = am_query_text(licences * 50).encode()
    fcc.requests.clear()
    return fetched


@pytest.mark.parametrize("fault", ["reset", "hang", b"", (503, {}), (302, {"Location": "/amq"})])
def test_a_passing_fault_is_got_over(fcc, tmp_path, first, fault):
    fcc.faults["/amq"] = [fault]
    fetched = fetch(tmp_path)
    assert (content(fetched), fetched.is_stale) == (fcc.files["/amq"], False)
    assert fcc.requests[-1][1]["User-Agent"].startswith("daytimer/")
    assert ("Range" in fcc.requests[-1][1]) == (fault == "reset")


def test_retry_after_is_honoured(fcc, tmp_path, first, monkeypatch):
    waits = []
    monkeypatch.setattr("ingest.download.transfer.time.sleep", waits.append)
    fcc.faults["/amq"] = [(429, {"Retry_After": 2})]
    assert not fetch(tmp_path).is_stale
    assert 2 in waits


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ((403, {}), "manual/am_query/am_query.txt"),
        ((500, {}), "500 Internal Server Error, in 2 attempts"),
        ((503, {"Retry_After": 86_400}), "asks for a wait"),
        ((302, {"Location": "/amq"}), "circle"),
        ("hang", "no answer within"),
        (b"", "empty file"),
        (b"<html>Down for maintenance</html>", "web page"),
        (am_query_text([WFLF, WFLF]).encode()[:-60], "cut off"),
        (b"PK\x03\x04 and no more", "zip is corrupt"),
    ],
    ids=range(9),
)
def test_a_lasting_fault_falls_back_to_the_last_good_copy(fcc, tmp_path, first, fault, message):
    fcc.faults["/amq"] = [fault] * 40
    fetched = fetch(tmp_path)
    assert (fetched.snapshot, fetched.is_stale) == (first.snapshot, True)
    assert message in " ".join(fetched.messages)
    assert "last good copy" in fetched.messages[0]
    assert "days old" in fetched.messages[0]


def test_a_copy_saved_by_hand_answers_a_403(fcc, tmp_path, first):
    fcc.faults["/amq"] = [(403, {})]
    saved(tmp_path / "manual" / "am_query", {"am_query.txt": fcc.files["/amq"]})
    fetched = fetch(tmp_path)
    assert (content(fetched), fetched.is_stale) == (fcc.files["/amq"], False)


def test_an_unchanged_file_is_not_sent_again(fcc, tmp_path, first):
    second = fetch(tmp_path)
    assert fetch(tmp_path).snapshot == second.snapshot != first.snapshot
    assert fcc.requests[-1][1]["If-None-Match"] != fcc.requests[0][1]["If-None-Match"]


def serve_lms(fcc, operations, days_back=0, made_days_ago=0):
    now = datetime.now(ZoneInfo("America/New_York"))
    for name, text in lms_tables(operations).items():
        path = f"/{now - timedelta(days_back):%m-%d-%Y}/{name.replace('.dat', '.zip')}"
        fcc.files[path] = zipped({name: text}, (now - timedelta(made_days_ago)).timetuple()[:6])


def test_dated_folders_and_stale_content(fcc, tmp_path):
    fcc.write_settings(tmp_path, lms="/{date}/{table}.zip")
    serve_lms(fcc, [WFLF], days_back=1, made_days_ago=1)
    first = fetch(tmp_path)
    assert "does not exist yet" in first.messages[0]
    assert "app_am_augmentation.zip: the server answered 404" in first.messages[1]
    assert not first.is_stale

    serve_lms(fcc, [WFLF])
    assert "same content again" in fetch(tmp_path).messages[-1]
    serve_lms(fcc, [WFLF | {"call_sign": "TEST"}], made_days_ago=30)
    older = fetch(tmp_path)
    assert "older content under a new date" in older.messages[-1]
    assert (older.snapshot, older.is_stale) == (first.snapshot, True)

    serve_lms(fcc, [WFLF])
    for path in (first.snapshot.path / "lms").iterdir():
        os.utime(path, (time.time() - 9 * 86_400,) * 2)
    assert "stale: the content is" in fetch(tmp_path).messages[-1]


def test_cdbs_census_and_a_linked_m3(fcc, tmp_path):
    fcc.write_settings(tmp_path, cdbs="/all.zip", m3="/page", census="/bg")
    square = [
        (30, 100, 40, 100, 8, 5000),
        (40, 100, 40, 90, 5000, 8),
        (40, 90, 30, 90, 5000, 8),
        (30, 90, 30, 100, 8, 5000),
    ]
    m3 = (
        "".join(f"{k + 1} {' '.join(f'{v:.2f}' for v in row)}\n" for k, row in enumerate(square))
        + "9998"
        + " 1.00" * 6
    )
    fcc.files |= {
        "/all.zip": zipped(cdbs_tables([WFLF])),
        "/page": b'<html><a href="/files/m3.seq">the data</a></html>',
        "/files/m3.seq": m3.encode(),
        "/bg": b"STATEFP,COUNTYFP,TRACTCE,BLKGRPCE,POPULATION,LATITUDE,LONGITUDE\n01,001,000100,1,5,+32.4,-086.4\n",
    }
    fetched = fetch(tmp_path)
    assert fetched.messages == []
    assert set(fetched.snapshot.hashes) == {
        "cdbs/all-cdbs-files.zip",
        "m3/m3.seq",
        "census/CenPop2020_Mean_BG.txt",
    }


def test_snapshots_are_checked_and_pruned(fcc, tmp_path, first, licences):
    store = SnapshotStore(tmp_path)
    store.mark_published(first.snapshot)
    for count in (3, 4):
        fcc.files["/amq"] = am_query_text(licences * count).encode()
        newest = fetch(tmp_path).snapshot
    store.prune(keep=1)
    assert store.all() == [newest, first.snapshot]
    path = newest.path / "am_query" / "am_query.txt"
    assert path.stat().st_mode & 0o222 == 0
    path.chmod(0o644)
    path.write_text("altered")
    with pytest.raises(InputError, match="altered since"):
        newest.verify()
