"""The nation on one core, on two, on two Dask workers, and by release 0.2.0; and a projection for more cores.

It needs Linux, to hold a command to its cores, and a git checkout, to unpack the release.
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
from benchmarks.waiting import Version, versions


class Run(NamedTuple):
    """The study is the batches and the adding up."""

    whole_s: float
    study_s: float
    batches_s: float
    peak_gb: float


class Turn(NamedTuple):
    one: Run
    two: Run
    over_release: float
    dask_over_local: float


def _nation(version: Version, source: Path, *words: str) -> Run:
    with tempfile.TemporaryDirectory() as data:
        whole_s, began_s = version.command_s("run", "--source", source, *words, data=data), version.stages_s
    study_s, in_batches_s = (
        began_s[end] - began_s["Studying"] for end in ("Checking the results", "Adding up")
    )
    return Run(whole_s, study_s, in_batches_s, version.peak_gb)


def _on_dask(version: Version, source: Path) -> Run:
    where = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    scheduler = {"dashboard_address": "127.0.0.1:0"}
    with (
        mock.patch.dict(os.environ, version.environment() | {"POLARS_MAX_THREADS": "1"}),
        LocalCluster(n_workers=2, threads_per_worker=1, scheduler_kwargs=scheduler, **where) as cluster,
    ):
        return _nation(version, source, "--dask", cluster.scheduler_address)


def _turn(release: Version, today: Version, source: Path, cores: list[int]) -> Turn:
    """One core is run between two runs on two, since a machine's speed drifts."""
    with tempfile.TemporaryDirectory() as data:
        release_s = release.command_s("run", "--source", source, data=data)
    before = _nation(today, source)
    os.sched_setaffinity(0, cores[:1])
    one = _nation(today, source)
    os.sched_setaffinity(0, cores[:2])
    after, dask = _nation(today, source), _on_dask(today, source)
    print(f"  the release: {release_s:.1f} s")
    for name, run in (("two cores", before), ("one core", one), ("two again", after), ("Dask", dask)):
        print(
            f"  {name}: {run.whole_s:.1f} s; the study {run.study_s:.1f}; its batches {run.batches_s:.1f}",
            flush=True,
        )
    two = Run(*map(statistics.mean, zip(before, after, strict=True)))
    return Turn(one, two, before.whole_s / release_s, dask.whole_s / after.whole_s)


def _show_turns(turns: list[Turn]) -> None:
    figures = {
        "the batches on one core over two": [t.one.batches_s / t.two.batches_s for t in turns],
        "the study on one core over two (target 1.8 or more)": [t.one.study_s / t.two.study_s for t in turns],
        "the whole command (1.8 or more)": [t.one.whole_s / t.two.whole_s for t in turns],
        "the nation over the release's (1.1 or less)": [t.over_release for t in turns],
        "two one-core Dask workers over the local run (1.2 or less)": [t.dask_over_local for t in turns],
    }
    for name, ratios in figures.items():
        show(name, statistics.median(ratios), "x")
    show("memory on two cores, with every process (4 or less)", max(t.two.peak_gb for t in turns), "GB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="a folder of national data")
    parser.add_argument("--turns", type=int, default=1, help="each takes eight minutes; the median is shown")
    arguments, cores = parser.parse_args(), sorted(os.sched_getaffinity(0))
    source, turn_count = arguments.source.resolve(), arguments.turns
    if len(cores) < 2:
        raise SystemExit("this needs two cores")
    os.sched_setaffinity(0, cores[:2])
    with tempfile.TemporaryDirectory() as scratch:
        release, today = versions(Path(scratch))
        for version in (release, today):
            version.first_run_s()
            # This compiles what the sample has no use for.
            version.command_s("run", "--source", source, "--frequency", 660, "--frequency", 1240, data="warm")
        turns = [_turn(release, today, source, cores) for _ in range(turn_count)]
        with mock.patch.dict(os.environ, today.environment()):
            times = channel_times(source)

    _show_turns(turns)
    show("the slowest channel", max(times.measured_s.values()), "s")
    show("the work that each batch repeats", statistics.mean(times.repeated_s), "s")
    serial_s = statistics.median(turn.two.whole_s - turn.two.batches_s for turn in turns)
    show("the serial part: all but the batches, on two cores", serial_s, "s")
    for workers in (2, 8, 32):
        show(f"projected, not measured: {workers} cores", serial_s + batches_s(times, workers), "s")


if __name__ == "__main__":
    main()
