"""Shows the data folder's size over thirty nightly refreshes of the sample's stations, from a server on 127.0.0.1."""

import tempfile
from pathlib import Path

from benchmarks.harness import show
from tests.fake_fcc import FakeFcc
from tests.thirty_nights import thirty_nights


def main() -> None:
    with FakeFcc() as server, tempfile.TemporaryDirectory() as scratch:
        for night in thirty_nights(server, Path(scratch, "data"), Path(scratch, "filings")):
            show(
                f"night {night.number}, {night.status.snapshots} snapshots",
                sum(night.disk_bytes.values()) / 1e6,
                "MB",
            )
        for entry, size_bytes in night.disk_bytes.items():
            show(f"  {entry}", size_bytes / 1e6, "MB")
        server.shutdown()


if __name__ == "__main__":
    main()
