"""Downloading the FM list, from a server on 127.0.0.1 with invented rows."""

from dataclasses import replace

import pytest

from am_study.pipeline.download.scope import RefreshScope
from am_study.pipeline.download.snapshot import take_snapshot
from am_study.pipeline.refresh import refresh_run
from am_study.pipeline.request import RunRequest
from am_study.settings import UserSettings, load_settings
from ingest.download.copies import read_and_check
from ingest.download.remotes import REMOTES
from ingest.files import InputError
from tests.am_study.helpers import query
from tests.constructed import am_query_text, fm_query_text, national_fm_query_text, saved

ELSEWHERE = "http://127.0.0.1/list"


@pytest.fixture
def download(fcc, tmp_path, licenses):
    """Serves an FM list, or none, and takes a snapshot."""

    def again(body):
        fcc.files["/fmq"] = body.encode() if isinstance(body, str) else body
        return take_snapshot(RunRequest(tmp_path), load_settings(tmp_path), ())

    fcc.write_settings(tmp_path, am_query="/amq", fm_query="/fmq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    return again


def test_the_default_address_follows_am_query():
    assert UserSettings().address_of("fm_query").startswith("https://transition.fcc.gov/fcc-bin/fmq?")
    for am_query in ("", ELSEWHERE):
        assert "fm_query" not in [
            remote.name for remote in UserSettings(addresses={"am_query": am_query}).remotes()
        ]
        assert (
            UserSettings(addresses={"am_query": am_query, "fm_query": ELSEWHERE}).address_of("fm_query")
            == ELSEWHERE
        )


@pytest.mark.parametrize("only", [("am_query",), ("lms", "fm_query")])
def test_only_chooses_the_fm_list_by_itself(only):
    assert RefreshScope(only).applied_to(UserSettings()).sources_in_use() == list(only)


def test_the_test_server_switches_the_fm_list_off(fcc, tmp_path):
    fcc.write_settings(tmp_path, am_query="/amq")
    assert load_settings(tmp_path).addresses["fm_query"] == ""


def test_a_partial_list_is_refused_from_the_default_address(tmp_path):
    files = {"fmq.txt": saved(tmp_path, {"fmq.txt": fm_query_text({})}) / "fmq.txt"}
    usual = next(remote for remote in REMOTES if remote.name == "fm_query")
    assert len(read_and_check(replace(usual, address=ELSEWHERE), files, {}).fm_records) == 1
    with pytest.raises(InputError, match="does not cover the whole country: it has only 1 of"):
        read_and_check(usual, files, {})


@pytest.mark.parametrize(
    "body",
    [
        None,
        "<html>Down for maintenance</html>",
        bytes(range(256)) * 9,
        fm_query_text({"status": "APP"}),
        fm_query_text({"erp": ("9000", "9000")}),
        fm_query_text({}) + "|a|b|FM|\n" * 9,
    ],
    ids=["missing", "a web page", "binary", "no license", "invalid", "unreadable"],
)
def test_a_bad_first_list_is_left_out_of_the_snapshot(download, body):
    fetched = download(body)
    assert (fetched.is_stale, list(fetched.snapshot.hashes)) == (True, ["am_query/am_query.txt"])
    assert fetched.messages[-1].startswith("fm_query: ")


def test_a_national_list_is_not_replaced_by_a_partial_one_or_none(download):
    national = national_fm_query_text()
    first = download(national)
    assert not first.is_stale
    without_last_channel = "".join(national.splitlines(keepends=True)[:-102])
    for body, cause in ((without_last_channel, "only 99 of the 100 channels"), (None, "404")):
        fetched = download(body)
        assert (fetched.is_stale, fetched.snapshot) == (True, first.snapshot)
        assert cause in fetched.messages[-1]
        assert "using the last good copy" in fetched.messages[-1]


@pytest.mark.slow
def test_a_failed_fm_list_never_costs_the_run(download, fcc, tmp_path):
    request = RunRequest(tmp_path, scenarios=("alt_1",))
    fcc.files["/fmq"] = b"not a list\n"
    outcome = refresh_run(request)
    assert (outcome.published, outcome.is_stale, query(tmp_path, "FROM fm_stations").height) == (
        True,
        True,
        0,
    )

    fcc.files["/fmq"] = fm_query_text({}).encode()
    assert not refresh_run(request).is_stale
    assert query(tmp_path, "SELECT call_sign FROM fm_stations").rows() == [("KTST",)]
    basis = query(tmp_path, "SELECT data_date_basis FROM sources WHERE kind = 'fm_query'").item()
    assert basis == "downloaded that day"
