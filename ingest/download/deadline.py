"""Limits on total time. A socket's timeout restarts with each byte, so a very slow server would never reach it."""

import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import TypeVar

from urllib3 import BaseHTTPResponse
from urllib3.exceptions import HTTPError

Result = TypeVar("Result")
# Windows hears Ctrl-C only between waits.
_LONGEST_WAIT_S = 0.5


class OverdueError(Exception):
    """The time ran out."""


def within(limit_s: float, call: Callable[[], Result]) -> Result:
    """What the call returns or raises. If it takes too long, it is left to end on a thread that nothing waits for."""
    outcome: Future[Result] = Future()
    deadline = time.monotonic() + limit_s

    def work() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    if limit_s > 0:
        threading.Thread(target=work, daemon=True).start()
    while not outcome.done():
        if (left_s := deadline - time.monotonic()) <= 0:
            raise OverdueError
        wait([outcome], min(left_s, _LONGEST_WAIT_S))
    return outcome.result()


def chunks_within(limit_s: float, response: BaseHTTPResponse) -> Iterator[bytes]:
    """A response's body. If it takes too long, the connection is shut down and OverdueError is raised."""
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
    # A body of no stated length seems to end normally when it is shut down.
    if is_overdue.is_set():
        raise OverdueError
