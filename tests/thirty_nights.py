"""Thirty nightly refreshes of the sample's stations from a server on 127.0.0.1. Every change and fault is invented."""

import subprocess
import sys
from typing import NamedTuple

import psutil

import daytimer
from tests.constructed import am_query_text

OUTAGES, CUT_LIST, KILL, QUIET = (5, 6, 21), 9, 13, (3, 17)
NEW_LICENSEE, NEW_CALL_SIGN, EXHIBIT = 7, 11, 2


class Night(NamedTuple):
    number: int
    status: daytimer.Status
    messages: list
    published_w: float  # WESC's licensed power in the warehouse
    disk_bytes: dict


def disk_bytes(data_dir):
    """Return the size of each entry in the data folder. A file with several hard links counts once."""
    sizes, seen = {}, set()
    for path in sorted(data_dir.rglob("*")):
        stat = path.stat()
        if path.is_file() and stat.st_ino not in seen:
            seen.add(stat.st_ino)
            entry = path.relative_to(data_dir).parts[0]
            sizes[entry] = sizes.get(entry, 0) + stat.st_size
    return sizes


def power_w_on(number):
    return 1000 + 100 * (number - 1 if number in QUIET else number)


def _list_on(number, operations):
    changes = {
        "WESC": {"power_w": power_w_on(number)},
        "WUMY": {"licensee": "INVENTED BUYER, LLC"} if number >= NEW_LICENSEE else {},
        "WMIC": {"call_sign": "WZZQ"} if number >= NEW_CALL_SIGN else {},
    }
    changed = [row | changes.get(row["call_sign"], {}) for row in operations]
    return am_query_text(changed[: len(changed) // 2] if number == CUT_LIST else changed).encode()


def kill_with_children(process_id):
    parent = psutil.Process(process_id)
    for process in (parent, *parent.children(recursive=True)):
        process.kill()


def _refresh_and_kill(data_dir, environment):
    command = [sys.executable, "-m", "daytimer", "refresh", "--scenario", "alt_1", "--data-dir", data_dir]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as refresh:
        assert any(line.startswith("Publishing") for line in refresh.stderr)
        kill_with_children(refresh.pid)


def thirty_nights(server, data_dir, out, environment=None):
    """Refresh once for each night, and yield what an operator would find the next morning."""
    operations = daytimer.read_inputs()["operations"].to_dicts()
    server.write_settings(data_dir, f'[notify]\nwebhook = "{server.url}/hook"\n', am_query="/amq")
    for number in range(1, 31):
        server.files["/amq"] = _list_on(number, operations)
        server.faults["/amq"] = [(503, {})] * 2 if number in OUTAGES else []
        server.messages.clear()
        if number == KILL:
            _refresh_and_kill(data_dir, environment)
        else:
            try:
                daytimer.refresh(data_dir, scenarios="alt_1")
            except daytimer.WarehouseError:
                assert number == CUT_LIST
        if number == EXHIBIT:
            daytimer.exhibit("WESC", data_dir, out=out)
        published_w = daytimer.sql("SELECT day_w FROM stations WHERE call_sign = 'WESC'", data_dir).item()
        yield Night(
            number, daytimer.status(data_dir), list(server.messages), published_w, disk_bytes(data_dir)
        )
