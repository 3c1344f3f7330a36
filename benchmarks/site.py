"""The national site beside a national run."""

import re
import tempfile
from pathlib import Path

from benchmarks.harness import show, source_argument, timed_command


def main() -> None:
    source = source_argument(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch, "site")
        run_s = timed_command("run", "--source", source, "--data-dir", scratch)
        site_s = timed_command("site", "--out", site, "--data-dir", scratch)
        show("the site", site_s, "s")
        show("  over a national run", site_s / run_s, "times")
        sizes = {path.relative_to(site).as_posix(): path.stat().st_size for path in site.rglob("*.*")}
        show("its size", sum(sizes.values()) / 1e6, "MB")
        show("  its largest file", max(sizes.values()) / 2**20, "MiB")
        loaded = re.findall(r'"(assets/[^"]+)"', (site / "index.html").read_text(encoding="utf-8"))
        front = sum(sizes[name] for name in ("index.html", *loaded))
        show("  the front page, with all that it loads", front / 1e6, "MB")
        show("  and after a search", (front + sizes["assets/places-data.js"]) / 1e6, "MB")


if __name__ == "__main__":
    main()
