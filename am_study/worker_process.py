"""Initializes a worker process. This imports nothing slow, so that it takes effect immediately."""

import atexit
import gc
import os
import signal
import threading
import time
from contextlib import suppress

import psutil

ENVIRONMENT = {
    # Each worker gets one core.
    **dict.fromkeys(("POLARS_MAX_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1"),
    # A worker caches data between batches, which loky would otherwise treat as a memory leak.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e12",
    # The user's folder may hold a file that is named like a module.
    "PYTHONSAFEPATH": "1",
}


def _exit_with_parent(process_id: int) -> None:
    with suppress(psutil.NoSuchProcess):
        # Poll, because `wait` blocks until the command is reaped, and its parent may be waiting for our pipes to close.
        command = psutil.Process(process_id)
        while command.is_running() and command.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def start(command_id: int) -> None:
    """Ignore Ctrl-C, since the command stops its own workers. If the command is killed, exit with it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_parent, args=(command_id,), daemon=True).start()
    # As in daytimer/cli/ending.py, collect garbage less often, and not at exit.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)


def load(*functions: object) -> None:
    """Do nothing. Unpickling the arguments imports their modules, which is the purpose of the call."""
