"""Runs the pipeline's steps. `flows` has a subclass that runs them as Prefect tasks."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import polars as pl

from am_study.console import warn
from am_study.pipeline.study.job import Batches, study_in_process

Result = TypeVar("Result")


class Host:
    """Runs every step directly, and studies the channels on threads of this process."""

    def __init__(self) -> None:
        self.warnings: list[str] = []

    def step(
        self, name: str, function: Callable[..., Result], *arguments: Any, uses_files: bool = False
    ) -> Result:
        """Run one step. One that `uses_files` may be retried if a file is briefly unavailable."""
        return function(*arguments)

    def batches(
        self, dask: str | None, workers: int | None, expects_national_study: bool = False
    ) -> AbstractContextManager[Batches]:
        """Provide the function that studies channels. With `expects_national_study`, workers start immediately."""
        return nullcontext(partial(study_in_process, threads=workers))

    def warn(self, message: str) -> None:
        """Report a problem that does not stop the run."""
        self.warnings.append(message)
        warn(f"warning: {message}")

    def show_rejected_rows(self, rejected: pl.DataFrame) -> None:
        """Show an operator the rows of `rejected_records`. This class does nothing, since warnings cover them."""

    def show_headline(self, data_dir: Path) -> None:
        """Show an operator the totals of a newly published run.

        This class does nothing, since the caller prints them.
        """
