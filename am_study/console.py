"""Prints progress and warnings to standard error."""

import re
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    SpinnerColumn,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)

_stderr = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)

_LOG_INTERVAL_S = 60

StageCallback = Callable[[str, float], None]


def printable(text: str) -> str:
    """Replace control characters with spaces, so that text from a file cannot send commands to the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def warn(message: str) -> None:
    """Print a line to standard error."""
    _stderr.print(printable(message))


@contextmanager
def progress() -> Iterator[StageCallback]:
    """Show a progress bar, and yield a callback that takes the stage's name and the fraction completed.

    If standard error is not a terminal, print one line for each stage instead.
    """
    columns = TextColumn("{task.description:28}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=_stderr, transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("", total=1)

        def report(stage: str, done: float) -> None:
            if bar.disable and stage != bar.tasks[0].description:
                warn(f"{stage}...")
            bar.update(task, description=stage, completed=done)

        yield report


@contextmanager
def spinner(description: str) -> Iterator[None]:
    """Show a spinner and the elapsed time during a step of unknown length, if standard error is a terminal."""
    columns = SpinnerColumn("line"), TextColumn("{task.description}"), TimeElapsedColumn()
    with Progress(
        *columns, console=_stderr, transient=True, redirect_stdout=False, disable=not sys.stderr.isatty()
    ) as bar:
        bar.add_task(description, total=None)
        yield


def _duration(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    if hours:
        return f"{hours} h {minutes} min"
    return f"{minutes} min" if seconds >= 90 else f"{seconds:.0f} s"


@contextmanager
def page_progress(pages: int, interval_s: float) -> Iterator[Callable[[int, int, float], None]]:
    """Show download progress, and yield a callback that takes the pages done, the total and the seconds remaining.

    If standard error is not a terminal, print one line a minute instead.
    """
    warn(f"Fetching station pages: {pages:,}, about {_duration(pages * interval_s)}...")
    columns = BarColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=_stderr, transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("", total=pages)
        logged_at = time.monotonic()

        def report(done: int, total: int, remaining_s: float) -> None:
            nonlocal logged_at
            status = f"{done:,} of {total:,} pages, about {_duration(remaining_s)} left"
            bar.update(task, description=status, completed=done)
            if bar.disable and time.monotonic() - logged_at > _LOG_INTERVAL_S:
                warn(status)
                logged_at = time.monotonic()

        yield report
