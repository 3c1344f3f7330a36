"""The whole national study on one core and on two, taking turns. It needs Linux, to hold a process to its cores."""

import multiprocessing
import os
import statistics
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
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


def _in_a_new_process(cores: list[int], source: Path) -> tuple[float, float]:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_timed_on, cores, source).result()


def main() -> None:
    source, cores = source_argument(__doc__), sorted(os.sched_getaffinity(0))
    if len(cores) < 2:
        raise SystemExit("this needs two cores")
    gains = []
    for _ in range(_TURNS):
        (one_s, _), (two_s, busy_s) = (_in_a_new_process(cores[:count], source) for count in (1, 2))
        print(f"  seconds: {one_s:.1f} on one core; {two_s:.1f} on two, which were busy for {busy_s:.1f}")
        gains.append(one_s / two_s)
    show("one core's time over two cores' (target 1.8)", statistics.median(gains), "x")


if __name__ == "__main__":
    main()
