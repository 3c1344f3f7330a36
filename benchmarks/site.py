"""Measures the size of a built site."""

import argparse
import re
from pathlib import Path

from benchmarks.harness import show


def show_sizes(site: Path) -> None:
    sizes = {path.relative_to(site).as_posix(): path.stat().st_size for path in site.rglob("*.*")}
    show("the site's size", sum(sizes.values()) / 1e6, "MB")
    show("  its largest file", max(sizes.values()) / 2**20, "MiB")
    loaded = re.findall(r'"(assets/[^"]+)"', (site / "index.html").read_text(encoding="utf-8"))
    front = sum(sizes[name] for name in ("index.html", *loaded))
    show("  the front page, with all that it loads", front / 1e6, "MB")
    show("  and after a search", (front + sizes["assets/places-data.js"]) / 1e6, "MB")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", type=Path, help="the folder that `daytimer site` wrote")
    show_sizes(parser.parse_args().site)
