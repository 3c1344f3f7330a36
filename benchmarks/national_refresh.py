"""Times three national refreshes from a server on 127.0.0.1 that serves a page of invented towers for every station."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import daytimer
from am_study.inputs.loading import read_inputs
from benchmarks.harness import peak_memory_gb, show, source_argument, timed
from tests.constructed import am_query_text
from tests.constructed_pages import served_pages
from tests.fake_fcc import FakeFcc


def _refresh(name: str, server: FakeFcc, data_dir: Path) -> None:
    server.requests.clear()
    command = [sys.executable, "-m", "daytimer", "refresh", "--data-dir", str(data_dir)]
    seconds, _ = timed(lambda: subprocess.run(command, check=True))
    show(name, seconds, "s")
    show("  page requests", sum(path.startswith("/page/") for path, _ in server.requests), "")
    show("  peak memory so far", peak_memory_gb(resource.RUSAGE_CHILDREN), "GB")
    others = daytimer.sql("SELECT count(*) FROM night_power WHERE basis <> 'licensed'", data_dir).item()
    show("  night results with a basis other than `licensed`", others, "")


def main() -> None:
    source = source_argument(__doc__)
    operations = read_inputs([source])["operations"].to_dicts()
    with FakeFcc() as server, tempfile.TemporaryDirectory() as scratch:
        data_dir = Path(scratch)
        server.files = served_pages(operations) | {
            "/amq": am_query_text(operations).encode(),
            "/census": next(source.glob("*_BG.txt")).read_bytes(),
        }
        server.write_settings(
            data_dir, am_query="/amq", census="/census", station_pages="/page/{facility_id}"
        )
        _refresh("a first refresh, with no pause between pages", server, data_dir)
        show(
            "  arrays",
            daytimer.sql("SELECT count(*) FROM antennas WHERE tower_count > 1", data_dir).item(),
            "",
        )
        _refresh("a second refresh, with nothing changed", server, data_dir)
        changed = [o | {"power_w": o["power_w"] / 2} if o["call_sign"] == "WUMY" else o for o in operations]
        server.files |= served_pages(changed) | {"/amq": am_query_text(changed).encode()}
        _refresh("a third refresh, with one license changed", server, data_dir)
        server.shutdown()


if __name__ == "__main__":
    main()
