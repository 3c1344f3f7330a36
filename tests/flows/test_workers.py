"""Studies in worker processes and on Dask, and what is left when either goes wrong."""

import errno
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

import daytimer as api
from am_engine import Brief
from am_study.errors import InputError, WorkerError
from am_study.pipeline import extend
from am_study.pipeline.build import build_run
from am_study.pipeline.request import RunRequest
from flows.design import design_flow
from flows.run import run_flow
from flows.workers.cluster import cluster_at
from ingest.builtin import SAMPLE
from tests.am_study.same_results import assert_same_results, results
from tests.invented import HEADER

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks in /dev/shm, and sends signals")
# It has no `if __name__ == "__main__"`, as scripts written against the releases need none.
SCRIPT = "import daytimer\nprint('began')\ndaytimer.run(data_dir='data', workers=2)\n"


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def marked(folder):
    """Return the running processes of the command that was started in a folder, including the command itself."""
    processes = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get("MARK") == str(folder):
                processes.append(process)
    return processes


def workers_of(folder):
    with suppress(psutil.Error):
        return [each for each in marked(folder) if "popen_loky" in " ".join(each.cmdline())]


@contextmanager
def leaving_nothing(folder, prefect_url, *line):
    (folder / "temporary").mkdir()
    variables = {"MARK": str(folder), "PREFECT_API_URL": prefect_url, "TMPDIR": str(folder / "temporary")}
    with subprocess.Popen(
        [sys.executable, *line],
        cwd=folder,
        env=os.environ | variables,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as command:
        until(lambda: len(workers_of(folder) or []) == 2)
        yield command
    until(lambda: not marked(folder), 10)
    assert not [*(folder / "temporary").iterdir(), *Path("/dev/shm").glob(f"*loky-{command.pid}-*")]


@on_linux
@pytest.mark.slow
def test_a_plain_script_whose_worker_is_killed_gives_the_results_of_one_process(
    sample_dir, prefect_url, tmp_path
):
    (tmp_path / "study.py").write_text(SCRIPT)
    with leaving_nothing(tmp_path, prefect_url, "study.py") as command:
        worker = until(lambda: workers_of(tmp_path))[0]
        until(lambda: worker.cpu_times().user > 2)
        worker.kill()
        out, err = command.communicate(timeout=180)
    assert (command.returncode, out) == (0, "began\n"), err
    assert "a worker process has died" in err
    assert "Traceback" not in err
    assert_same_results(results(tmp_path / "data"), results(sample_dir))


@on_linux
@pytest.mark.slow
@pytest.mark.parametrize("how", ["Ctrl-C", "killed"])
def test_a_command_that_is_stopped_stops_its_workers(sample_dir, prefect_url, tmp_path, how):
    with leaving_nothing(tmp_path, prefect_url, "-m", "daytimer", "run", "--workers", "2") as command:
        worker = until(lambda: workers_of(tmp_path))[0]
        until(lambda: worker.cpu_times().user > 2)
        if how == "Ctrl-C":
            os.killpg(command.pid, signal.SIGINT)
        else:
            command.kill()
        _, err = command.communicate(timeout=180)
    assert not (tmp_path / "data" / "daytimer.duckdb").exists()
    if how == "Ctrl-C":
        assert (command.returncode, err.strip().splitlines()[-1]) == (130, "Studying...")


@on_linux
@pytest.mark.slow
def test_a_worker_that_keeps_dying_ends_the_command_with_advice(sample_dir, prefect_url, tmp_path):
    with leaving_nothing(tmp_path, prefect_url, "-m", "daytimer", "run", "--workers", "2") as command:
        while command.poll() is None:
            for worker in workers_of(tmp_path) or []:
                with suppress(psutil.Error):
                    worker.kill()
            time.sleep(1)
        _, err = command.communicate(timeout=180)
    assert command.returncode == 1
    assert "try fewer --workers" in err.splitlines()[-1]


@on_linux
@pytest.mark.slow
def test_a_dead_worker_raises_worker_error_and_not_input_error(
    sample_dir, prefect_url, tmp_path, monkeypatch
):
    before = Path(shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)).read_bytes()
    monkeypatch.setenv("MARK", str(tmp_path))
    is_over = threading.Event()

    def kill_every_worker():
        while not is_over.wait(0.2):
            for worker in workers_of(tmp_path) or []:
                with suppress(psutil.Error):
                    worker.kill()

    threading.Thread(target=kill_every_worker, daemon=True).start()
    try:
        with pytest.raises(api.WorkerError, match="died twice") as raised:
            api.run(data_dir=tmp_path, force=True, workers=2)
    finally:
        is_over.set()
    assert not isinstance(raised.value, InputError)
    assert (tmp_path / "daytimer.duckdb").read_bytes() == before


