"""The Prefect server that a command's flows report to: the user's own, or else a temporary one on this machine."""

import atexit
import os
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

from flows.steps.console import warn
from ingest.files import InputError

_HOST = "127.0.0.1"
_THIS_MACHINE = (_HOST, "localhost", "::1")
_START_S, _STOP_S, _ANSWER_S = 180, 5, 5
_MOST_RESTARTS = 3


class TemporaryServer:
    """`prefect server start`, in a process that is started again should it die. It starts while we import."""

    def __init__(self, when: Literal["always", "unless_set"]) -> None:
        """With `unless_set`, the process ends at once if Prefect's settings name a server."""
        with socket.create_server((_HOST, 0)) as spare:
            self.port = spare.getsockname()[1]
        self.url = f"http://{_HOST}:{self.port}/api"
        self._arguments = [
            str(Path(__file__).with_name("server_process.py")),
            str(self.port),
            str(os.getpid()),
            when,
        ]
        # No flow here uses a block. Both are off, or a lasting server would take the blocks as registered.
        self._settings = {
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
            "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
            "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": "false",
            "no_proxy": "*",
        }
        self._own_home: tempfile.TemporaryDirectory[str] | None = None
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
        self._own_home = tempfile.TemporaryDirectory(prefix="daytimer-", ignore_cleanup_errors=True)
        database = f"sqlite+aiosqlite:///{Path(self._own_home.name, 'prefect.db')}"
        self._settings |= {
            "PREFECT_HOME": self._own_home.name,
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": database,
        }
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
                raise InputError(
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
            self._own_home.cleanup()


_servers: dict[str, TemporaryServer] = {}


@contextmanager
def _direct_to_this_machine() -> Iterator[None]:
    """A proxy cannot reach a server on this machine. Prefect's clients learn that only from the environment."""
    # A proxy in the system's settings is overlooked once any variable names one, so it is put there too.
    proxies = urllib.request.getproxies()
    # With `*` in the list, httpx sets up no proxy at all, which it cannot for SOCKS. Downloads take it for a name.
    proxies["no"] = (
        "*" if proxies.get("no") == "*" else ",".join([*_THIS_MACHINE, "*", proxies.get("no", "")])
    )
    before = {f"{scheme}_proxy": os.environ.get(f"{scheme}_proxy") for scheme in proxies}
    os.environ.update({f"{scheme}_proxy": address for scheme, address in proxies.items()})
    try:
        yield
    finally:
        for name, value in before.items():
            os.environ.pop(name) if value is None else os.environ.update({name: value})


def start_server() -> None:
    """Call this before importing a flow. It returns at once."""
    warn("Starting Prefect...")
    warnings.filterwarnings("ignore", "Failed to create the Prefect home directory")
    # A program that already has Prefect may have changed its settings, which another process would not see.
    if "prefect" not in sys.modules and not os.environ.get("PREFECT_API_URL") and not _servers:
        _servers["early"] = TemporaryServer("unless_set")


def _is_answering() -> bool:
    from prefect import get_client
    from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings

    with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}):
        return get_client({"timeout": _ANSWER_S}, sync_client=True).api_healthcheck() is None


def _say_unreachable(url: str) -> None:
    """A variable was set on purpose, so it stops the command. A profile has mostly been forgotten."""
    from prefect.context import get_settings_context

    said, context = f"no Prefect server answers at {url}", get_settings_context()
    if os.environ.get("PREFECT_API_URL"):
        raise InputError(f"{said}, which PREFECT_API_URL names. Start it, or unset that variable")
    where = f"the Prefect profile {context.profile.name!r} in {context.settings.profiles_path}"
    if url not in context.profile.settings.values():
        where = "a prefect.toml, pyproject.toml or .env file in this folder"
    warn(
        f"warning: {said}, which {where} names, so a temporary one is used. "
        "Start that server, or forget it with `prefect config unset PREFECT_API_URL`."
    )


@contextmanager
def on_server() -> Iterator[None]:
    """Flows that are run within this have a server that is up."""
    from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

    settings = get_current_settings()
    if url := settings.api.url:
        with _direct_to_this_machine() if urlsplit(url).hostname in _THIS_MACHINE else nullcontext():
            if _is_answering():
                yield
                return
        _say_unreachable(url)
    if "used" not in _servers:
        _servers["used"] = _servers["early"] if "early" in _servers and not url else TemporaryServer("always")
    server = _servers["used"]
    server.wait_until_up(settings.home)
    with _direct_to_this_machine(), temporary_settings({PREFECT_API_URL: server.url}):
        yield
