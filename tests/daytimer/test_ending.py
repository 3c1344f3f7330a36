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
