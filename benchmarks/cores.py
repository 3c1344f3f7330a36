"""The nation on one core, on two, on two Dask workers, and by release 0.2.0; and a projection for more cores.

It needs Linux, to hold a command to its cores, and a git checkout, to unpack the release.
"""

import os
import statistics
import tempfile
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from distributed import LocalCluster

from benchmarks.harness import show, source_argument
from benchmarks.projection import batches_s, channel_times
from benchmarks.waiting import Version, versions


class Run(NamedTuple):
    """The study is the batches and the adding up."""

    whole_s: float
    study_s: float
    batches_s: float
    peak_gb: float


def _nation(version: Version, source: Path, *words: str) -> Run:
    with tempfile.TemporaryDirectory() as data:
        whole_s, began_s = version.command_s("run", "--source", source, *words, data=data), version.stages_s
    study_s, in_batches_s = (
        began_s[end] - began_s["Studying"] for end in ("Checking the results", "Adding up")
    )
    return Run(whole_s, study_s, in_batches_s, version.peak_gb)


def _on_dask(version: Version, source: Path) -> Run:
    where = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": "127.0.0.1:0"}
    with (
        mock.patch.dict(os.environ, version.environment() | {"POLARS_MAX_THREADS": "1"}),
        LocalCluster(2, 1, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **where) as cluster,
    ):
        return _nation(version, source, "--dask", cluster.scheduler_address)


def main() -> None:
    source, cores = source_argument(__doc__).resolve(), sorted(os.sched_getaffinity(0))
    if len(cores) < 2:
        raise SystemExit("this needs two cores")
    os.sched_setaffinity(0, cores[:2])
    with tempfile.TemporaryDirectory() as scratch:
        release, today = versions(Path(scratch))
        for version in (release, today):
            version.first_run_s()
            # This compiles what the sample has no use for.
            version.command_s("run", "--source", source, "--frequency", 660, "--frequency", 1240, data="warm")
        # Two cores go first and last, since the machine's speed drifts.
        first = _nation(today, source)
        release_s = release.command_s("run", "--source", source, data="nation")
        os.sched_setaffinity(0, cores[:1])
        one = _nation(today, source)
        os.sched_setaffinity(0, cores[:2])
        dask = _on_dask(today, source)
        two = Run(*map(statistics.mean, zip(first, _nation(today, source), strict=True)))
        with mock.patch.dict(os.environ, today.environment()):
            times = channel_times(source)

    for name, run in (
        ("one core", one),
        ("two cores, the first time", first),
        ("two cores, mean", two),
        ("Dask", dask),
    ):
        print(
            f"  {name}: {run.whole_s:.1f} s, of which the study {run.study_s:.1f} and its batches {run.batches_s:.1f}"
        )
    show("release 0.2.0 on two cores", release_s, "s")
    show("the study on one core over two (target 1.8 or more)", one.study_s / two.study_s, "x")
    show("the whole command on one core over two (1.8 or more)", one.whole_s / two.whole_s, "x")
    show("the nation over the release's (1.1 or less)", two.whole_s / release_s, "x")
    show("two one-core Dask workers over the local run (1.2 or less)", dask.whole_s / two.whole_s, "x")
    show("memory on two cores, with every process (4 or less)", two.peak_gb, "GB")
    show("the slowest channel", max(times.measured_s.values()), "s")
    show("coming to a new stretch", statistics.mean(times.arrivals_s), "s")
    show("the serial part: all but the batches, on two cores", serial_s := two.whole_s - two.batches_s, "s")
    for workers in (2, 8, 32):
        show(f"projected, not measured: {workers} cores", serial_s + batches_s(times, workers), "s")


if __name__ == "__main__":
    main()
