"""Times each command relative to release 0.2.0, alternating between the two versions.

Run it in a git checkout. It unpacks the release into a temporary folder.
"""

import argparse
import compileall
import io
import os
import shutil
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

from benchmarks.harness import show

RELEASE = "cceafd7"
ROOT = Path(__file__).parent.parent
# Each call moves the site, so that none can reuse the previous result.
_FURTHER_WHAT_IFS = """
import statistics, sys, time
from daytimer import what_if
times_s = []
for step in range(12):
    start = time.perf_counter()
    what_if("WMIC", sys.argv[1], night_w=100 + step, site=(43.39 + step / 1000, -82.83))
    times_s.append(time.perf_counter() - start)
print(statistics.median(times_s[1:]))
"""


@dataclass
class Version:
    """One version of the code, with a folder for the files that it keeps between commands."""

    paths: list[Path]
    home: Path
    peak_gb: float = 0.0
    stages_s: dict[str, float] = field(default_factory=dict)

    def environment(self) -> dict[str, str]:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
        return inherited | {
            "PYTHONPATH": os.pathsep.join(map(str, self.paths)),
            "NUMBA_CACHE_DIR": str(self.home / "compiled"),
            "PREFECT_HOME": str(self.home / "prefect"),
        }

    def command_s(self, *arguments: object, data: str) -> float:
        """Run a command, and return its time in seconds.

        Also set `peak_gb` to its peak memory, including Prefect's server and any workers, and `stages_s` to the
        time at which each stage began.
        """
        command = [sys.executable, "-m", "daytimer", *map(str, arguments), "--data-dir", data]
        self.peak_gb = 0.0
        start = time.perf_counter()
        process = psutil.Popen(
            command,
            cwd=self.home,
            env=self.environment(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        with ThreadPoolExecutor(1) as pool:
            stage_times = pool.submit(
                lambda: {output.strip(".\n"): time.perf_counter() - start for output in process.stderr}
            )
            while process.poll() is None:
                with suppress(psutil.Error):
                    processes = [process, *process.children(recursive=True)]
                    self.peak_gb = max(
                        self.peak_gb, sum(member.memory_info().rss for member in processes) / 1e9
                    )
                    process.wait(0.25)
            seconds = time.perf_counter() - start
            self.stages_s = stage_times.result()
        if process.returncode:
            sys.exit("\n".join(self.stages_s))
        return seconds

    def first_run_s(self) -> float:
        shutil.rmtree(self.home)
        self.home.mkdir()
        return self.command_s("run", data="sample")

    def further_what_if_s(self) -> float:
        command = [sys.executable, "-c", _FURTHER_WHAT_IFS, "nation"]
        return float(subprocess.check_output(command, cwd=self.home, env=self.environment()))


def versions(scratch: Path) -> tuple[Version, Version]:
    release = scratch / "release"
    with tarfile.open(
        fileobj=io.BytesIO(subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT))
    ) as tar:
        tar.extractall(release, filter="data")
    # An installed package has its bytecode.
    for package in (*release.glob("*/__init__.py"), *ROOT.glob("*/__init__.py")):
        compileall.compile_dir(package.parent, quiet=1)
    for home in ("old", "new"):
        (scratch / home).mkdir()
    return Version([release], scratch / "old"), Version([ROOT], scratch / "new")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="a folder of national data")
    parser.add_argument(
        "--turns", type=int, default=3, help="the number of timings per command; the median is shown"
    )
    arguments = parser.parse_args()
    nation = ["run", "--force", "--source", arguments.source.resolve()]
    commands: list[tuple[str, Callable[[Version], float]]] = [
        ("first run on the sample", Version.first_run_s),
        ("run --force on the sample", lambda version: version.command_s("run", "--force", data="sample")),
        ("run with nothing changed", lambda version: version.command_s("run", data="sample")),
        ("a national run", lambda version: version.command_s(*nation, data="nation")),
        ("try", lambda version: version.command_s("try", "WMIC", "--power", 100, data="nation")),
        ("a further what_if", Version.further_what_if_s),
    ]
    with tempfile.TemporaryDirectory() as scratch:
        old, new = versions(Path(scratch))
        for name, seconds_of in commands:
            timings = [(seconds_of(old), seconds_of(new)) for _ in range(arguments.turns)]
            ratios = [new_s / old_s for old_s, new_s in timings]
            show(f"{name}, relative to the release", statistics.median(ratios), "x")
            print("  seconds, release and current:", "; ".join(f"{a:.3g} and {b:.3g}" for a, b in timings))
            if name == "a national run":
                print(f"  peak GB, release and current: {old.peak_gb:.2f} and {new.peak_gb:.2f}")


if __name__ == "__main__":
    main()
