"""Times the national study of `daytimer run`, without Prefect, validation or publishing."""

from pathlib import Path

from am_engine import DEFAULT_SCENARIOS, cases_with, load_scenario
from am_study.inputs.loading import operations_of, read_inputs
from am_study.pipeline.study.channel_cache import ChannelCache
from am_study.pipeline.study.job import Batches, study_in_process
from am_study.pipeline.study.whole_band import Study
from am_study.settings import ServiceSettings
from benchmarks.harness import timed


def national_study(source: Path) -> Study:
    """Build the study of every channel, under the four default scenarios and every case."""
    inputs = read_inputs([source])
    scenarios = [load_scenario(name) for name in DEFAULT_SCENARIOS]
    channels_khz = sorted({o.frequency_khz for o in operations_of(inputs) if o.is_us})
    return Study(inputs, scenarios, channels_khz, ServiceSettings(), cases=cases_with())


def no_report(stage: str, done: float) -> None:
    """Ignore a study's progress."""


def study_s(study: Study, cache: ChannelCache | None = None, batches: Batches = study_in_process) -> float:
    return timed(lambda: study.run(batches, no_report, cache))[0]
