import os
import shutil
import socket
import threading
import time
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import FTPHandler
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer

from am_study.settings import load_settings
from ingest.download.copies import read_and_check
from ingest.download.errors import DownloadError
from ingest.download.fetch import Fetcher
from ingest.download.ftp import download_by_ftp
from ingest.download.rate_limit import RetryPolicy
from ingest.download.remotes import REMOTES
from ingest.download.snapshots import SnapshotStore
from ingest.download.transfer import download
from ingest.files import InputError
from tests.constructed import WFLF, am_query_text, cdbs_tables, lms_tables, saved, zipped
from tests.fake_fcc import DRIPS, FakeFcc


def fetch(data_dir):
    settings = load_settings(data_dir)
    return Fetcher(data_dir, RetryPolicy(**settings.download.model_dump()), 7, {}).fetch(settings.remotes())


def content(fetched, name="am_query/am_query.txt"):
    return (fetched.snapshot.path / name).read_bytes()


@pytest.fixture
def first(fcc, tmp_path, licenses):
    """A first good snapshot, with newer content waiting on the server."""
    fcc.write_settings(tmp_path, am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    fetched = fetch(tmp_path)
    fcc.files["/amq"] = am_query_text(licenses * 50).encode()
    fcc.requests.clear()
    return fetched


@pytest.mark.parametrize("fault", ["reset", "hang", b"", (503, {}), (302, {"Location": "/amq"})])
def test_a_transient_failure_is_retried(fcc, tmp_path, first, fault):
    fcc.faults["/amq"] = [fault]
    fetched = fetch(tmp_path)
    assert (content(fetched), fetched.is_stale) == (fcc.files["/amq"], False)
    assert fcc.requests[-1][1]["User-Agent"].startswith("daytimer/")
    assert ("Range" in fcc.requests[-1][1]) == (fault == "reset")


def test_retry_after_is_honored(fcc, tmp_path, first, monkeypatch):
    waits = []
    monkeypatch.setattr("ingest.download.retry.time.sleep", waits.append)
    fcc.faults["/amq"] = [(429, {"Retry_After": 2})]
    assert not fetch(tmp_path).is_stale
    assert 2 in waits


def test_every_kind_of_failure_shares_one_count_of_attempts_and_doubles_the_wait(fcc, tmp_path, monkeypatch):
    waits_s = []
    monkeypatch.setattr("ingest.download.retry.time.sleep", waits_s.append)
    fcc.files["/file"] = b"invented"
    fcc.faults["/file"] = [(503, {"Retry_After": "soon"}), "reset", (500, {}), b"", (502, {})]
    with pytest.raises(DownloadError, match="502 Bad Gateway, in 5 attempts"):
        download(fcc.url + "/file", tmp_path / "file", {}, RetryPolicy(first_wait_s=2, longest_wait_s=10))
    assert (len(fcc.requests), waits_s) == (5, [2, 4, 8, 10])


def test_a_file_over_its_size_limit_is_refused(fcc, tmp_path):
    fcc.files["/file"] = bytes(101)
    with pytest.raises(DownloadError, match="over the limit of 100 bytes"):
        download(fcc.url + "/file", tmp_path / "file", {}, RetryPolicy(), max_bytes=100)
    assert not (tmp_path / "file").exists()


def test_a_failed_secure_connection_is_not_retried(fcc, tmp_path):
    retries = []
    with pytest.raises(DownloadError, match="REQUESTS_CA_BUNDLE"):
        download(fcc.url.replace("http", "https"), tmp_path / "file", {}, RetryPolicy(), retries.append)
    assert retries == []


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ((403, {}), "manual/am_query/am_query.txt"),
        ((500, {}), "500 Internal Server Error, in 2 attempts"),
        ((503, {"Retry_After": 86_400}), "asks for a wait"),
        ((302, {"Location": "/amq"}), "loop"),
        ("hang", "no answer within"),
        (b"", "empty file"),
        (b"<html>Down for maintenance</html>", "web page"),
        (am_query_text([WFLF, WFLF]).encode()[:-60], "cut off"),
        (b"PK\x03\x04 and no more", "zip is corrupt"),
        (am_query_text([WFLF]).replace("|LIC", "|APP").encode(), "no licensed station"),
    ],
    ids=range(10),
)
def test_a_persistent_failure_falls_back_to_the_last_good_copy(fcc, tmp_path, first, fault, message):
    fcc.faults["/amq"] = [fault] * 40
    fetched = fetch(tmp_path)
    assert (fetched.snapshot, fetched.is_stale) == (first.snapshot, True)
    assert message in " ".join(fetched.messages)
    assert "last good copy" in fetched.messages[0]
    assert "days old" in fetched.messages[0]


def test_a_copy_saved_by_hand_is_used_after_a_403(fcc, tmp_path, first):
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


def test_empty_zips_fall_back_to_yesterday_and_an_empty_optional_table_to_its_last_copy(fcc, tmp_path):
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
    (problem,) = fetch(tmp_path).problems
    assert (
        "no column for field_ratio among am_antenna_record_id, tower_num, elec_hgt_deg, twr_fld"
        in problem.cause
    )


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


