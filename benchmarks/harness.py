"""What the benchmarks share: the inputs, a clock, and a way to print a figure."""

import argparse
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")


def source_argument(description: str | None) -> Path:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("source", type=Path, help="a folder of national data, as for `daytimer run --source`")
    return Path(parser.parse_args().source)


def timed(work: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """The best of some timings in seconds, and the result."""
    best_s = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best_s = min(best_s, time.perf_counter() - start)
    return best_s, result


def timed_command(*words: object) -> float:
    """The seconds that a `daytimer` command takes, in a process of its own."""
    line = [sys.executable, "-m", "daytimer", *map(str, words)]
    return timed(lambda: subprocess.run(line, check=True, capture_output=True))[0]


def peak_memory_gb(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def show(name: str, value: float, unit: str) -> None:
    print(
        f"{name:66}{value:12,.{0 if value >= 100 else 1 if value >= 10 else 2 if value >= 0.1 else 3}f} {unit}",
        flush=True,
    )
