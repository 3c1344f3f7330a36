"""Chooses the default number of worker processes for a study."""

from contextlib import suppress
from pathlib import Path

import loky
import psutil

from am_engine.runtime import disk_cache

# The peak memory of one worker, and of the main process and Prefect's server together.
WORKER_GB = 1.4
COMMAND_GB = 1.2
# For a smaller study, threads finish before worker processes could make up their startup time.
_MIN_STUDY_S = 40.0
# Each worker needs at least this much work to be worth starting.
_MIN_WORK_PER_WORKER_S = 5.0
_CONTAINER = Path("/sys/fs/cgroup")


def free_memory_gb() -> float:
    """Return the machine's free memory, or what remains of a Linux container's limit if that is less."""
    free = psutil.virtual_memory().available
    with suppress(OSError, ValueError):
        free = min(free, int((_CONTAINER / "memory.max").read_text()) - psutil.Process().memory_info().rss)
    return free / 1e9


def workers_for(cost_s: float, free_gb: float) -> int:
    """Return one worker per core, limited by memory and the amount of work. 1 means that the study runs in this process."""
    # Without a persistent cache of compiled code, each worker would compile the engine for itself.
    if cost_s < _MIN_STUDY_S or not disk_cache.is_cache_persistent():
        return 1
    by_memory = (free_gb - COMMAND_GB) // WORKER_GB
    return int(max(min(loky.cpu_count(), by_memory, cost_s // _MIN_WORK_PER_WORKER_S), 1))
