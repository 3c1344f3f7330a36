import os
import socket
import threading
import time
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer

from flows.steps.settings import load_settings
from ingest.download.fetch import Fetcher
from ingest.download.manners import Patience
from ingest.download.snapshots import SnapshotStore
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


def test_empty_zips_send_us_to_yesterday_and_an_empty_option_costs_only_itself(fcc, tmp_path):
    fcc.write_settings(tmp_path, lms="/{date}/{table}.zip")
    serve_lms(fcc, [WFLF])
    today = dict(fcc.files)
    fcc.files = dict.fromkeys(today, zipped({}))
    serve_lms(fcc, [WFLF], days_back=1)
    first = fetch(tmp_path)
    assert (len(first.snapshot.hashes), first.is_stale) == (5, False)

    fcc.files = {}
    serve_lms(fcc, [WFLF | {"call_sign": "TEST"}])
    fcc.files[next(path for path in today if "tower" in path)] = zipped({})
    second = fetch(tmp_path)
    assert "the zip is empty; using its last good copy" in second.messages[0]
    assert (len(second.snapshot.hashes), second.is_stale, second.snapshot == first.snapshot) == (
        5,
        False,
        False,
    )


def test_an_unknown_header_is_kept_for_a_bug_report(fcc, tmp_path):
    fcc.write_settings(tmp_path, lms="/all.zip")
    fcc.files["/all.zip"] = zipped(
        {n: text.replace("field_ratio", "twr_fld") for n, text in lms_tables([WFLF]).items()}
    )
    (puzzle,) = fetch(tmp_path).puzzles
    assert (
        "no column for field_ratio among am_antenna_record_id, tower_num, elec_hgt_deg, twr_fld"
        in puzzle.cause
    )


@pytest.fixture(params=["curl", "ftplib"])
def either_ftp_client(request, monkeypatch):
    if request.param == "ftplib":
        monkeypatch.setattr("ingest.download.ftp.shutil.which", lambda name: None)


@pytest.fixture
def ftp_url(tmp_path):
    """CDBS's tables on an FTP server on 127.0.0.1."""
    zips = {name.replace(".dat", ".zip"): zipped({name: text}) for name, text in cdbs_tables([WFLF]).items()}
    authorizer = DummyAuthorizer()
    authorizer.add_anonymous(str(saved(tmp_path / "ftp", zips)))
    server = FTPServer(("127.0.0.1", 0), type("Handler", (FTPHandler,), {"authorizer": authorizer}), IOLoop())
    is_over = threading.Event()

    def serve():
        while not is_over.is_set():
            server.serve_forever(0.02, blocking=False, handle_exit=False)

    (thread := threading.Thread(target=serve)).start()
    yield f"ftp://127.0.0.1:{server.address[1]}/{{table}}.zip"
    is_over.set()
    thread.join()
    server.close_all()


def test_cdbs_falls_back_to_ftp_and_is_fetched_once(fcc, tmp_path, ftp_url, either_ftp_client):
    fcc.write_settings(tmp_path, cdbs="/{table}.zip", cdbs_ftp=ftp_url)
    fcc.faults["/am_ant_sys.zip"] = [(403, {})] * 2
    first, second = fetch(tmp_path), fetch(tmp_path)
    assert (len(first.snapshot.hashes), first.is_stale, "trying FTP" in first.messages[0]) == (7, False, True)
    assert (second.snapshot, second.is_stale, "FTP" in second.messages[0]) == (first.snapshot, False, False)


def test_an_ftp_server_that_hangs_gives_the_curl_lines(fcc, tmp_path, either_ftp_client):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"ftp://127.0.0.1:{silent.getsockname()[1]}"
        fcc.write_settings(tmp_path, cdbs="/{table}.zip", cdbs_ftp=url + "/{table}.zip")
        failed = fetch(tmp_path)
    assert (failed.snapshot, failed.is_stale) == (None, True)
    assert (
        f"curl --create-dirs -o {tmp_path}/manual/cdbs/am_towers.zip {url}/am_towers.zip"
        in failed.messages[-1]
    )

    saved(tmp_path / "manual" / "cdbs" / "unzipped", cdbs_tables([WFLF]))
    by_hand = fetch(tmp_path)
    by_hand.snapshot.verify()
    assert (len(by_hand.snapshot.hashes), by_hand.is_stale) == (7, False)


def test_snapshots_are_pruned_where_read_only_files_cannot_be_deleted(fcc, tmp_path, first, monkeypatch):
    unlink = os.unlink

    def as_on_windows(path, *, dir_fd=None):
        if not os.stat(path, dir_fd=dir_fd).st_mode & 0o200:
            raise PermissionError(path)
        unlink(path, dir_fd=dir_fd)

    newest = fetch(tmp_path).snapshot
    monkeypatch.setattr(os, "unlink", as_on_windows)
    SnapshotStore(tmp_path).prune(keep=1)
    assert list((tmp_path / "snapshots").iterdir()) == [newest.path]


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