@pytest.mark.slow
def test_workers_design_what_one_process_does_though_a_batch_has_no_daytimer(prefect_url, tmp_path):
    # Invented: a full-time station, alone on its channel.
    (tmp_path / "lone.csv").write_text(f"{HEADER}\n900001,TESTB,1000,US,KS,Invented,B,10,1,,,39,-99\n")
    build_run(RunRequest(tmp_path, (SAMPLE, tmp_path / "lone.csv"), (660, 1000), ("alt_1",)))
    count = design_flow(tmp_path, workers=2)
    by_workers = api.sql("FROM night_designs", tmp_path)
    assert extend.design_daytimers(tmp_path, Brief()) == count == by_workers.height > 0
    assert api.sql("FROM night_designs", tmp_path).equals(by_workers)


@contextmanager
def dask_cluster(workers):
    from distributed import Client, LocalCluster

    where = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    where["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=workers, threads_per_worker=1, **where) as cluster, Client(cluster) as client:
        yield cluster.scheduler_address, client


@pytest.mark.slow
def test_a_dask_cluster_whose_worker_dies_gives_the_local_results(
    sample_dir, tmp_path, monkeypatch, prefect_url
):
    monkeypatch.setenv("PREFECT_API_URL", prefect_url)
    with dask_cluster(2) as (address, client):
        pids, killed = client.run(os.getpid), []

        def kill_a_busy_worker():
            busy = until(lambda: [worker for worker, tasks in client.processing().items() if tasks])
            os.kill(pids[busy[0]], 9)
            killed.append(busy[0])

        threading.Thread(target=kill_a_busy_worker, daemon=True).start()
        run_flow(RunRequest(tmp_path, dask=address))
    assert killed
    assert_same_results(results(tmp_path), results(sample_dir))


@pytest.mark.slow
def test_a_cluster_with_no_workers_is_reported(prefect_url, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("flows.workers.cluster.WITHOUT_WORKERS_S", 1)
    with dask_cluster(0) as (address, _), pytest.raises(WorkerError, match="the cluster has no workers"):
        run_flow(RunRequest(tmp_path, dask=address))
    assert "Waiting up to 1 s" in capsys.readouterr().err


@pytest.mark.slow
def test_the_cluster_that_is_named_is_used_though_the_program_has_a_client_of_its_own():
    with dask_cluster(1) as (address, _), dask_cluster(2), cluster_at(address) as cluster:
        assert cluster.size == 1


def test_without_shared_memory_the_study_runs_in_one_process(daytimer, sample_dir, tmp_path, monkeypatch):
    def read_only(*arguments, **keywords):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr("loky.ProcessPoolExecutor", read_only)
    words = ("--frequency", 660, "--frequency", 830, "--scenario", "alt_1", "--workers", 2)
    ended = daytimer("run", *words, "--data-dir", tmp_path)
    assert ended.status == 0, ended.err
    assert ended.err.count("(Read-only file system), so the study runs in one process") == 1
    query = """SELECT facility_id, permitted_w FROM night_power
        WHERE scenario = 'alt_1' AND frequency_khz IN (660, 830) ORDER BY 1"""
    assert api.sql(query, tmp_path).equals(api.sql(query, sample_dir))
