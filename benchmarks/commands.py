"""How long each command keeps a user waiting, on the sample and the nation, and as a share of a national run."""

import statistics
import tempfile
from pathlib import Path

from benchmarks.harness import show, source_argument
from benchmarks.site import show_sizes
from benchmarks.waiting import ROOT, Version

_ON_THE_NATION = (
    ("run",),
    ("sql", "net_change"),
    ("station", "WUMY"),
    ("design", "WUMY"),
    ("exhibit", "WUMY"),
    ("exhibit", "--state", "MI"),
    ("exhibit", "--docket"),
    ("export", "--out", "export", "--with-own-tables"),
    ("site", "--out", "site", "--with-own-tables"),
    ("design", "--daytimers"),
    ("run", "--add", "carl_t_jones"),
    ("sweep", "largest.toml"),
)
_TRY, _LISTEN = ("try", "WUMY", "--power", "100"), ("listen", "WSM", "--site", "33", "-93")
_TURNS = 5
# The 500 scenarios that a sweep may have.
_LARGEST_SWEEP = f"""extends = "alt_2"
[grid]
class_a.night_contour_mv_m = {[round(0.1 * 1.18**k, 3) for k in range(25)]}
power.night_cap_w = {[round(10 * 1.56**k) for k in range(20)]}
"""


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
        turns = [[today.command_s(*words, data="nation") for words in (_TRY, _LISTEN)] for _ in range(_TURNS)]
        try_s, listen_s = map(statistics.median, zip(*turns, strict=True))
        show("try", try_s, "s")
        show("listen", listen_s, f"s, {listen_s / try_s:.2f} of try")
        Path(scratch, "largest.toml").write_text(_LARGEST_SWEEP, encoding="utf-8")
        for words in _ON_THE_NATION:
            seconds = today.command_s(
                *words, *(("--source", source) if words == ("run",) else ()), data="nation"
            )
            if words[0] == "site":
                show_sizes(Path(scratch, "site"))
            show(
                " ".join(words),
                seconds,
                f"s, {seconds / nation_s:.2f} of the nation's run; {today.peak_gb:.1f} GB",
            )


if __name__ == "__main__":
    main()
