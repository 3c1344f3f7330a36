"""A limit on the whole of a wait. A socket's timeout starts afresh with each byte, so a server that drips outlasts it."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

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
