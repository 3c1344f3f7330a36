"""Studies in worker processes and on Dask, and what is left when either goes wrong."""

import errno
import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

import psutil
import pytest

from am_study.pipeline.request import RunRequest
from daytimer import sql
from flows.run import run_flow
from flows.workers.cluster import cluster_at
from flows.workers.count import workers_for
from ingest.files import InputError
from tests.flows.same_results import assert_same_results, results

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it looks in /dev/shm, and sends signals")
# It has no `if __name__ == "__main__"`, as scripts written against the releases need none.
SCRIPT = "import daytimer\nprint('began')\ndaytimer.run(data_dir='data', workers=2)\n"


@pytest.mark.parametrize(
    ("cores", "free_gb", "cost_s", "workers"),
    [(2, 20, 160, 2), (8, 64, 160, 8), (8, 4.6, 160, 3), (8, 1, 160, 1), (8, 64, 10, 1), (64, 256, 160, 32)],
)
def test_workers_are_held_to_the_cores_the_memory_and_the_work(monkeypatch, cores, free_gb, cost_s, workers):
    monkeypatch.setattr("loky.cpu_count", lambda: cores)
    assert workers_for(cost_s, free_gb) == workers


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (("run", "--workers", 0), "from 1 to 128, not 0"),
        (("run", "--add", "alt_1", "--workers", 9999), "from 1 to 128"),
        (("design", "--daytimers", "--workers", -1), "from 1 to 128"),
        (("run", "--workers", 2, "--dask", "tcp://127.0.0.1:1"), "one or the other"),
    ],
)
def test_a_wrong_number_of_workers_is_refused_at_once(daytimer, tmp_path, words, complaint):
    ended = daytimer(*words, "--data-dir", tmp_path)
    assert ended.status == 1
    assert complaint in ended.err
    assert "Starting" not in ended.err


def until(found, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := found()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def marked(folder):
    """The live processes that a command begun in a folder started, and the command."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            found += [process] if process.environ().get("MARK") == str(folder) else []
    return found


def workers_of(folder):
    with suppress(psutil.Error):
        return [each for each in marked(folder) if "popen_loky" in " ".join(each.cmdline())]


@contextmanager
def leaving_nothing(folder, prefect_url, *line):
    (folder / "temporary").mkdir()
    own = {"MARK": str(folder), "PREFECT_API_URL": prefect_url, "TMPDIR": str(folder / "temporary")}
    with subprocess.Popen(
        [sys.executable, *line],
        cwd=folder,
        env=os.environ | own,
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
@pytest.mark.parametrize("how", ["Ctrl-C", pytest.param("killed", marks=pytest.mark.slow)])
def test_a_command_that_is_stopped_takes_its_workers_along(sample_dir, prefect_url, tmp_path, how):
    with leaving_nothing(tmp_path, prefect_url, "-m", "daytimer", "run", "--workers", "2") as command:
        worker = until(lambda: workers_of(tmp_path))[0]
        until(lambda: worker.cpu_times().user > 2)
        os.killpg(command.pid, signal.SIGINT) if how == "Ctrl-C" else command.kill()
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
    monkeypatch.setattr("flows.workers.cluster._WITHOUT_WORKERS_S", 1)
    with dask_cluster(0) as (address, _), pytest.raises(InputError, match="the cluster has no workers"):
        run_flow(RunRequest(tmp_path, dask=address))
    assert "Waiting up to 1 s" in capsys.readouterr().err


@pytest.mark.slow
def test_the_cluster_that_is_named_is_used_though_the_program_has_a_client_of_its_own():
    with dask_cluster(1) as (address, _), dask_cluster(2), cluster_at(address) as cluster:
        assert cluster.size() == 1


@pytest.mark.slow
def test_without_shared_memory_the_study_runs_in_one_process(daytimer, sample_dir, tmp_path, monkeypatch):
    def read_only(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(import_module("loky.backend.synchronize"), "_SemLock", read_only)
    words = ("--frequency", 660, "--frequency", 830, "--scenario", "alt_1", "--workers", 2)
    ended = daytimer("run", *words, "--data-dir", tmp_path)
    assert ended.status == 0, ended.err
    assert ended.err.count("(Read-only file system), so the study runs in one process") == 1
    query = """SELECT facility_id, permitted_w FROM night_power
        WHERE scenario = 'alt_1' AND frequency_khz IN (660, 830) ORDER BY 1"""
    assert sql(query, tmp_path).equals(sql(query, sample_dir))