def test_cdbs_falls_back_to_ftp_and_is_fetched_once(fcc, tmp_path, ftp_url):
    fcc.write_settings(tmp_path, cdbs="/{table}.zip", cdbs_ftp=ftp_url)
    fcc.faults["/am_ant_sys.zip"] = [(403, {})] * 2
    first, second = fetch(tmp_path), fetch(tmp_path)
    assert (len(first.snapshot.hashes), first.is_stale, "trying FTP" in first.messages[0]) == (7, False, True)
    assert (second.snapshot, second.is_stale, "FTP" in second.messages[0]) == (first.snapshot, False, False)


def test_without_curl_the_message_says_that_ftp_needs_it(fcc, tmp_path, ftp_url, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    fcc.write_settings(tmp_path, cdbs="/{table}.zip", cdbs_ftp=ftp_url)
    assert "FTP needs the program curl" in " ".join(fetch(tmp_path).messages)


def test_an_ftp_server_that_hangs_prints_the_curl_commands(fcc, tmp_path):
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


def test_snapshots_are_checked_and_pruned(fcc, tmp_path, first, licenses):
    store = SnapshotStore(tmp_path)
    store.mark_published(first.snapshot)
    for count in (3, 4):
        fcc.files["/amq"] = am_query_text(licenses * count).encode()
        newest = fetch(tmp_path).snapshot
    store.prune(keep=1)
    assert store.all() == [newest, first.snapshot]
    path = newest.path / "am_query" / "am_query.txt"
    assert path.stat().st_mode & 0o222 == 0
    path.chmod(0o644)
    path.write_text("altered")
    with pytest.raises(InputError, match="altered since"):
        newest.verify()


@pytest.mark.parametrize("drip", DRIPS)
def test_a_slow_response_cannot_exceed_the_time_limit(fcc, tmp_path, drip):
    fcc.faults["/slow"] = [drip]
    with pytest.raises(DownloadError, match=r"took over 0\.2 s"):
        download(fcc.url + "/slow", tmp_path / "file", {}, RetryPolicy(longest_transfer_s=0.2))
    assert (fcc.drip_ran_out, (tmp_path / "file").exists()) == (False, False)


def test_a_slow_ftp_greeting_cannot_exceed_the_time_limit(tmp_path):
    is_over = threading.Event()

    def drip():
        with server.accept()[0] as connection, suppress(OSError):
            for _ in range(1500):
                if not is_over.wait(0.02):
                    connection.send(b"2")

    with socket.create_server(("127.0.0.1", 0)) as server:
        (thread := threading.Thread(target=drip, daemon=True)).start()
        url = f"ftp://127.0.0.1:{server.getsockname()[1]}/file"
        with pytest.raises(DownloadError, match=r"took over|(?i:time)"):
            download_by_ftp(url, tmp_path / "file", RetryPolicy(longest_transfer_s=0.3))
        is_over.set()
        thread.join()


@pytest.mark.parametrize(
    ("damaged", "is_resumed"), [(None, True), ("file.part", False), ("file.part.note", False)]
)
def test_a_broken_transfer_is_resumed_only_if_the_partial_file_is_intact(fcc, tmp_path, damaged, is_resumed):
    fcc.files["/file"], fcc.faults["/file"] = bytes(range(256)) * 1024, ["reset"]
    with pytest.raises(DownloadError, match="reset"):
        download(fcc.url + "/file", tmp_path / "file", {}, RetryPolicy(attempts=1))
    if damaged:
        (tmp_path / damaged).write_bytes((tmp_path / damaged).read_bytes().replace(b"1", b"2"))
    download(fcc.url + "/file", tmp_path / "file", {}, RetryPolicy(attempts=1))
    assert ((tmp_path / "file").read_bytes(), "Range" in fcc.requests[-1][1]) == (
        fcc.files["/file"],
        is_resumed,
    )


def test_a_short_range_response_is_not_mistaken_for_the_rest_of_the_file(fcc, tmp_path):
    fcc.files["/file"] = body = bytes(range(256)) * 1024
    half = len(body) // 2
    part = {"body": body[half : half + 10], "Content_Range": f"bytes {half}-{half + 9}/{len(body)}"}
    fcc.faults["/file"] = ["reset", (206, part)]
    download(fcc.url + "/file", tmp_path / "file", {}, RetryPolicy(first_wait_s=0.01))
    assert (tmp_path / "file").read_bytes() == body


DAMAGE = {
    "emptied": lambda kept: b"",
    "cut": lambda kept: kept[:-20],
    "not text": lambda kept: b"\xff" * len(kept),
    "another shape": lambda kept: b"[1]",
    "a digit changed": lambda kept: (
        kept.replace(b'"20', b'"19').replace(b"127", b"128").replace(b"660", b"670")
    ),
}


def damage(path, how):
    kept = path.read_bytes()
    path.unlink()
    if how != "lost":
        path.write_bytes(DAMAGE[how](kept))


@pytest.mark.parametrize("how", DAMAGE)
def test_a_damaged_note_only_causes_a_new_download(fcc, tmp_path, first, how):
    second = fetch(tmp_path)
    damage(SnapshotStore(tmp_path).downloads / "am_query" / "am_query.txt.note", how)
    assert fetch(tmp_path).snapshot == second.snapshot
    assert "If-None-Match" not in fcc.requests[-1][1]


@pytest.mark.parametrize("how", [*DAMAGE, "lost"])
@pytest.mark.parametrize("name", ["manifest.json", "am_query/am_query.txt"])
def test_a_damaged_snapshot_is_refused_and_a_refresh_replaces_it(fcc, tmp_path, first, name, how):
    damaged = fetch(tmp_path).snapshot
    damage(damaged.path / name, how)
    with pytest.raises(
        InputError, match=f"{name.partition('/')[0]}.*`daytimer refresh` takes a new snapshot"
    ):
        SnapshotStore(tmp_path).last_good().verify()
    renewed = fetch(tmp_path)
    renewed.snapshot.verify()
    assert (content(renewed), renewed.is_stale) == (fcc.files["/amq"], False)


def test_a_file_put_in_a_snapshot_is_not_read_as_a_part_of_it(tmp_path, first):
    altered = fetch(tmp_path).snapshot
    saved(altered.path, {"mine.csv": "facility_id"})
    with pytest.raises(InputError, match=r"mine\.csv: added"):
        altered.verify()
    fetch(tmp_path).snapshot.verify()


def test_a_stale_list_stays_stale_in_a_copy_of_the_data_folder(fcc, tmp_path, licenses, monkeypatch):
    class LongAgo(datetime):
        @classmethod
        def now(cls, tz):
            return datetime(2026, 1, 15, 12, tzinfo=tz)

    fcc.write_settings(tmp_path / "data", am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    with monkeypatch.context() as then:
        then.setattr("ingest.download.snapshots.datetime", LongAgo)
        fetch(tmp_path / "data")
    fetched = fetch(shutil.copytree(tmp_path / "data", tmp_path / "copy", copy_function=shutil.copy))
    assert fetched.is_stale
    assert "stale: the content is dated 2026-01-15" in fetched.messages[-1]


@pytest.mark.parametrize(("name", "table"), [("census", "BG"), ("counties", "CO")])
def test_a_census_table_cut_at_the_end_of_a_row_is_refused(shared, tmp_path, name, table):
    whole = shared / "national" / f"CenPop2020_Mean_{table}.txt"
    rows = whole.read_bytes().splitlines(keepends=True)
    usual = next(remote for remote in REMOTES if remote.name == name)
    mirror = replace(usual, address="http://127.0.0.1/mirror")

    def judge(remote, kept):
        return read_and_check(
            remote, {"table": saved(tmp_path, {"table.txt": b"".join(kept)}) / "table.txt"}, {}
        )

    michigan = [rows[0], *(row for row in rows if row.startswith(b"26"))]
    for remote, kept in ((usual, rows), (mirror, michigan)):
        assert judge(remote, kept).ledger.rows_read == {"table.txt": len(kept) - 1}
    for remote, kept in ((usual, rows[:9]), (usual, rows[:-1]), (mirror, rows[: len(rows) // 20])):
        with pytest.raises(InputError, match="cut short"):
            judge(remote, kept)


@pytest.fixture
def proxy(monkeypatch):
    """A mock HTTP proxy, which answers for itself. The environment names none yet, and exempts no host."""
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    with FakeFcc() as server:
        yield server
        server.shutdown()


def test_downloads_go_through_the_users_proxy(fcc, tmp_path, first, proxy, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", proxy.url)
    proxy.files[fcc.url + "/amq"] = fcc.files["/amq"]
    assert (content(fetch(tmp_path)), fcc.requests) == (fcc.files["/amq"], [])
    proxy.faults[fcc.url + "/amq"] = [(407, {})]
    assert "the proxy asks for a login" in fetch(tmp_path).messages[0]


def test_ftp_is_not_tried_when_the_proxy_needs_a_login(fcc, tmp_path, ftp_url, proxy, monkeypatch):
    monkeypatch.setenv("HTTP_PROXY", proxy.url)
    fcc.write_settings(tmp_path, cdbs="/all.zip", cdbs_ftp=ftp_url)
    proxy.faults[fcc.url + "/all.zip"] = [(407, {})]
    output = " ".join(fetch(tmp_path).messages)
    assert "the proxy asks for a login" in output
    assert "trying FTP" not in output


def test_a_socks_proxy_that_cannot_be_used_is_explained_without_retrying(
    fcc, tmp_path, first, proxy, monkeypatch
):
    monkeypatch.setenv("ALL_PROXY", proxy.url.replace("http", "socks"))
    fetched = fetch(tmp_path)
    assert "pip install pysocks" in fetched.messages[0]
    assert "attempts" not in fetched.messages[0]
    assert (fetched.is_stale, fcc.requests, proxy.requests) == (True, [], [])
