"""End-to-end commands that use Prefect's temporary server, in environments like those that users have."""

import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import psutil
import pytest
import requests

from flows.server.connection import bypass_proxy_if_local


def still_running(home):
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get("PREFECT_HOME") == str(home):
                yield process


@pytest.fixture
def home(tmp_path):
    (tmp_path / "prefect").mkdir()
    return tmp_path / "prefect"


@pytest.fixture
def start(tmp_path, home):
    def started(*options, **variables):
        usual = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
        line = [
            sys.executable,
            *options,
            "-m",
            "daytimer",
            "run",
            "--frequency",
            "660",
            "--scenario",
            "alt_1",
        ]
        return subprocess.Popen(
            [*line, "--data-dir", tmp_path / "data"],
            env=usual | {"PREFECT_HOME": str(home)} | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    return started


def ended(process, status=0):
    out, err = process.communicate(timeout=200)
    assert (process.returncode, "Traceback" in err) == (status, False), err
    return out, err


def wait_for_output(process, words):
    assert any(words in line for line in process.stderr)


def flow_states(home):
    with closing(sqlite3.connect(home / "prefect.db")) as history:
        return history.execute("SELECT state_type FROM flow_run").fetchall()


@pytest.mark.slow
def test_behind_proxies_a_run_is_recorded_and_an_unchanged_one_starts_nothing(start, home, refusing):
    proxies = {"HTTP_PROXY": f"http://{refusing}", "ALL_PROXY": f"socks://{refusing}"}
    first, second = (ended(start("-X", "importtime", **proxies)) for _ in range(2))
    assert flow_states(home) == [("COMPLETED",)]
    assert not list(still_running(home))
    assert first[0] == second[0]
    assert "Nothing has changed" in second[1]
    for package in ("prefect", "great_expectations", "numba"):
        assert f" {package}\n" in first[1]
        assert f" {package}\n" not in second[1]


def test_downloads_keep_their_proxy_meanwhile(monkeypatch, refusing):
    monkeypatch.setenv("HTTPS_PROXY", f"http://{refusing}")
    before = dict(os.environ)
    with bypass_proxy_if_local(f"http://{refusing}/api"):
        assert requests.utils.get_environ_proxies("https://fcc.invalid/")["https"] == f"http://{refusing}"
        assert not requests.utils.get_environ_proxies("http://127.0.0.1:1/")
    assert os.environ == before


@pytest.mark.slow
def test_a_stale_profile_is_named_and_a_newer_database_is_left_alone(start, home, refusing):
    profile = f'active = "old"\n[profiles.old]\nPREFECT_API_URL = "http://{refusing}/api"\n'
    (home / "profiles.toml").write_text(profile)
    with closing(sqlite3.connect(home / "prefect.db")) as newer:
        newer.executescript(
            "CREATE TABLE alembic_version (version_num); INSERT INTO alembic_version VALUES ('f00')"
        )
    _, stderr = ended(start())
    for words in (
        "profile 'old'",
        "prefect config unset PREFECT_API_URL",
        f"cannot use {home / 'prefect.db'}",
    ):
        assert words in stderr
    with closing(sqlite3.connect(home / "prefect.db")) as newer:
        assert newer.execute("SELECT * FROM alembic_version").fetchall() == [("f00",)]


@pytest.mark.slow
def test_a_server_set_by_environment_variable_must_respond(start, refusing):
    assert "the address in PREFECT_API_URL" in ended(start(PREFECT_API_URL=f"http://{refusing}/api"), 1)[1]


@pytest.mark.slow
def test_a_run_outlives_its_server(start, home):
    run = start()
    wait_for_output(run, "Validating")
    (server,) = (each for each in psutil.Process(run.pid).children() if "process.py" in str(each.cmdline()))
    server.kill()
    assert "is being restarted" in ended(run)[1]
    assert flow_states(home) == [("COMPLETED",)]
    assert not list(still_running(home))


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")
@pytest.mark.parametrize(("sent", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_a_run_that_is_stopped_leaves_no_server(start, home, sent, status):
    run = start()
    wait_for_output(run, "Starting Prefect")
    while not psutil.Process(run.pid).children():
        pass
    run.send_signal(getattr(signal, sent))
    ended(run, status)
    assert not psutil.wait_procs(list(still_running(home)), timeout=60)[1]
