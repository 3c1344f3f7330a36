"""Ends a command promptly, with an exit status and a one-line error message instead of a traceback.

This module imports nothing slow, so that Ctrl-C is handled before the rest of the program loads.
"""

import errno
import gc
import io
import os
import signal
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from types import FrameType

INTERRUPTED_STATUS = 130
# Imports and readers create millions of long-lived objects. By default, Python 3.11 runs the collector after every 700.
YOUNG_OBJECTS = 50_000
_INTERRUPTED_GRACE_S = 3.0
_ENDED_GRACE_S = 15.0
_interrupted = threading.Event()


def _force_exit(status: int) -> None:
    # A warehouse, a snapshot and a page are each replaced atomically, so nothing is left half written.
    import psutil

    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.Error):
            child.kill()
    os._exit(status)


def _force_exit_after(seconds: float, status: int) -> None:
    # Prefect's exit handlers wait forever for a server that has stopped, and a compiled loop cannot be interrupted.
    timer = threading.Timer(seconds, _force_exit, [status])
    timer.daemon = True
    try:
        timer.start()
    except RuntimeError:  # the interpreter is already shutting down
        _force_exit(status)


def _ignore_error(*_: object) -> None:
    pass


def _on_interrupt(number: int, frame: FrameType | None) -> None:
    _interrupted.set()
    # Libraries turn an interrupt into errors of their own, which would print tracebacks.
    sys.excepthook = sys.unraisablehook = threading.excepthook = _ignore_error
    _force_exit_after(_INTERRUPTED_GRACE_S, INTERRUPTED_STATUS)
    raise KeyboardInterrupt


def _bug_message(error: BaseException) -> str:
    """Describe an unexpected error, and save its traceback for a bug report."""
    first_line = (str(error) or "-").splitlines()[0][:300]
    message = f"daytimer did not expect this: {type(error).__name__}: {first_line}"
    with (
        suppress(OSError),
        tempfile.NamedTemporaryFile(
            "w", encoding="utf-8", prefix="daytimer-error-", suffix=".txt", delete=False
        ) as report,
    ):
        traceback.print_exception(error, file=report)
        message += f". Please attach {report.name} to a bug report"
    return message


def _is_closed_pipe(error: OSError) -> bool:
    # Windows reports a write to a closed pipe as an invalid argument.
    return isinstance(error, BrokenPipeError) or (os.name == "nt" and error.errno == errno.EINVAL)


def _run_and_flush(command: Callable[[], object]) -> None:
    """A command has not succeeded until its output is written. A reader that stops early is not a failure."""
    try:
        command()
    except SystemExit as ended:
        if ended.code:
            raise
    try:
        sys.stdout.flush()
    except OSError as error:
        if not _is_closed_pipe(error):
            raise OSError(f"the output could not be written: {error.strerror}") from None


def status_of(command: Callable[[], object]) -> int:
    """Run a command with UTF-8 output, print any error in one line, and return the exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    try:
        _run_and_flush(command)
    except SystemExit as ended:
        if isinstance(ended.code, str):
            raise
        return INTERRUPTED_STATUS if _interrupted.is_set() else ended.code or 0
    except BaseException as error:
        if _interrupted.is_set() or isinstance(error, KeyboardInterrupt):
            return INTERRUPTED_STATUS
        message = None
        with suppress(Exception):
            from daytimer.cli.errors import explanation

            message = explanation(error)
        print("error:", message or _bug_message(error), file=sys.stderr)
        return 1
    return 0


def run_as_program(command: Callable[[], object]) -> None:
    """Run a command as the whole program: handle Ctrl-C, and exit with its status."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _on_interrupt)
    gc.set_threshold(YOUNG_OBJECTS)
    if isinstance(sys.stdout.buffer, io.RawIOBase):
        # Under PYTHONUNBUFFERED, Python ignores a partial write, which is the first sign of a full disk.
        sys.stdout = io.TextIOWrapper(
            io.BufferedWriter(sys.stdout.buffer), sys.stdout.encoding, line_buffering=True
        )
    status = status_of(command)
    try:
        sys.stdout.flush()
    except OSError:
        # Python would flush again as it exits, and replace the status with its own.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    _force_exit_after(_ENDED_GRACE_S, status)
    # Otherwise Python would search every object for garbage as it exits, which takes up to several seconds.
    gc.freeze()
    sys.exit(status)
