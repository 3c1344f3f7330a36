"""How long each command keeps a user waiting, on the sample and the nation, and as a share of a national run."""

import tempfile
from pathlib import Path

from benchmarks.harness import show, source_argument
from benchmarks.waiting import ROOT, Version

_ON_THE_NATION = (
    ("run",),
    ("run", "--add", "carl_t_jones"),
    ("sql", "net_change"),
    ("station", "WUMY"),
    ("try", "WUMY", "--power", "100"),
    ("listen", "WSM", "--site", "33", "-93"),
    ("design", "WUMY"),
    ("exhibit", "WUMY"),
    ("exhibit", "--state", "MI"),
    ("exhibit", "--docket"),
    ("export", "--out", "export"),
    ("site", "--out", "site"),
)


def main() -> None:
    source = source_argument(__doc__).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        today = Version([ROOT], Path(scratch))
        show(
            "a first run on the sample, which compiles the engine", today.command_s("run", data="sample"), "s"
        )
        show("a later one", today.command_s("run", "--force", data="sample"), "s")
        # The first run compiles only what the sample needs.
        today.command_s("design", "WUMY", data="sample")
        today.command_s("listen", "WUMY", "--site", "35", "-90", data="sample")
        nation_s = today.command_s("run", "--source", source, data="nation")
        show("the nation", nation_s, "s")
        show("  its memory, with Prefect's server", today.peak_gb, "GB")
        for words in _ON_THE_NATION:
            seconds = today.command_s(
                *words, *(("--source", source) if words == ("run",) else ()), data="nation"
            )
            show(" ".join(words), seconds, f"s, {seconds / nation_s:.2f} of the nation's run")


if __name__ == "__main__":
    main()
