"""Makes Ctrl-C end a command within seconds, whatever it was doing."""

import os
import signal
import threading
from contextlib import suppress
from types import FrameType

INTERRUPTED_STATUS = 130
_GRACE_S = 3.0


def _end_now() -> None:
    # A warehouse, a snapshot and a page are each swapped in whole, so nothing is left half written.
    import psutil

    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    os._exit(INTERRUPTED_STATUS)


def _interrupted(number: int, frame: FrameType | None) -> None:
    # Prefect's exit handlers can wait for ever on a thread that the interrupt left behind, and a compiled loop
    # cannot be interrupted at all. So an orderly end gets a few seconds, and no more.
    timer = threading.Timer(_GRACE_S, _end_now)
    timer.daemon = True
    try:
        timer.start()
    except RuntimeError:  # the interpreter is already shutting down
        _end_now()
    raise KeyboardInterrupt


def end_soon_on_interrupt() -> None:
    """For the command line only: a program that imports daytimer keeps its own handling of signals."""
    is_main = threading.current_thread() is threading.main_thread()
    if is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupted)
