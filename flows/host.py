"""Runs the pipeline's steps as Prefect tasks, and shows an operator their outcome in Prefect's UI."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import flows.prefect_defaults  # noqa: F401

import polars as pl
from prefect import get_run_logger
from prefect.artifacts import create_table_artifact

from am_study import Run
from am_study.errors import ContractError, InputError, WarehouseError
from am_study.pipeline.host import Host, Result
from am_study.pipeline.study.job import Batches
from flows.tasks import run_as_task
from flows.workers.batches import batch_runner

_CHECKING_STEPS = ("validate", "check")
_HEADLINE = """SELECT scenario, count(*) FILTER (gains AND is_daytimer) AS "daytimers that gain",
        count(*) FILTER (gains) AS "stations that gain", gain_any_primary AS "people who gain a primary service",
        lose_any_primary AS "people who lose one", lose_any_secondary AS "people who lose a skywave service"
    FROM night_gains JOIN net_service USING (scenario) WHERE level = 'nation' GROUP BY ALL ORDER BY scenario"""


class PrefectHost(Host):
    """Runs each step as a Prefect task. It must be used inside a flow.

    Its artifacts are tables rather than Markdown, so that text from source files is never interpreted as markup.
    """

    def step(
        self, name: str, function: Callable[..., Result], *arguments: Any, uses_files: bool = False
    ) -> Result:
        try:
            return run_as_task(name, function, *arguments, uses_files=uses_files)
        except (ContractError, InputError, WarehouseError) as error:
            if name in _CHECKING_STEPS:
                create_table_artifact(
                    [{"failed": str(error)}], "daytimer-failed-checks", "Why nothing was published"
                )
            raise

    def batches(
        self, dask: str | None, workers: int | None, expects_national_study: bool = False
    ) -> AbstractContextManager[Batches]:
        return batch_runner(dask, workers, expects_national_study)

    def warn(self, message: str) -> None:
        super().warn(message)
        get_run_logger().warning("%s", message)

    def show_rejected_rows(self, rejected: pl.DataFrame) -> None:
        failed = rejected.group_by("source", "reason", maintain_order=True).agg(
            rows=pl.len(), first_line=pl.col("line").first(), example=pl.col("detail").first()
        )
        if failed.height:
            create_table_artifact(
                failed.to_dicts(), "daytimer-rejected-rows", "Rows that failed a check, and were left out"
            )

    def show_headline(self, data_dir: Path) -> None:
        with Run(data_dir) as run:
            totals, info = run.rows(_HEADLINE), run.info
        notes = [
            f"Run {info.run_id}, at night, in the case {info.leading_case}",
            info.frequencies and f"only {info.frequencies} kHz",
            info.caveat,
        ]
        if totals:
            create_table_artifact(totals, "daytimer-headline", "; ".join(filter(None, notes)))
