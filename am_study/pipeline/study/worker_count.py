"""How many worker processes a study is given, unless the user says."""

from contextlib import suppress
from pathlib import Path

import loky
import psutil

from am_engine.runtime import disk_cache

# What one worker holds at its peak, and what the command and Prefect's server come to hold besides.
WORKER_GB, COMMAND_GB = 1.1, 1.2
# Under this much work, threads finish before processes could make up for their start. Each needs a fair share, too.
_SMALL_S, _LEAST_SHARE_S = 40.0, 5.0
_CONTAINER = Path("/sys/fs/cgroup")


def free_memory_gb() -> float:
    """The machine's, or what is left of a Linux container's limit."""
    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError):
        free = min(free, int((_CONTAINER / "memory.max").read_text()) - psutil.Process().memory_info().rss)
    return free / 1e9


def workers_for(cost_s: float, free_gb: float) -> int:
    """One a core, as far as memory and the work allow. 1 means that the study stays in this process."""
    # Without a folder to keep machine code in, each would compile the engine for itself.
    if cost_s < _SMALL_S or not disk_cache.is_lasting():
        return 1
    by_memory = (free_gb - COMMAND_GB) // WORKER_GB
    return int(max(min(loky.cpu_count(), by_memory, cost_s // _LEAST_SHARE_S), 1))
