import os
import subprocess
import sys
from pathlib import Path

import pytest

from am_engine.runtime import quick_load

PROGRAM = """
import sys
from am_engine.runtime import quick_load
quick_load.IS_TRIED &= sys.argv[1] == "quickly"
from am_engine.physics.geodesy import bearing_deg
print(round(bearing_deg(1.0, 1.0), 3), "numba.np.arraymath" in sys.modules)
"""


def test_kept_code_loads_without_the_compiler_and_also_in_numbas_own_way(tmp_path):
    if not quick_load.IS_TRIED:
        pytest.skip("this version of numba always loads in its own way")

    def run(how):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        line = [sys.executable, "-c", PROGRAM, how]
        return subprocess.check_output(
            line, cwd=Path(__file__).parents[2], env=environment, text=True
        ).split()

    assert run("usually") == ["45.0", "True"]
    assert list(tmp_path.rglob("*.nbc"))
    written = {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}
    assert run("quickly") == ["45.0", "False"]
    assert run("usually") == ["45.0", "True"]
    assert {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")} == written
