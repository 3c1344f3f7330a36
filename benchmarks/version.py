"""Runs the commands of one checkout in separate processes, and measures their time and memory."""

import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

ROOT = Path(__file__).parent.parent


@dataclass
class Version:
    """One version of the code, with a folder for the files that it keeps between commands."""

    checkout: Path
    home: Path
    peak_gb: float = 0.0
    stages_s: dict[str, float] = field(default_factory=dict)

    def environment(self) -> dict[str, str]:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("PREFECT_")}
        return inherited | {
            "PYTHONPATH": str(self.checkout),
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
