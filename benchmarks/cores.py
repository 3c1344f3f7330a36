"""Times a national run on one core, two cores and two Dask workers, and projects it to more cores.

It needs Linux, to set the CPU affinity.
"""

import argparse
import os
import statistics
import tempfile
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from distributed import LocalCluster

from benchmarks.harness import show
from benchmarks.projection import batches_s, channel_times
from benchmarks.version import ROOT, Version


class RunTiming(NamedTuple):
    """The times and peak memory of one run. `study_s` covers the batches and the totals."""

    total_s: float
    study_s: float
    batches_s: float
    peak_gb: float


class Round(NamedTuple):
    one: RunTiming
    two: RunTiming
    dask_over_local: float


def _time_national_run(version: Version, source: Path, *options: str) -> RunTiming:
    with tempfile.TemporaryDirectory() as data:
        total_s = version.command_s("run", "--source", source, *options, data=data)
    stage_starts_s = version.stages_s
    study_s, in_batches_s = (
        stage_starts_s[end] - stage_starts_s["Studying"]
        for end in ("Checking the results", "Calculating totals")
    )
    return RunTiming(total_s, study_s, in_batches_s, version.peak_gb)


def _on_dask(version: Version, source: Path) -> RunTiming:
    addresses = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    scheduler = {"dashboard_address": "127.0.0.1:0"}
    with (
        mock.patch.dict(os.environ, version.environment() | {"POLARS_MAX_THREADS": "1"}),
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **addresses) as cluster,
    ):
        return _time_national_run(version, source, "--dask", cluster.scheduler_address)


def _measure_round(current: Version, source: Path, cores: list[int]) -> Round:
    """Time each configuration once. The one-core run comes between two two-core runs, since machine speed drifts."""
    before = _time_national_run(current, source)
    os.sched_setaffinity(0, cores[:1])
    one = _time_national_run(current, source)
    os.sched_setaffinity(0, cores[:2])
    after = _time_national_run(current, source)
    dask = _on_dask(current, source)
    for name, run in (("two cores", before), ("one core", one), ("two again", after), ("Dask", dask)):
        print(
            f"  {name}: {run.total_s:.1f} s; the study {run.study_s:.1f}; its batches {run.batches_s:.1f}",
            flush=True,
        )
    two = RunTiming(*map(statistics.mean, zip(before, after, strict=True)))
    return Round(one, two, dask.total_s / after.total_s)


def _show_rounds(rounds: list[Round]) -> None:
    figures = {
        "batch time, one core / two cores": [
            result.one.batches_s / result.two.batches_s for result in rounds
        ],
        "study time, one core / two cores": [result.one.study_s / result.two.study_s for result in rounds],
        "total time, one core / two cores": [result.one.total_s / result.two.total_s for result in rounds],
        "total time, two one-core Dask workers / local run": [result.dask_over_local for result in rounds],
    }
    for name, ratios in figures.items():
        show(name, statistics.median(ratios), "x")
    show("peak memory on two cores, all processes", max(result.two.peak_gb for result in rounds), "GB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="a folder of national data")
    parser.add_argument(
        "--turns",
        type=int,
        default=1,
        help="the number of rounds, about ten minutes each; the median is shown",
    )
    arguments = parser.parse_args()
    cores = sorted(os.sched_getaffinity(0))
    source = arguments.source.resolve()
    if len(cores) < 2:
        raise SystemExit("this benchmark needs at least two cores")
    os.sched_setaffinity(0, cores[:2])
    with tempfile.TemporaryDirectory() as scratch:
        current = Version(ROOT, Path(scratch))
        current.first_run_s()
        # This compiles the code that the sample does not use.
        current.command_s("run", "--source", source, "--frequency", 660, "--frequency", 1240, data="warm")
        rounds = [_measure_round(current, source, cores) for _ in range(arguments.turns)]
        with mock.patch.dict(os.environ, current.environment()):
            times = channel_times(source)

    _show_rounds(rounds)
    show("the slowest channel", max(times.measured_s.values()), "s")
    show("the work that each batch repeats", statistics.mean(times.repeated_s), "s")
    serial_s = statistics.median(measured.two.total_s - measured.two.batches_s for measured in rounds)
    show("serial time (everything except the batches), on two cores", serial_s, "s")
    for workers in (2, 8, 32):
        show(f"projected, not measured: {workers} cores", serial_s + batches_s(times, workers), "s")


if __name__ == "__main__":
    main()
