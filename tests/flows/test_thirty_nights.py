"""A month of nightly refreshes, with changed licenses, outages, a cut list and a kill."""

import os

import pytest
from polars.testing import assert_frame_equal

import daytimer
from am_study import Run
from tests import thirty_nights as month
from tests.am_study.helpers import query
from tests.exhibits.reading import pages_of

pytestmark = pytest.mark.slow


def test_nothing_is_lost_every_bad_night_is_reported_and_disk_use_levels_off(
    fcc, prefect_url, tmp_path, undrawn
):
    data_dir = tmp_path / "data"
    bad = {**dict.fromkeys(month.OUTAGES, "stale"), month.CUT_LIST: "failed", month.KILL: "failed"}
    nights = {}
    for night in month.thirty_nights(
        fcc, data_dir, tmp_path / "filings", os.environ | {"PREFECT_API_URL": prefect_url}
    ):
        nights[night.number] = night
        last_good = max(number for number in nights if number not in bad)
        assert (night.number, night.status.state) == (night.number, bad.get(night.number, "ok"))
        assert night.published_w == month.power_w_on(last_good)
        if night.number == month.EXHIBIT:
            filed = query(data_dir, "FROM night_limits")

    # No process outlives the killed one, so the next refresh reports it.
    reported = {
        number: [each["text"] for each in night.messages]
        for number, night in nights.items()
        if night.messages
    }
    expected = {
        **dict.fromkeys(month.OUTAGES, "503"),
        month.CUT_LIST: "looks incomplete",
        month.KILL + 1: "was killed",
    }
    assert reported.keys() == expected.keys()
    for number, (text,) in reported.items():
        assert expected[number] in text

    published = 30 - len(bad) - len(month.QUIET)
    assert query(data_dir, "SELECT run_id, is_whole_band FROM runs ORDER BY 1").rows() == [
        (run_id, False) for run_id in range(1, published + 1)
    ]
    assert query(data_dir, "SELECT DISTINCT run_id FROM validation_results").height == published
    (cut, killed) = query(data_dir, "FROM failed_runs ORDER BY started_at").to_dicts()
    assert (cut["outcome"], killed["outcome"]) == ("failed", "killed")
    assert "US stations fell" in cut["error_message"]
    changes = query(
        data_dir, "SELECT DISTINCT call_sign, item, new_value FROM change_history WHERE subject = 'licence'"
    )
    assert set(changes.rows()) == {
        ("WUMY", "licensee", "INVENTED BUYER, LLC"),
        ("WZZQ", "call_sign", "WZZQ"),
        *(("WESC", "power_w", f"{night.published_w}") for night in list(nights.values())[1:]),
    }
    with Run(data_dir) as run:
        assert run.station("wmic").call_sign == "WZZQ"
    assert nights[month.NEW_LICENSEE].status.run.licenses_changed == 2

    assert [nights[number].status.snapshots for number in range(22, 31)] == [15] * 9
    sizes = [sum(nights[number].disk_bytes.values()) for number in range(22, 31)]
    assert max(sizes) < 1.05 * min(sizes)

    # The exhibit's snapshot is older than the fourteen that are kept for their age.
    oldest = nights[month.EXHIBIT].status.run.snapshot_id
    assert oldest in "".join(pages_of(tmp_path / "filings" / "WESC.pdf")).replace(" ", "")
    daytimer.run(data_dir=data_dir, snapshot=oldest, scenarios="alt_1")
    assert_frame_equal(query(data_dir, "FROM night_limits"), filed, check_exact=True)
