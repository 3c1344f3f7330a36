import os
import signal
import subprocess
import sys
import time

import pytest
from polars.testing import assert_frame_equal

from tests.constructed import am_query_text
from warehouse.publish import writer_lock
from warehouse.store import open_warehouse


def query(data_dir, sql):
    with open_warehouse(data_dir) as connection:
        return connection.sql(sql).pl()


def with_power(licences, power_w):
    return [o | {"power_w": power_w} if o["call_sign"] == "WESC" else o for o in licences]


@pytest.fixture
def refresh(fcc, tmp_path, daytimer, licences):
    """Serves some licences and refreshes. A first run is already published."""

    def again(operations=None, *flags):
        fcc.files["/amq"] = am_query_text(operations or licences).encode()
        return daytimer("refresh", "--data-dir", tmp_path, "--scenario", "alt_1", *flags)

    fcc.write_settings(tmp_path, am_query="/amq")
    assert again().status == 0
    return again


@pytest.mark.slow
def test_nights_in_a_row(refresh, fcc, tmp_path, daytimer, licences):
    first = query(tmp_path, "FROM night_limits")
    assert "study is skipped" in refresh().err

    fcc.faults["/amq"] = [(403, {})]
    assert refresh(with_power(licences, 10)).status == 3
    assert query(tmp_path, "FROM runs").height == 1

    assert refresh(with_power(licences, 10)).status == 0
    moved = query(tmp_path, "SELECT call_sign, subject, item, new_value FROM changes").rows()
    assert ("WESC", "licence", "power_w", "10.0") in moved
    assert ("WESC", "answer", "permitted_w", "10.0") in moved
    assert {row[0] for row in moved} == {"WESC"}
    assert set(query(tmp_path, "FROM run_headlines")["run_id"]) == {1, 2}

    without_wfan = [o for o in licences if o["call_sign"] != "WFAN"]
    blocked = refresh(without_wfan)
    assert blocked.status == 1
    assert "Class A stations vanished: WFAN" in blocked.err
    assert "US stations fell" in refresh(licences[:9]).err
    assert query(tmp_path, "FROM runs").height == 2
    assert refresh(without_wfan, "--allow-drop").status == 0

    snapshot = query(tmp_path, "SELECT snapshot_id FROM runs WHERE run_id = 1").item()
    daytimer("run", "--snapshot", snapshot, "--scenario", "alt_1", "--data-dir", tmp_path)
    assert_frame_equal(query(tmp_path, "FROM night_limits"), first, check_exact=True)


def test_nothing_to_fall_back_on_is_a_failure(fcc, tmp_path, daytimer):
    fcc.write_settings(tmp_path, am_query="/absent")
    ended = daytimer("refresh", "--data-dir", tmp_path)
    assert ended.status == 1
    assert "no station data could be downloaded" in ended.err


@pytest.mark.slow
def test_an_analyst_does_not_block_a_refresh_but_another_refresh_does(refresh, tmp_path, licences):
    holding = "import duckdb, sys; db = duckdb.connect(sys.argv[1]); print(flush=True); input()"
    command = [sys.executable, "-c", holding, tmp_path / "daytimer.duckdb"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as analyst:
        analyst.stdout.readline()
        assert refresh(with_power(licences, 10)).status == 0
        analyst.communicate(b"\n")
    assert query(tmp_path, "FROM runs").height == 2
    with writer_lock(tmp_path):
        assert "another daytimer run is at work" in refresh().err


# For each stage named on standard input, forks a refresh that is killed there. The slow imports happen once.
# Nothing may use polars before the fork, since its threads would not survive it.
KILLER = """
import os, pydoc, sys
import daytimer.cli.app, flows.refresh
from am_engine.physics import sun
sun.event_table("sunrise"), sun.event_table("sunset")
for line in sys.stdin:
    if not os.fork():
        owner, name = line.strip().rsplit(".", 1)
        real = getattr(pydoc.locate(owner), name)
        setattr(pydoc.locate(owner), name, lambda *a, **k: (real(*a, **k), os.kill(os.getpid(), 9)))
        daytimer.cli.app.main()
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""
STAGES = [
    "ingest.download.transfer._save",
    "ingest.download.snapshots._keep",
    "flows.run.read_all",
    "polars.DataFrame.write_ipc",
    "warehouse.publish.carry_over",
    "os.fsync",
]


@pytest.mark.slow
@pytest.mark.slow
def test_killed_at_each_stage(refresh, fcc, tmp_path, licences, prefect_url):
    before = (tmp_path / "daytimer.duckdb").read_bytes()
    fcc.files["/amq"] = am_query_text(with_power(licences, 10)).encode()
    command = [sys.executable, "-c", KILLER, "refresh", "--data-dir", tmp_path, "--scenario", "alt_1"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"PREFECT_API_URL": prefect_url}, **pipes) as killer:
        for stage in STAGES:
            print(stage, file=killer.stdin, flush=True)
            assert killer.stdout.readline() == f"{-signal.SIGKILL}\n", stage
            assert (tmp_path / "daytimer.duckdb").read_bytes() == before
            assert query(tmp_path, "SELECT day_w FROM stations WHERE call_sign = 'WESC'").item() == 5000
    assert refresh(with_power(licences, 10)).status == 0
    assert query(tmp_path, "SELECT day_w FROM stations WHERE call_sign = 'WESC'").item() == 10


@pytest.mark.slow
@pytest.mark.slow
def test_schedule_on_a_real_prefect_server(fcc, tmp_path, licences, prefect_url):
    from prefect.client.orchestration import get_client
    from prefect.deployments import run_deployment

    fcc.write_settings(tmp_path, am_query="/amq")
    fcc.files["/amq"] = am_query_text(licences).encode()
    environment = os.environ | {"PREFECT_API_URL": prefect_url, "PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    command = [sys.executable, "-m", "flows", "schedule", "--data-dir", "."]
    with (
        subprocess.Popen(command, env=environment, cwd=tmp_path) as served,
        get_client(sync_client=True) as client,
    ):
        try:
            for _ in range(120):
                if deployments := client.read_deployments():
                    break
                time.sleep(0.5)
            schedule = deployments[0].schedules[0].schedule
            assert (schedule.cron, schedule.timezone) == ("30 9 * * *", "America/New_York")
            assert run_deployment(
                "daytimer-refresh/nightly", timeout=180, poll_interval=1
            ).state.is_completed()
            fcc.faults["/amq"] = [(403, {})]
            stale = run_deployment("daytimer-refresh/nightly", timeout=180, poll_interval=1).state
            assert (stale.name, stale.is_failed()) == ("Stale", True)
        finally:
            served.terminate()
    assert query(tmp_path, "FROM night_gains").height > 0
