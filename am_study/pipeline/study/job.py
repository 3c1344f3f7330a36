"""A study of many channels, which can be divided into batches for this process or for others."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

from am_engine import Ground, Operation
from am_engine.studies.all_studies import concat_tables
from am_engine.studies.common.tables import BatchStudyFunction
from data_contracts.frames import Frames

# The groundwaves of this many channels are held in memory at once.
_CHANNELS_AT_ONCE = 4
# The share of the work that goes into the workers' first batches.
_LONG_SHARE = 0.8


class Plan(Protocol):
    """Specifies what to study on each channel. `StudyPlan` and `DesignPlan` implement it."""

    def batch_function(self, operations: Iterable[Operation], ground: Ground) -> BatchStudyFunction: ...

    def cost_s(self, on_channel: Sequence[Operation]) -> float: ...


@dataclass(frozen=True, eq=False)
class Job:
    """The operations, ground and plan that a process needs in order to study any channel."""

    operations: Sequence[Operation]
    ground: Ground
    plan: Plan

    def costs_s(self, channels_khz: Iterable[int]) -> dict[int, float]:
        """Estimate the time to study each channel on one core."""
        on_channel = defaultdict(list)
        for operation in self.operations:
            on_channel[operation.frequency_khz].append(operation)
        return {khz: self.plan.cost_s(on_channel[khz]) for khz in channels_khz}

    def study(
        self, channels_khz: Sequence[int], threads: int | None
    ) -> Iterator[tuple[Sequence[int], Frames]]:
        """Study the channels in ascending order, and yield a few of them at a time with their tables."""
        batch_function = self.plan.batch_function(self.operations, self.ground)
        for first in range(0, len(channels_khz), _CHANNELS_AT_ONCE):
            chunk_khz = channels_khz[first : first + _CHANNELS_AT_ONCE]
            yield chunk_khz, batch_function(chunk_khz, threads)


# Studies a job's channels, calls back with the share that is done, and returns the tables in order of frequency.
Batches = Callable[[Job, list[int], Callable[[float], None]], Frames]


def study_in_process(
    job: Job, channels_khz: list[int], report: Callable[[float], None], threads: int | None = None
) -> Frames:
    """Study every channel in this process. By default it uses one thread for each core."""
    costs_s = job.costs_s(channels_khz)
    done_s = 0.0
    parts = []
    for chunk_khz, tables in job.study(channels_khz, threads):
        parts.append(tables)
        done_s += sum(costs_s[khz] for khz in chunk_khz)
        report(done_s / sum(costs_s.values()))
    return concat_tables(parts)


def split_into_batches(costs_s: Mapping[int, float], workers: int) -> list[list[int]]:
    """Divide the channels into runs of adjacent ones: a long batch for each worker, and then a short one.

    Each boundary between batches repeats some work on the channels beside it, so there are few batches. The short
    ones let a worker that finishes early take more.
    """
    total_s = sum(costs_s.values())
    batches = defaultdict(list)
    before_s = 0.0
    for khz in sorted(costs_s):
        position = (before_s + costs_s[khz] / 2) / total_s
        if position < _LONG_SHARE:
            number = int(position / _LONG_SHARE * workers)
        else:
            number = workers + int((position - _LONG_SHARE) / (1 - _LONG_SHARE) * workers)
        batches[number].append(khz)
        before_s += costs_s[khz]
    return list(batches.values())
