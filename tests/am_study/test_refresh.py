"""A refresh against a server on 127.0.0.1, with every other source disabled."""

import subprocess
import sys

import pytest
from polars.testing import assert_frame_equal

from am_study.errors import InputError, WarehouseError
from am_study.pipeline.build import build_run
from am_study.pipeline.refresh import refresh_run
from am_study.pipeline.request import RunRequest
from tests.am_study.helpers import query, with_power
from tests.constructed import am_query_text
from warehouse.publish import writer_lock


@pytest.fixture
def refresh(fcc, tmp_path, licenses):
    """Serves some licenses and refreshes. A first run is already published."""

    def again(operations=licenses, **options):
        fcc.files["/amq"] = am_query_text(operations).encode()
        return refresh_run(RunRequest(tmp_path, scenarios=("alt_1",), **options))

    fcc.write_settings(tmp_path, am_query="/amq")
    assert not again().is_stale
    return again


@pytest.mark.slow
def test_consecutive_nightly_refreshes(refresh, fcc, tmp_path, licenses):
    first = query(tmp_path, "FROM night_limits")
    assert not refresh().published

    fcc.faults["/amq"] = [(403, {})]
    assert refresh(with_power(licenses, 10)).is_stale
    assert query(tmp_path, "FROM runs").height == 1

    assert not refresh(with_power(licenses, 10)).is_stale
    moved = query(tmp_path, "SELECT call_sign, subject, item, new_value FROM changes").rows()
    assert ("WESC", "licence", "power_w", "10.0") in moved
    assert ("WESC", "answer", "permitted_w", "10.0") in moved
    assert {row[0] for row in moved} == {"WESC"}
    assert set(query(tmp_path, "FROM run_headlines")["run_id"]) == {1, 2}

    without_wfan = [o for o in licenses if o["call_sign"] != "WFAN"]
    with pytest.raises(WarehouseError, match="Class A stations are missing: WFAN"):
        refresh(without_wfan)
    with pytest.raises(WarehouseError, match="US stations fell"):
        refresh(licenses[:9])
    assert query(tmp_path, "FROM runs").height == 2
    allowed = refresh(without_wfan, allow_drop=True)
    assert (allowed.published, allowed.is_stale) == (True, False)

    snapshot = query(tmp_path, "SELECT snapshot_id FROM runs WHERE run_id = 1").item()
    build_run(RunRequest(tmp_path, scenarios=("alt_1",), snapshot=snapshot))
    assert_frame_equal(query(tmp_path, "FROM night_limits"), first, check_exact=True)


def test_nothing_to_fall_back_on_is_a_failure(fcc, tmp_path):
    fcc.write_settings(tmp_path, am_query="/absent")
    with pytest.raises(InputError, match="no station data could be downloaded"):
        refresh_run(RunRequest(tmp_path))


@pytest.mark.slow
def test_an_analyst_does_not_block_a_refresh_but_another_refresh_does(refresh, tmp_path, licenses):
    holding = "import duckdb, sys; db = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    command = [sys.executable, "-c", holding, tmp_path / "daytimer.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as analyst:
        analyst.stdout.readline()
        assert not refresh(with_power(licenses, 10)).is_stale
        analyst.communicate(b"\n")
    assert query(tmp_path, "FROM runs").height == 2
    with writer_lock(tmp_path), pytest.raises(WarehouseError, match="another daytimer run is in progress"):
        refresh()
