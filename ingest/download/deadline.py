"""Limits on total time. A socket's timeout restarts with each byte, so a very slow server would never reach it."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import TypeVar

from urllib3 import BaseHTTPResponse
from urllib3.exceptions import HTTPError

T = TypeVar("T")
# Windows handles Ctrl-C only between waits.
_POLL_INTERVAL_S = 0.5


class DeadlineError(Exception):
    """The time limit was exceeded."""


def call_with_time_limit(limit_s: float, call: Callable[[], T]) -> T:
    """Call a function with a time limit, and return its result or raise its exception.

    If the limit is exceeded, OverdueError is raised and the call is left to finish on a daemon thread.
    """
    future: Future[T] = Future()
    deadline = time.monotonic() + limit_s

    def run() -> None:
        try:
            future.set_result(call())
        except Exception as error:
            future.set_exception(error)

    if limit_s > 0:
        threading.Thread(target=run, daemon=True).start()
    while not future.done():
        if (remaining_s := deadline - time.monotonic()) <= 0:
            raise DeadlineError
        wait([future], min(remaining_s, _POLL_INTERVAL_S))
    return future.result()


def stream_with_time_limit(limit_s: float, response: BaseHTTPResponse) -> Iterator[bytes]:
    """Yield a response's body in chunks. If the time limit is exceeded, close the connection and raise OverdueError."""
    is_overdue = threading.Event()

    def shut_down() -> None:
        is_overdue.set()
        with suppress(OSError, RuntimeError, ValueError):  # The connection has just closed.
            response.shutdown()

    timer = threading.Timer(limit_s, shut_down)
    timer.daemon = True
    timer.start()
    try:
        for chunk in response.stream(decode_content=True):
            if is_overdue.is_set():
                break
            yield chunk
    except HTTPError:
        if not is_overdue.is_set():
            raise
    finally:
        timer.cancel()
    # A body with no Content-Length appears to end normally when the connection is shut down.
    if is_overdue.is_set():
        raise DeadlineError
