"""Times reading ten times as many rows, and rejecting oversized input. The CDBS and LMS files are constructed."""

import contextlib
import tempfile
from functools import partial
from pathlib import Path

from am_study.inputs.loading import read_inputs
from benchmarks.harness import show, source_argument, timed
from ingest.files import InputError
from ingest.read import read_all
from ingest.recognize import find_sources
from tests import constructed


def _read(folder: Path) -> None:
    with contextlib.suppress(InputError):
        read_all(find_sources([folder]))


def main() -> None:
    licenses = read_inputs([source_argument(__doc__)])["operations"].to_dicts()
    tenfold = [o | {"facility_id": o["facility_id"] + k * 10**7} for k in range(10) for o in licenses]
    builders = {
        "AM Query": lambda rows: {"amq.txt": constructed.am_query_text(rows)},
        "CDBS": constructed.cdbs_tables,
        "LMS": constructed.lms_tables,
    }
    with tempfile.TemporaryDirectory() as scratch:
        for name, build in builders.items():
            folders = [
                constructed.saved(Path(scratch, name, str(len(r))), build(r)) for r in (licenses, tenfold)
            ]
            once_s, tenfold_s = (timed(partial(_read, folder))[0] for folder in folders)
            show(
                f"{name}: time for {len(tenfold):,} operations / time for {len(licenses):,}",
                tenfold_s / once_s,
                "x",
            )
        bomb = constructed.saved(
            Path(scratch, "bomb"), {"a.zip": constructed.zipped({"a.dat": b"0" * 2**29})}
        )
        show("rejecting a zip that unpacks to 512 MiB of one character", timed(partial(_read, bomb))[0], "s")


if __name__ == "__main__":
    main()
