"""The page fetcher's rate limiting and storage, tested against a server on 127.0.0.1."""

import re
from datetime import date

import pytest

from am_study.inputs.loading import read_inputs
from ingest.download.page_check import PageError, check_page, records_text
from ingest.download.page_store import PageStore
from ingest.download.pages import PageFetcher
from ingest.download.rate_limit import RateLimit, RetryPolicy
from tests.constructed import saved
from tests.constructed_pages import served_pages, station_page
from tests.fake_fcc import DRIPS

WMIC = 59026  # A directional daytimer.


class FakeClock:
    """Time that passes only in sleeps."""

    def __init__(self):
        self.now_s, self.sleeps_s = 1000.0, []

    def monotonic(self):
        return self.now_s

    def sleep(self, seconds):
        self.now_s += seconds
        self.sleeps_s.append(seconds)


@pytest.fixture
def clock(monkeypatch):
    clock = FakeClock()
    for module in ("pages", "retry", "transfer"):
        monkeypatch.setattr(f"ingest.download.{module}.time", clock)
    return clock


@pytest.fixture
def ids(fcc, licenses):
    fcc.files |= served_pages(licenses)
    return sorted({o["facility_id"] for o in licenses})


@pytest.fixture
def listed(licenses, ids):
    return {facility_id: [o for o in licenses if o["facility_id"] == facility_id] for facility_id in ids}


@pytest.fixture
def fetch(fcc, tmp_path, ids, listed, clock):
    def fetch(on_page=lambda *progress: None, only=ids, force=False, **pace):
        address, keys = fcc.url + "/page/{facility_id}", dict.fromkeys(ids, "rows")
        fetcher = PageFetcher(
            address, PageStore(tmp_path), keys, RateLimit(**pace), RetryPolicy(attempts=3), listed, force
        )
        fcc.requests.clear()
        fetcher.fetch(sorted(fetcher.lacking(only), key=fetcher.has_failed_before), on_page)
        return fetcher

    return fetch


def test_pages_are_requested_once_a_second_and_the_time_left_is_reported(fetch, fcc, ids, clock):
    progress = []
    assert fetch(lambda *report: progress.append(report)).fetched == len(ids) > 20
    assert clock.sleeps_s == [0] + [1] * (len(ids) - 1)
    assert progress[9] == (10, len(ids), len(ids) - 10)
    assert (fetch().fetched, fcc.requests) == (0, [])


def test_a_429_is_waited_out_and_lowers_the_request_rate(fetch, fcc, ids, clock):
    fcc.faults[f"/page/{ids[1]}"] = [(429, {"Retry_After": 30})]
    fetcher = fetch()
    assert (fetcher.fetched, fetcher.has_new_failure) == (len(ids), False)
    assert clock.sleeps_s[2] == 30
    assert clock.sleeps_s[4] > 1.5 > clock.sleeps_s[-1] == 1


@pytest.mark.parametrize(("status", "asked"), [(403, 1), (429, 3)])
def test_a_refusal_stops_the_download_and_the_next_refresh_resumes_it(fetch, fcc, ids, status, asked):
    fcc.faults[f"/page/{ids[3]}"] = [(status, {})] * asked
    fetcher = fetch()
    assert (fetcher.fetched, len(fcc.requests), fetcher.has_new_failure) == (3, 3 + asked, True)
    assert fetch().fetched == len(ids) - 3


def test_running_out_of_time_is_not_a_failure(fetch, ids):
    fetcher = fetch(budget_minutes=0.1)
    assert (fetcher.fetched, fetcher.has_new_failure, len(fetcher.lacking(ids))) == (6, False, len(ids) - 6)


def test_pages_that_are_not_understood_are_not_stored_and_stop_the_requests(fetch, fcc, ids, tmp_path):
    fcc.files = dict.fromkeys(fcc.files, b"<html>Down for maintenance</html>")
    fetcher = fetch()
    assert (len(fcc.requests), len(fetcher.problems), fetcher.has_new_failure) == (10, 10, True)
    assert not list(PageStore(tmp_path).folder.glob("*.txt"))


def test_a_page_that_is_always_missing_is_a_new_failure_only_once(fetch, fcc, ids, licenses):
    fcc.files[f"/page/{ids[0]}"] = station_page(
        [o for o in licenses if o["facility_id"] == ids[1]], 2016
    ).encode()
    first, second = fetch(), fetch()
    assert first.failures == second.failures == {ids[0]: f"it is the page of facility {ids[1]}"}
    assert (first.has_new_failure, second.has_new_failure) == (True, False)


def test_an_old_page_is_requested_again_only_if_a_setting_says_so(fetch, tmp_path, ids):
    fetch()
    store = PageStore(tmp_path)
    store.keep(ids[0], "rows", store.page(ids[0]).text, date(2020, 1, 1))
    assert (fetch().fetched, fetch(keep_days=365).fetched) == (0, 1)


def without_towers(page):
    return re.sub(
        rb"Tower information: <table>(<tr>.*\n){2,}</table>|\d towers in the directional array", b"", page
    )


