"""A temporary Prefect server for one command. This does not import Prefect, so it can start while the flows load."""

import atexit
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Literal

from am_study.console import warn

_HOST = "127.0.0.1"
_START_TIMEOUT_S = 180
_STOP_TIMEOUT_S = 5
_MAX_RESTARTS = 3
# These services manage deployments, work pools and automations, which a temporary server does not have.
IDLE_SERVICES = {
    f"PREFECT_SERVER_SERVICES_{name}_ENABLED": "false"
    for name in (
        "TRIGGERS",
        "FOREMAN",
        "PAUSE_EXPIRATIONS",
        "REPOSSESSOR",
        "CANCELLATION_CLEANUP",
        "CLEANUP_RECONCILER",
    )
}


class TemporaryServer:
    """Runs `prefect server start` in a child process, and restarts it if it dies."""

    def __init__(self, when: Literal["always", "unless_set"]) -> None:
        """Start the server. With `unless_set`, it exits immediately if Prefect's settings specify another server."""
        with socket.create_server((_HOST, 0)) as probe:
            self.port = probe.getsockname()[1]
        self.url = f"http://{_HOST}:{self.port}/api"
        self._arguments = [
            str(Path(__file__).with_name("process.py")),
            str(self.port),
            str(os.getpid()),
            when,
        ]
        # No flow uses a block. Memoizing is off too, or a persistent server would assume that blocks are registered.
        self._settings = {
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
            "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
            **IDLE_SERVICES,
            "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
            # Windows treats its null device as a terminal, so Prefect would prompt and wait for an answer.
            "PREFECT_CLI_PROMPT": "false",
            "DO_NOT_TRACK": "1",
            "no_proxy": "*",
        }
        self._temporary_home: str | None = None
        self._is_up = self._is_stopped = False
        self._start()
        atexit.register(self.stop)

    def _start(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", *self._arguments],
            env=os.environ | self._settings,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            # Ctrl-C must not stop the server, because the command still has to report how its flow ended.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def _wait_for_port(self) -> bool:
        deadline = time.monotonic() + _START_TIMEOUT_S
        while self._process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError), socket.create_connection((_HOST, self.port), 1):
                return True
            time.sleep(0.05)
        self._process.kill()
        return False

    def _start_with_temporary_database(self) -> None:
        self._temporary_home = tempfile.mkdtemp(prefix="daytimer-")
        database = f"sqlite+aiosqlite:///{Path(self._temporary_home, 'prefect.db')}"
        self._settings |= {
            "PREFECT_HOME": self._temporary_home,
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": database,
        }
        self._start()

    def _keep_alive(self) -> None:
        for _ in range(_MAX_RESTARTS):
            self._process.wait()
            if self._is_stopped:
                return
            warn("warning: Prefect's temporary server stopped unexpectedly and is being restarted.")
            self._start()

    def wait_until_up(self, home: Path) -> None:
        """Wait for the server to start. If Prefect's database is unusable, use a temporary database instead."""
        if self._is_up:
            return
        if not self._wait_for_port():
            warn(
                f"warning: Prefect cannot use {home / 'prefect.db'}: it is damaged, from a newer Prefect, or cannot be "
                "written. This run will continue without being recorded there. To fix this, move the file away, or set "
                "PREFECT_HOME to a folder that you can write to."
            )
            self._start_with_temporary_database()
            if not self._wait_for_port():
                raise ConnectionError(
                    "Prefect's temporary server did not start; run `prefect server start` to see why"
                )
        self._is_up = True
        threading.Thread(target=self._keep_alive, daemon=True).start()

    def stop(self) -> None:
        self._is_stopped = True
        self._process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_STOP_TIMEOUT_S)
        self._process.kill()
        if self._temporary_home:
            shutil.rmtree(self._temporary_home, ignore_errors=True)


_servers: dict[str, TemporaryServer] = {}


def start_server() -> None:
    """Start the temporary server and return immediately.

    Call this before importing a flow, so that both load at once.
    """
    if "used" not in _servers:
        warn("Starting Prefect...")
    warnings.filterwarnings("ignore", "Failed to create the Prefect home directory")
    # A program that has already imported Prefect may have changed its settings, which another process would not see.
    if "prefect" not in sys.modules and not os.environ.get("PREFECT_API_URL") and not _servers:
        _servers["early"] = TemporaryServer("unless_set")


def running_server(home: Path, ignore_early_server: bool) -> str:
    """Wait for this process's temporary server, and return its address.

    Set `ignore_early_server` if Prefect's settings specify a server, since the one from `start_server` then exits.
    """
    if "used" not in _servers:
        early_server = None if ignore_early_server else _servers.get("early")
        _servers["used"] = early_server or TemporaryServer("always")
    _servers["used"].wait_until_up(home)
    return _servers["used"].url
