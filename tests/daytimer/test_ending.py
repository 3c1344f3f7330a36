import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from daytimer.cli.ending import status_of

ENDLESS = "select count(*) from range(100000000000) t(n) where hash(n) = 1"


def test_a_fault_of_our_own_is_a_line_and_a_report(capsys):
    assert status_of(lambda: {}["absent"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    report = Path(re.search("attach (.*) to a bug report", line)[1])
    assert "KeyError: 'absent'" in report.read_text(encoding="utf-8")
    report.unlink()


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="Windows has no such signal")
@pytest.mark.parametrize("loaded", ["typer._click", "duckdb", "daytimer.cli.commands.station", None])
def test_ctrl_c_during_imports_or_a_query(sample_dir, loaded):
    line = [sys.executable, "-X", "importtime", "-m", "daytimer", "sql", ENDLESS, "--data-dir", sample_dir]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as process:
        assert any((loaded or "daytimer.cli.commands.station") in said for said in process.stderr)
        if not loaded:
            with pytest.raises(subprocess.TimeoutExpired):
                process.wait(3)
        process.send_signal(signal.SIGINT)
        said = [said for said in process.stderr if not said.startswith("import time")]
    assert (process.returncode, "".join(said).strip()) == (130, "")


@pytest.mark.parametrize("form", ["csv", "json", "kml"])
def test_redirected_output_is_utf_8_whatever_the_system(sample_dir, form):
    query = "select 'Añasco → Łódź' as call_sign, 'POINT (1 2)' as geometry"
    line = [sys.executable, "-m", "daytimer", "sql", query, "--format", form, "--data-dir", sample_dir]
    printed = subprocess.check_output(line, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "Añasco → Łódź" in printed.decode("utf-8")


def environment(is_unbuffered):
    return os.environ | {"PYTHONUNBUFFERED": "1" if is_unbuffered else ""}


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("words", [["sql"], ["--version"]])
def test_output_to_a_full_disk_is_a_failure(words):
    with Path("/dev/full").open("wb") as full:
        line = [sys.executable, "-m", "daytimer", *words]
        ran = subprocess.run(line, stdout=full, stderr=subprocess.PIPE, env=environment(False), check=False)
    (said,) = ran.stderr.decode().splitlines()
    assert (ran.returncode, "No space left on device" in said) == (1, True)


@pytest.mark.skipif(os.name == "nt", reason="needs ulimit")
@pytest.mark.parametrize("is_unbuffered", [False, True])
def test_a_disk_that_fills_partway_is_a_failure(sample_dir, tmp_path, is_unbuffered):
    words = ["sql", "from range(1000)", "--format", "csv", "--data-dir", sample_dir]
    line = ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh", sys.executable, "-m", "daytimer", *words]
    with (tmp_path / "out.csv").open("wb") as out:
        ran = subprocess.run(
            line, stdout=out, stderr=subprocess.PIPE, env=environment(is_unbuffered), check=False
        )
    assert (ran.returncode, b"File too large" in ran.stderr) == (1, True)


@pytest.mark.parametrize("command", ["--version", "wording"])
def test_a_closed_pipe_is_quiet(command):
    reader, writer = os.pipe()
    os.close(reader)
    line = [sys.executable, "-m", "daytimer", command]
    ran = subprocess.run(line, stdout=writer, stderr=subprocess.PIPE, env=environment(False), check=False)
    os.close(writer)
    assert ran.stderr == b""
