"""The shipped prefect.yaml and the systemd units' own commands, with a real server and worker on 127.0.0.1."""

import configparser
import os
import shlex
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from zoneinfo import ZoneInfo

import psutil
import pytest
import requests
from prefect import get_client
from prefect.blocks.notifications import CustomWebhookNotificationBlock
from prefect.deployments import run_deployment
from prefect.settings import PREFECT_API_URL, temporary_settings

import daytimer
from am_study.operation.run_log import RunLog
from tests.am_study.helpers import with_power
from tests.constructed import am_query_text
from tests.thirty_nights import kill_with_children

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]
PREFECT = str(Path(sys.executable).with_name("prefect"))


def wait_for(condition):
    for _ in range(900):
        with suppress(requests.ConnectionError):
            if result := condition():
                return result
        time.sleep(0.2)
    pytest.fail("timed out")


def unit(name):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string((ROOT / "deploy" / f"daytimer-{name}.service").read_text("utf-8"))
    return parser


@contextmanager
def service(name, environment):
    """Run a unit's command. It is killed at the end, as a power failure would do."""
    program, *arguments = shlex.split(unit(name)["Service"]["ExecStart"])
    assert Path(program).name == "prefect"
    with subprocess.Popen([PREFECT, *arguments], env=environment, cwd=environment["PREFECT_HOME"]) as process:
        try:
            if name == "prefect":
                wait_for(lambda: requests.get(f"{environment['PREFECT_API_URL']}/health", timeout=60).ok)
            yield
        finally:
            kill_with_children(process.pid)


@pytest.fixture
def environment(tmp_path):
    lines = (ROOT / "deploy" / "daytimer.env").read_text("utf-8").splitlines()
    shipped = dict(line.split("=", 1) for line in lines if line and not line.startswith("#"))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    (tmp_path / "prefect").mkdir()
    usual = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    return (
        usual
        | {name: value.replace("4200", port) for name, value in shipped.items()}
        | {"DAYTIMER_DATA": str(tmp_path / "data"), "PREFECT_HOME": str(tmp_path / "prefect")}
        | {"PREFECT_WORKER_QUERY_SECONDS": "1"}
    )


def test_the_deployment_survives_a_restart_and_reports_bad_nights(fcc, licenses, environment, tmp_path):
    data_dir = tmp_path / "data"
    fcc.write_settings(data_dir, '[notify]\nblocks = ["custom-webhook/radio"]\n', am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()

    def refresh():
        return run_deployment("daytimer-refresh/nightly", timeout=180, poll_interval=0.5).state

    with temporary_settings({PREFECT_API_URL: environment["PREFECT_API_URL"]}), ExitStack() as services:
        with service("prefect", environment):
            manual = (ROOT / "docs" / "nightly.md").read_text("utf-8")
            for words in ("work-pool create daytimer --type process --overwrite", "deploy --all"):
                assert f"prefect {words}" in manual
                subprocess.run([PREFECT, *words.split()], env=environment, cwd=ROOT, check=True)
            message = {"text": "{{subject}} {{body}}"}
            CustomWebhookNotificationBlock(name="radio", url=f"{fcc.url}/hook", json_data=message).save(
                "radio"
            )

        services.enter_context(service("prefect", environment))
        with get_client(sync_client=True) as client:
            first, *_ = sorted(run.expected_start_time for run in wait_for(client.read_flow_runs))
            assert f"{first.astimezone(ZoneInfo('America/New_York')):%H:%M}" == "09:30"
            # No scheduled run may start during the test.
            deployment = client.read_deployment_by_name("daytimer-refresh/nightly")
            client.delete_deployment_schedule(deployment.id, deployment.schedules[0].id)
        services.enter_context(service("worker", environment))
        assert refresh().is_completed()
        assert (daytimer.status(data_dir).state, fcc.messages) == ("ok", [])

        fcc.faults["/amq"] = [(403, {})]
        assert refresh().name == "Stale"
        (message,) = fcc.messages
        assert "403" in message["text"]

        fcc.files["/amq"] = am_query_text(with_power(licenses, 10)).encode()
        run_deployment("daytimer-refresh/nightly", timeout=0)
        running = wait_for(
            lambda: [each for each in RunLog(data_dir).attempts() if each.outcome == "running"]
        )
        psutil.Process(running[0].process_id).kill()
        wait_for(lambda: len(fcc.messages) > 1)
        assert [each.outcome for each in RunLog(data_dir).attempts()] == ["published", "stale", "killed"]
        assert "was killed" in fcc.messages[1]["text"]
        status = daytimer.status(data_dir)
        assert (status.state, status.run.run_id) == ("failed", 1)
