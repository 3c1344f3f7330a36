"""Starts Prefect's temporary server while this process is still importing, rather than after it."""

import atexit
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path

from flows.steps.console import warn

_GRACE_S = 10


def _stop(process: subprocess.Popen[str]) -> None:
    with suppress(subprocess.TimeoutExpired):
        process.communicate(timeout=_GRACE_S)  # closes its input, which tells it to end
    process.kill()


@cache
def _process() -> subprocess.Popen[str] | None:
    # A program that already has Prefect may have changed its settings, which another process would not see.
    if "prefect" in sys.modules:
        return None
    script = Path(__file__).with_name("server_process.py")
    pipes = subprocess.PIPE
    process = subprocess.Popen(
        [sys.executable, "-P", script], stdin=pipes, stdout=pipes, stderr=subprocess.DEVNULL, text=True
    )
    atexit.register(_stop, process)
    return process


@cache
def _address() -> str:
    """Empty if the user has a server of their own, or ours failed; Prefect then does as it usually would."""
    process = _process()
    said = process.stdout.readline().strip() if process and process.stdout else ""
    return said if said.startswith("http://127.0.0.1:") else ""


def start_server() -> None:
    """Call this before importing a flow. It returns at once."""
    warn("Starting Prefect...")
    _process()


@contextmanager
def on_server() -> Iterator[None]:
    """Flows that are run within this report to that server, once it is up."""
    from prefect.settings import PREFECT_API_URL, temporary_settings

    address = "" if PREFECT_API_URL.value() else _address()
    with temporary_settings({PREFECT_API_URL: address} if address else {}):
        yield
