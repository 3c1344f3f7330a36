"""The time to expect on more cores than this machine has, from each channel's measured time. It is a projection."""

import heapq
import multiprocessing
import statistics
from collections.abc import Callable, Mapping
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from am_study.pipeline.study.job import Job
from benchmarks.harness import timed
from benchmarks.whole_study import national_study, study_s
from data_contracts.frames import Frames
from flows.workers.dial import Dial

_ARRIVALS = 3


class Times(NamedTuple):
    """By channel: the engine's own estimate, and the time taken. `arrival_s` is the extra for one that is come to cold."""

    estimated_s: dict[int, float]
    measured_s: dict[int, float]
    arrivals_s: list[float]


def _half(source: Path, which: int) -> Times:
    times = Times({}, {}, [])

    def one_by_one(job: Job, channels_khz: list[int], report: Callable[[float], None]) -> Frames:
        middle, studier = len(channels_khz) // 2, job.studier()
        own_khz = (channels_khz[:middle], channels_khz[middle:][::-1])[which]
        job.studier()([own_khz[0], 660], 1)  # load the compiled code
        times.estimated_s.update(job.costs_s(own_khz))
        times.measured_s.update({khz: timed(partial(studier, [khz], 1))[0] for khz in own_khz})
        for khz in own_khz[10 :: len(own_khz) // _ARRIVALS]:
            times.arrivals_s.append(timed(partial(job.studier(), [khz], 1))[0] - times.measured_s[khz])
        raise StopIteration

    with suppress(StopIteration):
        study_s(national_study(source), batches=one_by_one)
    return times


def channel_times(source: Path) -> Times:
    """Two processes take half the dial each, so the machine is as busy as in a run."""
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        low, high = pool.map(partial(_half, source), range(2))
    return Times(
        low.estimated_s | high.estimated_s, low.measured_s | high.measured_s, low.arrivals_s + high.arrivals_s
    )


def _batch_s(
    batch_khz: list[int], done_khz: set[int], measured_s: Mapping[int, float], arrival_s: float
) -> float:
    is_cold = done_khz.isdisjoint((batch_khz[0] - 10, batch_khz[-1] + 10))
    return sum(measured_s[khz] for khz in batch_khz) + arrival_s * is_cold


def batches_s(times: Times, workers: int) -> float:
    """When the last worker would end, with the channels dealt out as in a run."""
    dial, arrival_s = Dial(times.estimated_s, workers), statistics.mean(times.arrivals_s)
    free, now_s = [(0.0, worker, set[int]()) for worker in range(workers)], 0.0
    while free:
        now_s, worker, done_khz = heapq.heappop(free)
        if batch_khz := dial.next_batch(worker):
            ends_s = now_s + _batch_s(batch_khz, done_khz, times.measured_s, arrival_s)
            heapq.heappush(free, (ends_s, worker, set(batch_khz)))
    return now_s
