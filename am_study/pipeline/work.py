"""The steps shared by a run, an added scenario, a sweep and the designs: study, check and publish."""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from am_study.console import StageCallback, progress
from am_study.inputs.loading import flags_of
from am_study.pipeline.host import Host
from am_study.pipeline.publish.results import validate_results
from am_study.pipeline.study.job import Batches
from data_contracts.catalog import VALIDATION_RESULTS
from data_contracts.check_results import CheckResult, collected_checks, worst_of_each
from data_contracts.frames import Frames


@dataclass(frozen=True)
class PipelineSteps:
    """The steps that differ among a run, an added scenario, a sweep and the designs."""

    load: Callable[[StageCallback], Frames]  # returns the input tables
    study: Callable[[Frames, Batches, StageCallback], Frames]  # takes the inputs, and returns the results
    publish: Callable[[Frames, Frames], None]  # takes the inputs, and the checked results with their checks
    is_narrowed: bool  # only some channels are studied
    expects_national_study: bool = False


def study_and_publish(work: PipelineSteps, host: Host, dask: str | None, workers: int | None) -> None:
    """Load, study, check and publish.

    The caller must hold the writer lock. If a step fails, the warehouse is unchanged.
    """
    with progress() as report, collected_checks() as checks:
        with host.batches(dask, workers, work.expects_national_study) as batches:
            inputs = work.load(report)
            tables = host.step("study", work.study, inputs, batches, report)
        report("Checking the results", 0.9)
        results = host.step("check", validate_results, tables, flags_of(inputs, work.is_narrowed))
        tables.clear()  # Publishing needs the memory.
        report("Publishing", 0.95)
        results[VALIDATION_RESULTS.name] = pl.DataFrame(
            worst_of_each(checks), CheckResult._fields, orient="row"
        )
        host.step("publish", work.publish, inputs, results, uses_files=True)
