"""Helpers that the benchmarks share for parsing arguments, timing and printing."""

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


def timed(function: Callable[[], Result], repeats: int = 1) -> tuple[float, Result]:
    """Call a function `repeats` times, and return the shortest time in seconds and the last result."""
    best_s = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = function()
        best_s = min(best_s, time.perf_counter() - start)
    return best_s, result


def timed_command(*arguments: object) -> float:
    """Run a `daytimer` command in a separate process, and return its time in seconds."""
    command = [sys.executable, "-m", "daytimer", *map(str, arguments)]
    return timed(lambda: subprocess.run(command, check=True, capture_output=True))[0]


def peak_memory_gb(who: int = resource.RUSAGE_SELF) -> float:
    return resource.getrusage(who).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)


def show(name: str, value: float, unit: str) -> None:
    if value >= 100:
        decimals = 0
    elif value >= 10:
        decimals = 1
    elif value >= 0.1:
        decimals = 2
    else:
        decimals = 3
    print(f"{name:66}{value:12,.{decimals}f} {unit}", flush=True)
