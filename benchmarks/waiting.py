"""How long each command keeps a user waiting, as a share of the last release's time. The two take turns.

Run it in a git checkout. It unpacks the release beside it.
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
# Each call moves the site, so that none can be answered from the last.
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
    """One version's code, with a folder for all that it keeps between commands."""

    paths: list[Path]
    home: Path
    peak_gb: float = 0.0
    stages_s: dict[str, float] = field(default_factory=dict)

    def environment(self) -> dict[str, str]:
        ours = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
        return ours | {
            "PYTHONPATH": os.pathsep.join(map(str, self.paths)),
            "NUMBA_CACHE_DIR": str(self.home / "compiled"),
            "PREFECT_HOME": str(self.home / "prefect"),
        }

    def command_s(self, *words: object, data: str) -> float:
        """A command's seconds. `peak_gb` becomes the most that it held, with Prefect's server and any worker.

        `stages_s` becomes the time at which it began each stage.
        """
        line = [sys.executable, "-m", "daytimer", *map(str, words), "--data-dir", data]
        self.peak_gb, start = 0.0, time.perf_counter()
        process = psutil.Popen(
            line,
            cwd=self.home,
            env=self.environment(),
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        )
        with ThreadPoolExecutor(1) as pool:
            said = pool.submit(
                lambda: {each.strip(".\n"): time.perf_counter() - start for each in process.stderr}
            )
            while process.poll() is None:
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    self.peak_gb = max(self.peak_gb, sum(each.memory_info().rss for each in family) / 1e9)
                    process.wait(0.25)
            seconds, self.stages_s = time.perf_counter() - start, said.result()
        if process.returncode:
            sys.exit("\n".join(self.stages_s))
        return seconds

    def first_run_s(self) -> float:
        shutil.rmtree(self.home)
        self.home.mkdir()
        return self.command_s("run", data="sample")

    def further_what_if_s(self) -> float:
        line = [sys.executable, "-c", _FURTHER_WHAT_IFS, "nation"]
        return float(subprocess.check_output(line, cwd=self.home, env=self.environment()))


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
    parser.add_argument("--turns", type=int, default=3, help="for each command; the median is shown")
    arguments = parser.parse_args()
    nation = ["run", "--force", "--source", arguments.source.resolve()]
    commands: list[tuple[str, Callable[[Version], float]]] = [
        ("first run on the sample", Version.first_run_s),
        ("run --force on the sample", lambda it: it.command_s("run", "--force", data="sample")),
        ("run with nothing changed", lambda it: it.command_s("run", data="sample")),
        ("the nation", lambda it: it.command_s(*nation, data="nation")),
        ("try", lambda it: it.command_s("try", "WMIC", "--power", 100, data="nation")),
        ("a further what_if", Version.further_what_if_s),
    ]
    with tempfile.TemporaryDirectory() as scratch:
        old, new = versions(Path(scratch))
        for name, seconds_of in commands:
            turns = [(seconds_of(old), seconds_of(new)) for _ in range(arguments.turns)]
            shares = [new_s / old_s for old_s, new_s in turns]
            show(f"{name}, over the release's", statistics.median(shares), "x")
            print("  seconds, the release's and ours:", "; ".join(f"{a:.3g} and {b:.3g}" for a, b in turns))
            if name == "the nation":
                print(f"  GB at the peak, the release's and ours: {old.peak_gb:.2f} and {new.peak_gb:.2f}")


if __name__ == "__main__":
    main()
