"""Progress and warnings, which go to standard error."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

_errors = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)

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
