"""Times each command on the sample and on national data, in seconds and as a fraction of a national run."""

import argparse
import statistics
import tempfile
from pathlib import Path

from benchmarks.harness import show
from benchmarks.site import show_sizes
from benchmarks.version import ROOT, Version

_NATIONAL_COMMANDS = (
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
_TRY = ("try", "WUMY", "--power", "100")
_LISTEN = ("listen", "WSM", "--site", "33", "-93")
_REPEATS = 5
# A sweep with the maximum of 500 scenarios.
_LARGEST_SWEEP = f"""extends = "alt_2"
[grid]
class_a.night_contour_mv_m = {[round(0.1 * 1.18**k, 3) for k in range(25)]}
power.night_cap_w = {[round(10 * 1.56**k) for k in range(20)]}
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", type=Path, nargs="+", help="the folders of national AM and FM data")
    sources = [f"--source={source.resolve()}" for source in parser.parse_args().sources]
    with tempfile.TemporaryDirectory() as scratch:
        current = Version(ROOT, Path(scratch))
        show(
            "a first run on the sample, which compiles the engine",
            current.command_s("run", data="sample"),
            "s",
        )
        show("a later run on the sample", current.command_s("run", "--force", data="sample"), "s")
        # The first run compiles only what the sample needs.
        current.command_s("design", "WUMY", data="sample")
        current.command_s("listen", "WUMY", "--site", "35", "-90", data="sample")
        nation_s = current.command_s("run", *sources, data="nation")
        show("a national run", nation_s, "s")
        show("  peak memory, including Prefect's server", current.peak_gb, "GB")
        timings = [
            [current.command_s(*arguments, data="nation") for arguments in (_TRY, _LISTEN)]
            for _ in range(_REPEATS)
        ]
        try_s, listen_s = map(statistics.median, zip(*timings, strict=True))
        show("try", try_s, "s")
        show("listen", listen_s, f"s, {listen_s / try_s:.2f} of try")
        Path(scratch, "largest.toml").write_text(_LARGEST_SWEEP, encoding="utf-8")
        for arguments in _NATIONAL_COMMANDS:
            source_option = sources if arguments == ("run",) else []
            seconds = current.command_s(*arguments, *source_option, data="nation")
            if arguments[0] == "site":
                show_sizes(Path(scratch, "site"))
            show(
                " ".join(arguments),
                seconds,
                f"s, {seconds / nation_s:.2f} of a national run; {current.peak_gb:.1f} GB",
            )


if __name__ == "__main__":
    main()
