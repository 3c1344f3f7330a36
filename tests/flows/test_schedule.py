"""`daytimer schedule`, on a real Prefect server."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest
from prefect import get_client
from prefect.deployments import run_deployment

from tests.am_study.helpers import query
from tests.constructed import am_query_text

pytestmark = pytest.mark.slow


def test_schedule_reaches_a_local_server_from_behind_a_proxy(fcc, prefect_url, refusing, tmp_path):
    fcc.write_settings(tmp_path, am_query="/amq")
    usual = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}
    variables = {"PREFECT_API_URL": prefect_url, "HTTP_PROXY": f"http://{refusing}", "PYTHONUNBUFFERED": "1"}
    # The schedule is for February 29, so that no refresh starts during the test.
    line = [sys.executable, "-m", "daytimer", "schedule", "--cron", "0 0 29 2 *", "--data-dir", tmp_path]
    with subprocess.Popen(line, env=usual | variables, stdout=subprocess.PIPE, text=True) as served:
        try:
            assert any("is being served" in output for output in served.stdout)
        finally:
            served.kill()
    with get_client(sync_client=True) as client:
        deployment = client.read_deployment_by_name("daytimer-refresh/nightly")
        client.delete_deployment(deployment.id)
    assert deployment.schedules[0].schedule.cron == "0 0 29 2 *"


def test_schedule_on_a_real_prefect_server(fcc, tmp_path, licenses, prefect_url):
    fcc.write_settings(tmp_path, am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    environment = os.environ | {"PREFECT_API_URL": prefect_url, "PREFECT_RUNNER_POLL_FREQUENCY": "1"}
    command = [sys.executable, "-m", "daytimer", "schedule", "--scenario", "alt_1", "--data-dir", "."]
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


@pytest.mark.parametrize(("day", "utc_hour"), [("2026-01-15", 14), ("2026-07-16", 13)])
def test_the_manuals_cron_line_runs_once_a_day_at_9_30_eastern(day, utc_hour):
    manual = (Path(__file__).parents[2] / "docs" / "nightly.md").read_text("utf-8")
    minute, hours, condition = re.search(r"```cron\n(\d+) (\S+) \* \* \* (.*) &&", manual).groups()
    assert (minute, hours) == ("30", "*")
    at = {
        hour: condition.replace("\\%", "%").replace("date", f"date -d {day}T{hour:02}:30Z")
        for hour in range(24)
    }
    assert [hour for hour in at if subprocess.run(["sh", "-c", at[hour]]).returncode == 0] == [utc_hour]
