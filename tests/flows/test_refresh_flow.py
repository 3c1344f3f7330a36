"""`daytimer.refresh` and its command, against a server on 127.0.0.1 with every other source disabled."""

import pytest

import daytimer as api
from tests.am_study.helpers import pages_requested, query, with_power
from tests.constructed import am_query_text
from tests.constructed_pages import served_pages


@pytest.mark.slow
def test_the_function_says_whether_it_published_and_whether_the_data_is_stale(
    prefect_url, fcc, licenses, tmp_path
):
    def refresh(**options):
        outcome = api.refresh(str(tmp_path), scenarios="alt_1", frequencies_khz=660, **options)
        assert outcome.warehouse == tmp_path / "daytimer.duckdb"
        return outcome.published, outcome.is_stale

    fcc.write_settings(tmp_path, am_query="/amq", station_pages="/page/{facility_id}")
    with pytest.raises(api.InputError, match="no station data could be downloaded"):
        refresh(only="am_query")
    with pytest.raises(api.InputError, match="0 minutes or more"):
        refresh(minutes=-1)

    fcc.files |= {"/amq": am_query_text(with_power(licenses, 10)).encode()} | served_pages(licenses)
    assert refresh(only="am_query") == (True, False)
    assert {path for path, _ in fcc.requests} == {"/amq"}
    assert query(tmp_path, "SELECT day_w FROM stations WHERE call_sign = 'WESC'").item() == 10
    assert set(query(tmp_path, "FROM scenarios")["scenario"]) == {"current", "alt_1"}
    assert refresh(only="am_query") == (False, False)
    fcc.faults["/amq"] = [(403, {})]
    assert refresh(only="am_query") == (False, True)

    fcc.files["/amq"] = am_query_text(licenses).encode()
    assert refresh(stations=59026) == (True, False)
    assert pages_requested(fcc)[0] == 59026


@pytest.mark.slow
def test_the_command_reports_the_towers_and_exits_with_0_1_or_3(daytimer, fcc, licenses, tmp_path):
    def refresh(*options):
        return daytimer("refresh", "--scenario", "alt_1", "--data-dir", tmp_path, *options)

    fcc.write_settings(tmp_path, am_query="/amq", station_pages="/page/{facility_id}")
    failed = refresh("--only", "am_query")
    assert (failed.status, "no station data could be downloaded" in failed.err) == (1, True)

    fcc.files |= {"/amq": am_query_text(licenses).encode()} | served_pages(licenses)
    spent = refresh("--minutes", 0)
    assert (spent.status, pages_requested(fcc)) == (0, [])
    assert "Refresh again to continue" in " ".join(spent.out.split())
    whole = refresh()
    arrays = sum(o["directional"] and o["country"] == "US" for o in licenses)
    assert whole.status == 0
    assert (
        f"{arrays} of {arrays} directional US operations have towers: {arrays} from station pages."
        in whole.out
    )

    assert "the list has no licensed US station" in refresh("--for", "NONE").err
    fcc.faults["/amq"] = [(403, {})]
    stale = refresh()
    assert (stale.status, "study is skipped" in stale.err) == (3, True)


def test_an_exhibit_that_cannot_be_written_gives_status_3(daytimer, fcc, licenses, tmp_path, undrawn):
    fcc.write_settings(tmp_path, '[exhibits]\nwatch = ["WMIC", "WESC"]\n', am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    (tmp_path / "exhibits" / "WMIC.pdf").mkdir(parents=True)
    ended = daytimer("refresh", "--scenario", "alt_1", "--data-dir", tmp_path)
    assert ended.status == 3
    assert "the exhibit for WMIC was not updated" in ended.err
    assert (tmp_path / "exhibits" / "WESC.pdf").is_file()
