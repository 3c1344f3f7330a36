"""The time to expect on more cores than this machine has, from each channel's measured time. It is a projection."""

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


class Times(NamedTuple):
    """The engine's estimate and the time taken, by channel; and samples of the extra time for a batch's first one."""

    estimated_s: dict[int, float]
    measured_s: dict[int, float]
    repeated_s: list[float]


def _half(source: Path, which: int) -> Times:
    times = Times({}, {}, [])

    def one_by_one(job: Job, channels_khz: list[int], report: Callable[[float], None]) -> Frames:
        new_studier = partial(job.plan.studier, job.operations, job.ground)
        middle, studier = len(channels_khz) // 2, new_studier()
        own_khz = (channels_khz[:middle], channels_khz[middle:][::-1])[which]
        new_studier()([own_khz[0], 660], 1)  # load the compiled code
        times.estimated_s.update(job.costs_s(own_khz))
        times.measured_s.update({khz: timed(partial(studier, [khz], 1))[0] for khz in own_khz})
        for khz in own_khz[10 :: len(own_khz) // _FRESH_STARTS]:
            times.repeated_s.append(timed(partial(new_studier(), [khz], 1))[0] - times.measured_s[khz])
        raise StopIteration

    with suppress(StopIteration):
        study_s(national_study(source), batches=one_by_one)
    return times


def channel_times(source: Path) -> Times:
    """Two processes take half the band each, so the machine is as busy as in a run."""
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        low, high = pool.map(partial(_half, source), range(2))
    return Times(
        low.estimated_s | high.estimated_s, low.measured_s | high.measured_s, low.repeated_s + high.repeated_s
    )


def batches_s(times: Times, workers: int) -> float:
    """When the last worker would end, if each takes the next batch as soon as it is free."""
    repeated_s, ends_s = statistics.mean(times.repeated_s), [0.0] * workers
    for batch_khz in split_into_batches(times.estimated_s, workers):
        batch_s = repeated_s + sum(times.measured_s[khz] for khz in batch_khz)
        heapq.heapreplace(ends_s, ends_s[0] + batch_s)
    return max(ends_s)
