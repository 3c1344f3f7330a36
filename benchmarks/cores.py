"""The whole national study on one core and on two, taking turns. It needs Linux, to hold a process to its cores."""

import multiprocessing
import os
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

from benchmarks.harness import show, source_argument

_TURNS = 3


def _timed_on(cores: list[int], source: Path) -> tuple[float, float]:
    """Seconds by the clock, and of processor time."""
    # Before polars is imported, since it counts the cores then.
    os.sched_setaffinity(0, cores)
    from benchmarks.whole_study import national_study, study_s

    study = national_study(source)
    study_s(replace(study, frequencies_khz=[660]))  # load the compiled code
    start_s = time.process_time()
    return study_s(study), time.process_time() - start_s


def _at_once(source: Path, *cores_of_each: list[int]) -> list[tuple[float, float]]:
    """One study for each list of cores, each in a new process."""
    with ProcessPoolExecutor(len(cores_of_each), multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(partial(_timed_on, source=source), cores_of_each))


def main() -> None:
    source, cores = source_argument(__doc__), sorted(os.sched_getaffinity(0))
    if len(cores) < 2:
        raise SystemExit("this needs two cores")
    gains, ceilings = [], []
    for _ in range(_TURNS):
        [(one_s, _)], [(two_s, busy_s)] = _at_once(source, cores[:1]), _at_once(source, cores[:2])
        # Cores share caches and memory, so even two studies that share no work slow each other.
        apart_s = statistics.mean(seconds for seconds, _ in _at_once(source, cores[:1], cores[1:2]))
        print(f"  seconds: {one_s:.1f} on one core; {two_s:.1f} on two, which were busy for {busy_s:.1f}")
        print(f"           {apart_s:.1f} for two separate studies at once, a core each")
        gains.append(one_s / two_s)
        ceilings.append(2 * one_s / apart_s)
    show("one core's time over two cores' (target 1.8)", statistics.median(gains), "x")
    show("  what two cores give to two separate studies", statistics.median(ceilings), "x")


if __name__ == "__main__":
    main()
