"""Progress and warnings, which go to standard error."""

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

_errors = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)

_LINE_EVERY_S = 60

Report = Callable[[str, float], None]


def printable(text: str) -> str:
    """Outside text may not drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def warn(message: str) -> None:
    """Print a line to standard error."""
    _errors.print(printable(message))


@contextmanager
def progress() -> Iterator[Report]:
    """Yields a function of the stage's name and the share done. Off a terminal, each stage is one line."""
    columns = TextColumn("{task.description:28}"), BarColumn(), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(*columns, console=_errors, transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task("", total=1)

        def report(stage: str, done: float) -> None:
            if bar.disable and stage != bar.tasks[0].description:
                warn(f"{stage}...")
            bar.update(task, description=stage, completed=done)

        yield report


@contextmanager
def working(what: str) -> Iterator[None]:
    """For a step of unknown length: a spinner and a clock in a terminal, and nothing elsewhere."""
    columns = SpinnerColumn("line"), TextColumn("{task.description}"), TimeElapsedColumn()
    with Progress(
        *columns, console=_errors, transient=True, redirect_stdout=False, disable=not sys.stderr.isatty()
    ) as bar:
        bar.add_task(what, total=None)
        yield


def _duration(seconds: float) -> str:
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours} h {minutes} min" if hours else f"{minutes} min" if seconds >= 90 else f"{seconds:.0f} s"


@contextmanager
def page_progress(pages: int, interval_s: float) -> Iterator[Callable[[int, int, float], None]]:
    """Yields a function of the pages done, their number and the seconds left. Off a terminal, a line a minute."""
    warn(f"Fetching station pages: {pages:,}, about {_duration(pages * interval_s)}...")
    columns = BarColumn(), TextColumn("{task.description}")
    with Progress(*columns, console=_errors, transient=True, disable=not sys.stderr.isatty()) as bar:
        task, said_at = bar.add_task("", total=pages), time.monotonic()

        def report(done: int, total: int, left_s: float) -> None:
            nonlocal said_at
            words = f"{done:,} of {total:,} pages, about {_duration(left_s)} left"
            bar.update(task, description=words, completed=done)
            if bar.disable and time.monotonic() - said_at > _LINE_EVERY_S:
                warn(words)
                said_at = time.monotonic()

        yield report