@pytest.mark.parametrize(
    ("corrupt", "cause"),
    [
        (lambda page: page[: page.rindex(b"</pre>")], "cut short"),
        (lambda page: b"<html><body>*** 0 Records Retrieved ***</body></html>", "contains no record"),
        (lambda page: page.replace(b" LIC", b" APP"), "no record that is in force"),
        (lambda page: page.replace(b"Power: ", b"Power: 9"), "no antenna for the day operation"),
        (without_towers, "no array of towers for the directional day operation"),
        (lambda page: re.sub(rb"\d towers", b"9 towers", page), "towers found of 9"),
    ],
)
def test_an_incomplete_page_fails_and_is_requested_again(fetch, fcc, corrupt, cause):
    fcc.faults[f"/page/{WMIC}"] = [corrupt(fcc.files[f"/page/{WMIC}"])]
    first = fetch(only=[WMIC])
    assert (first.fetched, first.has_new_failure, len(first.problems)) == (0, True, 1)
    assert cause in first.failures[WMIC]
    assert [fetch(only=[WMIC]).fetched for _ in range(2)] == [1, 0]


def test_partial_pages_are_stored_and_do_not_stop_the_other_requests(
    fetch, fcc, ids, listed, tmp_path, monkeypatch
):
    monkeypatch.setattr("ingest.download.pages._MAX_CONSECUTIVE_FAILURES", 3)
    arrays = {facility_id for facility_id in ids if any(o["directional"] for o in listed[facility_id])}
    fcc.files = {path: without_towers(page) for path, page in fcc.files.items()}
    fetcher = fetch(only=[*arrays, *set(ids) - arrays])
    assert (set(fetcher.failures), fetcher.fetched) == (arrays, len(ids) - len(arrays))
    assert len(arrays) > 3
    assert "RMS Theoretical" in PageStore(tmp_path).page(WMIC).text


@pytest.mark.parametrize("corrupt", [without_towers, lambda page: page[:-40]])
def test_a_bad_page_fetched_again_does_not_replace_a_good_one(fetch, fcc, tmp_path, corrupt):
    fetch(only=[WMIC])
    good = PageStore(tmp_path).page(WMIC)
    fcc.files[f"/page/{WMIC}"] = corrupt(fcc.files[f"/page/{WMIC}"])
    assert list(fetch(only=[WMIC], force=True).failures) == [WMIC]
    assert PageStore(tmp_path).page(WMIC) == good


@pytest.mark.parametrize(
    "damage",
    [
        lambda kept: b"",
        lambda kept: kept[:-9],
        lambda kept: re.sub(rb", checksum \w+", b"", kept),
        lambda kept: kept.replace(b"1.000", b"7.000"),
        lambda kept: kept.replace(b"fetched 20", b"fetched 19"),
        lambda kept: kept.replace(b"facility 5", b"facility 6"),
        lambda kept: kept[:200] + b"\xff" * 50,
        lambda kept: bytes(len(kept)),
    ],
)
def test_a_damaged_page_is_not_used_and_is_fetched_again(fetch, tmp_path, damage):
    fetch(only=[WMIC])
    store = PageStore(tmp_path)
    good = (path := store.folder / f"{WMIC}.txt").read_bytes()
    path.write_bytes(damage(good))
    assert store.collect([WMIC], None, tmp_path / "pages.zip") is None
    assert (fetch(only=[WMIC]).fetched, path.read_bytes()) == (1, good)


@pytest.mark.parametrize("drip", DRIPS)
def test_a_slow_page_cannot_exceed_the_budget_and_goes_last_next_time(fcc, tmp_path, ids, drip):
    fcc.faults[f"/page/{ids[0]}"] = [drip]
    address, keys = fcc.url + "/page/{facility_id}", dict.fromkeys(ids, "rows")
    fetcher = PageFetcher(
        address, PageStore(tmp_path), keys, RateLimit(0, budget_minutes=0.004), RetryPolicy()
    )
    fetcher.fetch(ids, lambda *progress: None)
    assert fetcher.stopped.endswith(f"ran out before the page of facility {ids[0]} arrived")
    assert (fcc.drip_ran_out, fetcher.has_new_failure, fetcher.has_failed_before(ids[0])) == (
        False,
        False,
        True,
    )


def test_a_retry_wait_cannot_exceed_the_budget(fetch, fcc, ids, clock):
    fcc.faults[f"/page/{ids[0]}"] = [(503, {"Retry_After": 200})]
    assert "ran out" in fetch(budget_minutes=1).stopped
    assert clock.sleeps_s == [0]


def test_the_real_kopb_page_cut_anywhere_in_its_records_is_refused(shared, tmp_path):
    page = (shared / "formats" / "am_query_station_page_KOPB_2016.html").read_bytes()
    listed = (shared / "national" / "am_query_us_2026-01.txt").read_text("latin-1").splitlines(keepends=True)
    own = saved(tmp_path, {"amq.txt": "".join(line for line in listed if line.startswith("|KOPB "))})
    operations = read_inputs([own])["operations"].to_dicts()
    check_page(841, records_text(page), operations)
    for size in range(0, page.index(b"Retrieved"), 251):
        with pytest.raises(PageError, match="cut short"):
            records_text(page[:size])
