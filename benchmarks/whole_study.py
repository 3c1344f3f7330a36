"""The study that `daytimer run` makes of the nation, timed without Prefect, checks or publishing."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from am_engine import DEFAULT_SCENARIOS, Ground, Operation, cases_with, load_scenario
from benchmarks.harness import timed
from data_contracts.frames import Frames
from flows.batches import batches_of
from flows.steps.read.loading import operations_of, read_inputs
from flows.steps.settings import Service
from flows.steps.study.channel_cache import ChannelCache
from flows.steps.study.whole_band import Plan, Study


def national_study(source: Path) -> Study:
    """Every channel, under the four scenarios and every case."""
    inputs, scenarios = read_inputs([source]), [load_scenario(name) for name in DEFAULT_SCENARIOS]
    channels_khz = sorted({o.frequency_khz for o in operations_of(inputs) if o.is_us})
    return Study(inputs, scenarios, channels_khz, Service(), cases=cases_with())


def _without_prefect(
    operations: Sequence[Operation], ground: Ground, plan: Plan, frequencies_khz: list[int]
) -> Iterator[tuple[int, Frames]]:
    studier = plan.studier(operations, ground)
    for batch_khz in batches_of(frequencies_khz, plan.channels_a_batch):
        yield len(batch_khz), studier(batch_khz, None)


def study_s(study: Study, cache: ChannelCache | None = None) -> float:
    return timed(lambda: study.run(_without_prefect, lambda stage, done: None, cache))[0]
