"""Times the commands that users wait for, relative to release 0.3.0, alternating between the two versions.

Run it in a git checkout. It unpacks the release into a temporary folder.
"""

import argparse
import compileall
import io
import shutil
import statistics
import subprocess
import tarfile
import tempfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import show
from benchmarks.version import ROOT, Version

RELEASE = "5ec49d1"
# A short command is timed several times in each turn, because a pause of a second would distort it.
_EXHIBIT_REPEATS = 3


class Timing(NamedTuple):
    """One measurement of one command."""

    name: str
    seconds: float
    peak_gb: float


def _versions(scratch: Path) -> tuple[Version, Version]:
    release = scratch / "release"
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(release, filter="data")
    # An installed package has its bytecode.
    for package in (*release.glob("*/__init__.py"), *ROOT.glob("*/__init__.py")):
        compileall.compile_dir(package.parent, quiet=1)
    for home in ("old", "new"):
        (scratch / home).mkdir()
    return Version(release, scratch / "old"), Version(ROOT, scratch / "new")


def _timings(version: Version, sources: Sequence[Path], site_options: Sequence[str]) -> Iterator[Timing]:
    """Run the commands in the order in which a new user would, pausing after each one."""

    def national(name: str, *arguments: object) -> Timing:
        return Timing(name, version.command_s(*arguments, data="nation"), version.peak_gb)

    yield Timing("a first run on the sample", version.first_run_s(), version.peak_gb)
    yield national("a national run", "run", *(f"--source={source.resolve()}" for source in sources))
    # The first exhibit may compile code that a run does not use.
    version.command_s("exhibit", "WUMY", data="nation")
    for _ in range(_EXHIBIT_REPEATS):
        yield national("exhibit WUMY", "exhibit", "WUMY")
    yield national("site", "site", "--out", "site", *site_options)
    shutil.rmtree(version.home / "site")
    yield national("run --add of a night-only scenario", "run", "--add", "carl_t_jones")


def _show_ratio(name: str, pairs: Sequence[tuple[Timing, Timing]]) -> None:
    ratio = statistics.median(new.seconds / old.seconds for old, new in pairs)
    show(f"{name}, relative to the release", ratio, "x")
    for old, new in pairs:
        print(
            f"  the release: {old.seconds:.1f} s, {old.peak_gb:.2f} GB; "
            f"this version: {new.seconds:.1f} s, {new.peak_gb:.2f} GB"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="a folder of national AM data")
    parser.add_argument("fm", type=Path, help="a folder of FM data, which only this version reads")
    parser.add_argument(
        "--turns",
        type=int,
        default=1,
        help="the number of turns, about 13 minutes each; the median is shown",
    )
    arguments = parser.parse_args()
    pairs = defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        release, current = _versions(Path(scratch))
        for _ in range(arguments.turns):
            for old, new in zip(
                _timings(release, [arguments.source], []),
                _timings(current, [arguments.source, arguments.fm], ["--with-own-tables"]),
                strict=True,
            ):
                pairs[old.name].append((old, new))
    for name, timings in pairs.items():
        _show_ratio(name, timings)


if __name__ == "__main__":
    main()
