import os
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress

import psutil
import pytest


def still_running(home):
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get("PREFECT_HOME") == str(home):
                yield process.cmdline()


@pytest.mark.slow
def test_a_run_reports_to_its_own_server_and_an_unchanged_one_starts_nothing(tmp_path):
    home = tmp_path / "prefect"
    environment = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
    line = [sys.executable, "-X", "importtime", "-m", "daytimer", "run", "--frequency", "660"]
    line += ["--data-dir", tmp_path / "data"]
    first, second = (
        subprocess.run(
            line, env=environment | {"PREFECT_HOME": str(home)}, capture_output=True, text=True, check=True
        )
        for _ in range(2)
    )
    with closing(sqlite3.connect(home / "prefect.db")) as history:
        assert history.execute("SELECT state_type FROM flow_run").fetchall() == [("COMPLETED",)]
    assert not list(still_running(home))
    assert "Traceback" not in first.stderr
    assert first.stdout == second.stdout
    assert "Nothing has changed" in second.stderr
    for package in ("prefect", "great_expectations", "numba"):
        assert f" {package}\n" in first.stderr
        assert f" {package}\n" not in second.stderr
