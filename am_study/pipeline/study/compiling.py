"""On first use, compiles the engine on another core while the run starts."""

import atexit
import os
import subprocess
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

from am_engine.runtime import disk_cache, usable_cores
from am_study.console import warn


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()


@cache
def start_compiling() -> subprocess.Popen[bytes] | None:
    """It returns at once. The run compiles whatever is not ready when it is needed, so a failure only costs time."""
    if disk_cache.has_machine_code():
        return None
    warn("The engine is compiled on first use, which takes a minute or so.")
    if usable_cores() > 1 and disk_cache.is_lasting():
        paths = [str(Path(disk_cache.__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        process = subprocess.Popen(
            [sys.executable, "-P", "-m", "am_engine.studies.precompile"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(paths)},
        )
        atexit.register(_stop, process)
        return process
    return None


def is_compiled() -> bool:
    """False while the engine is being compiled for the first time."""
    process = start_compiling()
    return process is None or process.poll() is not None


def finish_compiling() -> None:
    """Before workers start, or each would compile the engine for itself. This works toward the other process."""
    if (process := start_compiling()) and not is_compiled():
        import_module("am_engine.studies.precompile").study_invented()
        process.wait()
