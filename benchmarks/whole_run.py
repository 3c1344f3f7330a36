"""`daytimer run` on the whole country, from the command line, with Prefect's temporary server."""

import resource
import subprocess
import sys
import tempfile

from benchmarks.harness import peak_memory_gb, show, source_argument, timed


def main() -> None:
    command = [sys.executable, "-m", "flows", "run", "--source", str(source_argument(__doc__))]
    with tempfile.TemporaryDirectory() as scratch:
        seconds, _ = timed(
            lambda: subprocess.run([*command, "--data-dir", scratch], check=True, capture_output=True)
        )
    show("the whole national run", seconds, "s")
    show("  peak memory", peak_memory_gb(resource.RUSAGE_CHILDREN), "GB")


if __name__ == "__main__":
    main()
