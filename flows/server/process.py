"""Runs `prefect server start` until the parent process exits, even if the parent is killed."""

import gc
import runpy
import signal
import sys
import threading
from contextlib import suppress

import psutil
from prefect.settings import get_current_settings


def _exit_with_parent(process_id: int) -> None:
    with suppress(psutil.NoSuchProcess):
        psutil.Process(process_id).wait()
    signal.raise_signal(signal.SIGTERM)


if __name__ == "__main__":
    # As in daytimer/cli/ending.py, collect garbage less often.
    gc.set_threshold(50_000)
    port, parent_id, *when = sys.argv[1:]
    threading.Thread(target=_exit_with_parent, args=(int(parent_id),), daemon=True).start()

    if when == ["always"] or not get_current_settings().api.url:
        sys.argv = ["prefect", "server", "start", "--host", "127.0.0.1", "--port", port]
        sys.argv += ["--no-ui", "--no-scheduler", "--no-late-runs", "--analytics-off"]
        runpy.run_module("prefect", run_name="__main__")
