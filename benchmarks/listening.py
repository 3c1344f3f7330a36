"""Measures the time and memory that the listening study adds to a national run.

Each measurement runs in a separate process, so that peak memory is measured separately.
"""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

from benchmarks.harness import peak_memory_gb, show, source_argument
from benchmarks.version import ROOT
from benchmarks.whole_study import national_study, study_s

# No setting disables the listening study, so its three entry points are patched to return empty results.
_ENTRY_POINTS: dict[str, object] = {
    "am_engine.studies.service.study.listening_chunks": [],
    "am_engine.studies.service.alerts.study_reliability": {},
    "am_engine.studies.national.totals.listening_totals": {},
}
_MEASURE_SCRIPT = "import sys; from benchmarks.listening import measure; measure(*sys.argv[1:])"


def measure(source: str, mode: str) -> None:
    """Print the whole study's seconds and peak GB, `with` or `without` listening."""
    with ExitStack() as patches:
        if mode == "without":
            for name, empty in _ENTRY_POINTS.items():
                patches.enter_context(mock.patch(name, lambda *_, empty=empty: empty))
        print(study_s(national_study(Path(source))), peak_memory_gb())


def main() -> None:
    source = source_argument(__doc__).resolve()
    subprocess.run([sys.executable, "-m", "am_engine.studies.precompile"], cwd=ROOT, check=True)
    (without_s, without_gb), (with_s, with_gb) = (
        map(
            float,
            subprocess.check_output([sys.executable, "-c", _MEASURE_SCRIPT, source, mode], cwd=ROOT).split(),
        )
        for mode in ("without", "with")
    )
    show("the study without listening", without_s, "s")
    show("the study with listening", with_s, "s")
    show("  the time added, relative to the study without it", (with_s - without_s) / without_s, "x")
    show("  the memory added", with_gb - without_gb, "GB")


if __name__ == "__main__":
    main()
