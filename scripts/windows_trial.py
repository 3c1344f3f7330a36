"""Test the main commands and the Windows-only failure modes, using the installed daytimer. Nothing is downloaded.

Run it with Windows Python, or through scripts/try_on_wine.sh. Any arguments name the trials to run. The first trial
always runs, because it builds the warehouse.
"""

import ctypes
import os
import socket
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

WAREHOUSE = Path("data", "daytimer.duckdb")
SMALL_RUN = ("run", "--force", "--frequency", "660", "--scenario", "alt_1")
ACCENTED_QUERY = "select 'Añasco → Łódź' as call_sign, 'POINT (1 2)' as geometry"


def daytimer(*arguments: str, status: int = 0, **environment: str) -> str:
    """Run a daytimer command and return its output, which must be UTF-8 and contain no traceback."""
    command = [sys.executable, "-m", "daytimer", *arguments]
    result = subprocess.run(
        command, env=os.environ | environment, stdin=subprocess.DEVNULL, capture_output=True
    )
    output = (result.stdout + result.stderr).decode("utf-8")
    assert result.returncode == status and "Traceback" not in output and "did not expect" not in output, (
        output
    )
    return output


def last_run() -> int:
    return int(daytimer("sql", "select max(run_id) from runs", "--format", "csv").split()[1])


@contextmanager
def held_open(statement: str) -> Iterator[None]:
    """Start another process that runs a statement and keeps the resulting file or connection open."""
    script = f"import duckdb, time; handle = {statement}; print(flush=True); time.sleep(900)"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout and process.stdout.readline()
            yield
        finally:
            process.kill()


@contextmanager
def refusing_address() -> Iterator[str]:
    with socket.socket() as bound_socket:
        bound_socket.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{bound_socket.getsockname()[1]}"


def sample_run() -> None:
    daytimer("run")
    # An independent calculation gives 13.8 W.
    query = "select round(permitted_w) from night_power where call_sign = 'WMIC' and scenario = 'alt_1'"
    assert daytimer("sql", query, "--format", "csv").split()[1] == "14.0"
    assert "Nothing has changed" in daytimer("run")


def worker_processes_match() -> None:
    total = ("sql", "select sum(permitted_w::decimal(18, 6)) from night_power", "--format", "csv")
    before = daytimer(*total)
    assert "warning" not in daytimer("run", "--force", "--workers", "2")
    assert daytimer(*total) == before


def one_station() -> None:
    assert "WFAN" in daytimer("station", "WMIC")
    assert "WCCO" in daytimer("try", "WUMY", "--power", "100")


def a_printed_command_pastes_into_cmd() -> None:
    output = daytimer("design", "WUMY", "--out", r"my arrays\wumy.csv")
    command = output.partition("To check it, run:")[2].strip().partition("\n")[0].strip()
    assert command.startswith("daytimer try "), output
    subprocess.run(f"{sys.executable} -m {command}", shell=True, check=True, capture_output=True)


def documents_in_a_notebooks_environment() -> None:
    daytimer("exhibit", "WMIC", MPLBACKEND="module://matplotlib_inline.backend_inline")
    assert Path("filings", "WMIC.pdf").read_bytes().startswith(b"%PDF")
    assert zipfile.is_zipfile(Path("filings", "WMIC.docx"))
    daytimer("site")
    daytimer("export", "--format", "csv")


def an_exhibit_open_in_a_viewer() -> None:
    daytimer("exhibit", "WUMY")
    before = {path: path.read_bytes() for path in Path("filings").iterdir()}
    with held_open("open('filings/WUMY.pdf', 'rb')"):
        assert "close it" in daytimer("exhibit", "WUMY", "--label", "Exhibit 2", status=1)
    assert {path: path.read_bytes() for path in Path("filings").iterdir()} == before


def text_is_utf_8() -> None:
    for form in ("json", "kml", "csv"):
        assert "Añasco → Łódź" in daytimer("sql", ACCENTED_QUERY, "--format", form)
    daytimer("sql", ACCENTED_QUERY, "--out", "for excel.csv")
    assert Path("for excel.csv").read_bytes().startswith("\ufeffcall_sign,geometry\r\nAñasco".encode())


def a_reader_does_not_stop_publishing() -> None:
    before = last_run()
    with held_open(f"duckdb.connect('{WAREHOUSE.as_posix()}', read_only=True)"):
        daytimer(*SMALL_RUN)
        assert last_run() == before + 1
    assert not list(WAREHOUSE.parent.glob("*.retired*"))


def a_writer_such_as_dbeaver_is_reported_immediately() -> None:
    with held_open(f"duckdb.connect('{WAREHOUSE.as_posix()}')"):
        for arguments in (SMALL_RUN, ("station", "WMIC")):
            output = daytimer(*arguments, status=1)
            assert (
                "close it there" in output
                and "Starting" not in output
                and "afresh" not in output
                and "from scratch" not in output
            ), output


def a_study_waits_for_any_other_program() -> None:
    before = last_run()
    with held_open(f"open('{WAREHOUSE.as_posix()}', 'rb')"):
        assert "finished study is kept" in daytimer(*SMALL_RUN, status=1)
    assert last_run() == before + 1


def behind_proxies_with_a_stale_profile_and_a_damaged_database() -> None:
    Path("old").mkdir()
    Path("old", "prefect.db").write_bytes(b"damaged" * 1000)
    with refusing_address() as address:
        profile = f'active = "old"\n[profiles.old]\nPREFECT_API_URL = "http://{address}/api"\n'
        Path("old", "profiles.toml").write_text(profile, encoding="utf-8")
        proxies = {"HTTP_PROXY": f"http://{address}", "ALL_PROXY": f"socks5://{address}"}
        output = daytimer(*SMALL_RUN, status=0, PREFECT_HOME=str(Path("old").absolute()), **proxies)
    assert "profile 'old'" in output and "prefect.db" in output, output


def with_no_writable_cache_folder() -> None:
    Path("a file").touch()
    nowhere = str(Path("a file", "folder").absolute())
    assert "set NUMBA_CACHE_DIR" in daytimer(
        *SMALL_RUN, status=0, PREFECT_HOME=nowhere, NUMBA_CACHE_DIR=nowhere
    )


TRIALS = (
    sample_run,
    worker_processes_match,
    one_station,
    a_printed_command_pastes_into_cmd,
    documents_in_a_notebooks_environment,
    an_exhibit_open_in_a_viewer,
    text_is_utf_8,
    a_reader_does_not_stop_publishing,
    a_writer_such_as_dbeaver_is_reported_immediately,
    a_study_waits_for_any_other_program,
    behind_proxies_with_a_stale_profile_and_a_damaged_database,
    with_no_writable_cache_folder,
)


def main() -> None:
    # Wine starts its desktop on first use. Started by a command, it would hold that command's output open.
    ctypes.CDLL("user32").GetDesktopWindow()
    os.chdir(tempfile.mkdtemp(prefix="daytimer trial é "))
    os.environ["PREFECT_HOME"] = str(Path("prefect").absolute())
    selected = [
        trial for trial in TRIALS if trial is sample_run or trial.__name__ in sys.argv or not sys.argv[1:]
    ]
    failures = 0
    for trial in selected:
        start = time.monotonic()
        outcome = "passed"
        try:
            trial()
        except (AssertionError, OSError, subprocess.CalledProcessError) as error:
            failures = failures + 1
            outcome = f"FAILED: {error!a}"
        print(f"{trial.__name__} ({time.monotonic() - start:.0f} s): {outcome}", flush=True)
    print(f"{len(selected) - failures} passed, {failures} failed")
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
