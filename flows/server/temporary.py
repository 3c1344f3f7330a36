"""Prefect's server for one command. This loads no Prefect, so that the server can start while the flows load."""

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
_START_S, _STOP_S = 180, 5
_MOST_RESTARTS = 3
# These look after deployments, work pools and automations, of which such a server has none.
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
    """`prefect server start`, in a process that is started again should it die. It starts while we import."""

    def __init__(self, when: Literal["always", "unless_set"]) -> None:
        """With `unless_set`, the process ends at once if Prefect's settings name a server."""
        with socket.create_server((_HOST, 0)) as spare:
            self.port = spare.getsockname()[1]
        self.url = f"http://{_HOST}:{self.port}/api"
        self._arguments = [
            str(Path(__file__).with_name("process.py")),
            str(self.port),
            str(os.getpid()),
            when,
        ]
        # No flow here uses a block. Both are off, or a lasting server would take the blocks as registered.
        self._settings = {
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
            "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
            **IDLE_SERVICES,
            "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
            # Windows takes its null device for a terminal, at which Prefect would wait for an answer.
            "PREFECT_CLI_PROMPT": "false",
            "DO_NOT_TRACK": "1",
            "no_proxy": "*",
        }
        self._own_home: str | None = None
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
            # Ctrl-C is for the command, which still has to report how its flow ended.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    def _comes_up(self) -> bool:
        deadline = time.monotonic() + _START_S
        while self._process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError), socket.create_connection((_HOST, self.port), 1):
                return True
            time.sleep(0.05)
        self._process.kill()
        return False

    def _start_with_own_database(self) -> None:
        self._own_home = tempfile.mkdtemp(prefix="daytimer-")
        database = f"sqlite+aiosqlite:///{Path(self._own_home, 'prefect.db')}"
        self._settings |= {"PREFECT_HOME": self._own_home, "PREFECT_SERVER_DATABASE_CONNECTION_URL": database}
        self._start()

    def _keep_alive(self) -> None:
        for _ in range(_MOST_RESTARTS):
            self._process.wait()
            if self._is_stopped:
                return
            warn("warning: Prefect's temporary server has died, and is started again.")
            self._start()

    def wait_until_up(self, home: Path) -> None:
        """Where Prefect's own database is unfit, the server gets one that ends with it."""
        if self._is_up:
            return
        if not self._comes_up():
            warn(
                f"warning: Prefect cannot use {home / 'prefect.db'}: it is damaged, from a newer Prefect, or cannot be "
                "written. This run goes on without being recorded there. To mend that, move the file away, or set "
                "PREFECT_HOME to a folder that you can write in."
            )
            self._start_with_own_database()
            if not self._comes_up():
                raise ConnectionError(
                    "Prefect's temporary server does not start; `prefect server start` shows why"
                )
        self._is_up = True
        threading.Thread(target=self._keep_alive, daemon=True).start()

    def stop(self) -> None:
        self._is_stopped = True
        self._process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_STOP_S)
        self._process.kill()
        if self._own_home:
            shutil.rmtree(self._own_home, ignore_errors=True)


_servers: dict[str, TemporaryServer] = {}


def start_server() -> None:
    """Call this before importing a flow. It returns at once, so that the two load side by side."""
    if "used" not in _servers:
        warn("Starting Prefect...")
    warnings.filterwarnings("ignore", "Failed to create the Prefect home directory")
    # A program that already has Prefect may have changed its settings, which another process would not see.
    if "prefect" not in sys.modules and not os.environ.get("PREFECT_API_URL") and not _servers:
        _servers["early"] = TemporaryServer("unless_set")


def running_server(home: Path, is_early_one_unfit: bool) -> str:
    """The address of the process's one server, once that is up. The early one ends if the settings name another."""
    if "used" not in _servers:
        _servers["used"] = (None if is_early_one_unfit else _servers.get("early")) or TemporaryServer(
            "always"
        )
    _servers["used"].wait_until_up(home)
    return _servers["used"].url
