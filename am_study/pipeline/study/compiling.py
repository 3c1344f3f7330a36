"""On first use, compiles the engine on another core while the run starts."""

import atexit
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

from am_engine.runtime import disk_cache, usable_cores
from am_study.console import warn


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()
    process.wait()


@cache
def start_compiling() -> subprocess.Popen[bytes] | None:
    """Start compiling the engine in a background process, if necessary, and return immediately.

    The run compiles anything that is not ready when it is needed, so a failure only costs time.
    """
    if disk_cache.has_machine_code():
        return None
    warn("The engine is compiled on first use, which takes about a minute.")
    if usable_cores() > 1 and disk_cache.is_cache_persistent():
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
    """Return False while the engine is being compiled for the first time."""
    process = start_compiling()
    return process is None or process.poll() is not None


def help_compile(waits: bool) -> None:
    """If the engine is still being compiled, compile the parts that the background process would come to last.

    A caller `waits` for the rest before it starts workers, so that each does not compile it again.
    """
    process = start_compiling()
    if process and not is_compiled():
        from am_engine.studies.precompile import compile_from_the_end  # The engine is slow to load.

        compile_from_the_end()
        if waits:
            process.wait()
