"""What the listening study adds to a national run, in time and memory, beside release 0.2.0's whole run.

Run it in a git checkout. Each turn is a process of its own, so that its peak memory is its own.
"""

import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

from benchmarks.harness import peak_memory_gb, show, source_argument
from benchmarks.waiting import ROOT, versions
from benchmarks.whole_study import national_study, study_s

# No setting leaves the study out, so its three entry points are made to give nothing.
_ENTRY_POINTS: dict[str, object] = {
    "am_engine.studies.service.study.listening_chunks": [],
    "am_engine.studies.service.alerts.study_reliability": {},
    "am_engine.studies.national.totals.listening_totals": {},
}
_TURN = "import sys; from benchmarks.listening import turn; turn(*sys.argv[1:])"


def turn(source: str, which: str) -> None:
    """Print the whole study's seconds and peak GB, `with` or `without` listening."""
    with ExitStack() as patches:
        for name, nothing in _ENTRY_POINTS.items() if which == "without" else ():
            patches.enter_context(mock.patch(name, lambda *_, nothing=nothing: nothing))
        print(study_s(national_study(Path(source))), peak_memory_gb())


def main() -> None:
    source = source_argument(__doc__).resolve()
    subprocess.run([sys.executable, "-m", "am_engine.studies.precompile"], cwd=ROOT, check=True)
    with tempfile.TemporaryDirectory() as scratch:
        release, _ = versions(Path(scratch))
        release.first_run_s()
        release_s = release.command_s("run", "--source", source, data="nation")
    (without_s, without_gb), (with_s, with_gb) = (
        map(float, subprocess.check_output([sys.executable, "-c", _TURN, source, which], cwd=ROOT).split())
        for which in ("without", "with")
    )
    show("the release's national run", release_s, "s")
    show("the study without listening", without_s, "s")
    show("the study with it", with_s, "s")
    show("  the time added, over the release's run", (with_s - without_s) / release_s, "x")
    show("  the memory added", with_gb - without_gb, "GB")


if __name__ == "__main__":
    main()
