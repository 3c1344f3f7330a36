"""A refresh that is killed, or a run that is interrupted, leaves the last warehouse intact."""

import os
import signal
import subprocess
import sys
import time

import pytest

from am_study.pipeline.download.scope import RefreshScope
from am_study.pipeline.refresh import refresh_run
from am_study.pipeline.request import RunRequest
from tests.am_study.helpers import pages_requested, query, with_power
from tests.constructed import am_query_text
from tests.constructed_pages import served_pages

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name == "nt", reason="Windows has no fork and no such signals"),
]

# For each stage named on standard input, forks a refresh that is killed there. The slow imports happen once.
# Nothing may use polars before the fork, since its threads would not survive it.
KILLER = """
import os, pydoc, sys
import data_contracts.expectations, daytimer.cli.app, flows.refresh
from am_engine.physics import sun
sun.event_table("sunrise"), sun.event_table("sunset")
for line in sys.stdin:
    if not os.fork():
        when, function = line.split()
        owner, name = function.rsplit(".", 1)
        real = getattr(pydoc.locate(owner), name)
        def fatal(*arguments, **keywords):
            if when == "after":
                real(*arguments, **keywords)
            os.kill(os.getpid(), 9)
        setattr(pydoc.locate(owner), name, fatal)
        daytimer.cli.app.main()
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""
STAGES = [
    "before pathlib.Path.replace",  # The download is complete, but still has its temporary name.
    "after shutil.copy2",  # The snapshot is half made.
    "after am_study.pipeline.build.read_all",
    "after polars.DataFrame.write_ipc",  # The channel cache is half written.
    "after warehouse.publish.carry_over",
    "after os.fsync",
]


def refresh(data_dir, **scope):
    outcome = refresh_run(RunRequest(data_dir, scenarios=("alt_1",)), RefreshScope(**scope))
    assert (outcome.published, outcome.is_stale) == (True, False)


def started(data_dir, prefect_url, *words):
    command = [sys.executable, "-m", "daytimer", *words, "--data-dir", data_dir, "--scenario", "alt_1"]
    # A shell starts a background job with Ctrl-C ignored.
    return subprocess.Popen(
        command,
        env=os.environ | {"PREFECT_API_URL": prefect_url},
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def test_killed_at_each_stage(fcc, tmp_path, licenses, prefect_url):
    fcc.write_settings(tmp_path, am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    refresh(tmp_path)
    before = (tmp_path / "daytimer.duckdb").read_bytes()
    fcc.files["/amq"] = am_query_text(with_power(licenses, 10)).encode()
    command = [sys.executable, "-c", KILLER, "refresh", "--data-dir", tmp_path, "--scenario", "alt_1"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"PREFECT_API_URL": prefect_url}, **pipes) as killer:
        for stage in STAGES:
            fcc.requests.clear()
            print(stage, file=killer.stdin, flush=True)
            assert killer.stdout.readline() == f"{-signal.SIGKILL}\n", stage
            assert fcc.requests, f"{stage} came before the download"
            assert (tmp_path / "daytimer.duckdb").read_bytes() == before
            assert query(tmp_path, "SELECT day_w FROM stations WHERE call_sign = 'WESC'").item() == 5000
    refresh(tmp_path)
    assert query(tmp_path, "SELECT day_w FROM stations WHERE call_sign = 'WESC'").item() == 10


def test_a_kill_in_mid_fetch_loses_nothing(fcc, tmp_path, licenses, prefect_url):
    fcc.write_settings(tmp_path, am_query="/amq", station_pages="/page/{facility_id}")
    fcc.files |= {"/amq": am_query_text(licenses).encode()} | served_pages(licenses)
    refresh(tmp_path, only=("am_query",))
    before = (tmp_path / "daytimer.duckdb").read_bytes()
    fcc.faults["/page/4678"] = ["hang"]
    with started(tmp_path, prefect_url, "refresh") as killed:
        while 4678 not in pages_requested(fcc) and killed.poll() is None:
            time.sleep(0.01)
        killed.kill()
    had = set(pages_requested(fcc)[: pages_requested(fcc).index(4678)])
    assert (tmp_path / "daytimer.duckdb").read_bytes() == before
    fcc.requests.clear()
    refresh(tmp_path)
    assert had
    assert not had & set(pages_requested(fcc))


def test_ctrl_c_while_studying_ends_the_run(tmp_path, prefect_url):
    with started(tmp_path, prefect_url, "run") as run:
        next(line for line in run.stderr if line.startswith("Studying"))
        run.send_signal(signal.SIGINT)
        try:
            assert run.wait(60) == 130
        finally:
            run.kill()
    assert not (tmp_path / "daytimer.duckdb").exists()
