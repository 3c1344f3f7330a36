"""Projects the run time on more cores than this machine has, from the measured time of each channel."""

import heapq
import multiprocessing
import statistics
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from am_study.pipeline.study.job import Job, split_into_batches
from benchmarks.harness import timed
from benchmarks.whole_study import national_study, study_s
from data_contracts.frames import Frames

_FRESH_STARTS = 3


class ChannelTimes(NamedTuple):
    """The estimated and measured time of each channel, and samples of the extra time for the first channel in a batch."""

    estimated_s: dict[int, float]
    measured_s: dict[int, float]
    repeated_s: list[float]


def _time_half(source: Path, half: int) -> ChannelTimes:
    times = ChannelTimes({}, {}, [])

    def one_by_one(job: Job, channels_khz: list[int], report: Callable[[float], None]) -> Frames:
        new_batch_function = partial(job.plan.batch_function, job.operations, job.ground)
        batch_function = new_batch_function()
        middle = len(channels_khz) // 2
        half_khz = channels_khz[:middle] if half == 0 else channels_khz[middle:][::-1]
        new_batch_function()([half_khz[0], 660], 1)  # load the compiled code
        times.estimated_s.update(job.costs_s(half_khz))
        times.measured_s.update({khz: timed(partial(batch_function, [khz], 1))[0] for khz in half_khz})
        for khz in half_khz[10 :: len(half_khz) // _FRESH_STARTS]:
            times.repeated_s.append(timed(partial(new_batch_function(), [khz], 1))[0] - times.measured_s[khz])
        raise StopIteration

    with suppress(StopIteration):
        study_s(national_study(source), batches=one_by_one)
    return times


def channel_times(source: Path) -> ChannelTimes:
    """Time every channel. Two processes each take half of the band, so that the machine is as busy as in a real run."""
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        low, high = pool.map(partial(_time_half, source), range(2))
    return ChannelTimes(
        low.estimated_s | high.estimated_s, low.measured_s | high.measured_s, low.repeated_s + high.repeated_s
    )


def batches_s(times: ChannelTimes, workers: int) -> float:
    """Return the time at which the last worker would finish, if each takes the next batch as soon as it is free."""
    repeated_s = statistics.mean(times.repeated_s)
    ends_s = [0.0] * workers
    for batch_khz in split_into_batches(times.estimated_s, workers):
        batch_s = repeated_s + sum(times.measured_s[khz] for khz in batch_khz)
        heapq.heapreplace(ends_s, ends_s[0] + batch_s)
    return max(ends_s)
