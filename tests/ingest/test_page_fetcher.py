"""The manners of the page fetcher, against a server on 127.0.0.1."""

from datetime import UTC, datetime

import pytest

from ingest.download.manners import Pace, Patience
from ingest.download.page_store import PageStore
from ingest.download.pages import PageFetcher
from tests.constructed_pages import served_pages, station_page


class Clock:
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
    clock = Clock()
    for module in ("pages", "transfer"):
        monkeypatch.setattr(f"ingest.download.{module}.time", clock)
    return clock


@pytest.fixture
def ids(fcc, licences):
    fcc.files |= served_pages(licences)
    return sorted({o["facility_id"] for o in licences})


@pytest.fixture
def fetch(fcc, tmp_path, ids, clock):
    def fetch(on_page=lambda *progress: None, **pace):
        address, keys = fcc.url + "/page/{facility_id}", dict.fromkeys(ids, "rows")
        fetcher = PageFetcher(address, PageStore(tmp_path), keys, Pace(**pace), Patience(attempts=3))
        fcc.requests.clear()
        fetcher.fetch(fetcher.lacking(ids), on_page)
        return fetcher

    return fetch


def test_one_a_second_with_the_time_left(fetch, fcc, ids, clock):
    progress = []
    assert fetch(lambda *told: progress.append(told)).fetched == len(ids) > 20
    assert clock.sleeps_s == [0] + [1] * (len(ids) - 1)
    assert progress[9] == (10, len(ids), len(ids) - 10)
    assert (fetch().fetched, fcc.requests) == (0, [])


def test_a_429_is_waited_out_and_slows_the_pace(fetch, fcc, ids, clock):
    fcc.faults[f"/page/{ids[1]}"] = [(429, {"Retry_After": 30})]
    fetcher = fetch()
    assert (fetcher.fetched, fetcher.has_new_trouble) == (len(ids), False)
    assert clock.sleeps_s[2] == 30
    assert clock.sleeps_s[4] > 1.5 > clock.sleeps_s[-1] == 1


@pytest.mark.parametrize(("status", "asked"), [(403, 1), (429, 3)])
def test_a_refusal_stops_it_and_the_next_goes_on(fetch, fcc, ids, status, asked):
    fcc.faults[f"/page/{ids[3]}"] = [(status, {})] * asked
    fetcher = fetch()
    assert (fetcher.fetched, len(fcc.requests), fetcher.has_new_trouble) == (3, 3 + asked, True)
    assert fetch().fetched == len(ids) - 3


def test_the_budget_ends_it_without_trouble(fetch, ids):
    fetcher = fetch(budget_minutes=0.1)
    assert (fetcher.fetched, fetcher.has_new_trouble, len(fetcher.lacking(ids))) == (7, False, len(ids) - 7)


def test_pages_that_are_not_understood_are_not_kept_or_hammered(fetch, fcc, ids, tmp_path):
    fcc.files = dict.fromkeys(fcc.files, b"<html>Down for maintenance</html>")
    fetcher = fetch()
    assert (len(fcc.requests), len(fetcher.puzzles), fetcher.has_new_trouble) == (10, 10, True)
    assert not list(PageStore(tmp_path).folder.glob("*.txt"))


def test_a_page_that_is_never_there_is_trouble_only_once(fetch, fcc, ids, licences):
    fcc.files[f"/page/{ids[0]}"] = station_page(
        [o for o in licences if o["facility_id"] == ids[1]], 2016
    ).encode()
    first, second = fetch(), fetch()
    assert first.failures == second.failures == {ids[0]: f"it is the page of facility {ids[1]}"}
    assert (first.has_new_trouble, second.has_new_trouble) == (True, False)


def test_an_old_page_is_asked_for_again_only_if_a_setting_says_so(fetch, tmp_path, ids):
    fetch()
    path = PageStore(tmp_path).folder / f"{ids[0]}.txt"
    path.write_text(
        path.read_text("utf-8").replace(f"{datetime.now(UTC):%Y-%m-%d}", "2020-01-01", 1), "utf-8"
    )
    assert (fetch().fetched, fetch(keep_days=365).fetched) == (0, 1)
