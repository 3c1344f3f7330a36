"""The first thing that a worker process runs. It imports nothing slow, so that it is in place at once."""

import gc
import os
import signal
import threading
import time
from contextlib import suppress

import psutil


def _end_with(process_id: int) -> None:
    with suppress(psutil.NoSuchProcess):
        # `wait` would last until its parent had collected it, which may be waiting for these very pipes to close.
        command = psutil.Process(process_id)
        while command.is_running() and command.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)


def start(command_id: int) -> None:
    """Ctrl-C is for the command, which then ends its workers. Should it be killed, they end themselves."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(command_id,), daemon=True).start()
    # As in daytimer/cli/ending.py, collect garbage less often.
    gc.set_threshold(50_000)


def load(*functions: object) -> None:
    """Their modules are imported as they arrive, which is all that this is for."""
