"""Tries the main commands, and what goes wrong only on Windows, with the installed daytimer. No download is made.

Run it with Windows Python, or through scripts/try_on_wine.sh. Arguments name the trials to run after the first.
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
NARROW = ("run", "--force", "--frequency", "660", "--scenario", "alt_1")
ACCENTS = "select 'Añasco → Łódź' as call_sign, 'POINT (1 2)' as geometry"


def daytimer(*words: str, status: int = 0, **variables: str) -> str:
    """All that the command printed, which must be UTF-8 and hold no traceback."""
    line = [sys.executable, "-m", "daytimer", *words]
    ran = subprocess.run(line, env=os.environ | variables, stdin=subprocess.DEVNULL, capture_output=True)
    said = (ran.stdout + ran.stderr).decode("utf-8")
    assert ran.returncode == status and "Traceback" not in said and "did not expect" not in said, said
    return said


def last_run() -> int:
    return int(daytimer("sql", "select max(run_id) from runs", "--format", "csv").split()[1])


@contextmanager
def held(statement: str) -> Iterator[None]:
    """Another program, which runs a statement and keeps what that opens."""
    script = f"import duckdb, time; held = {statement}; print(flush=True); time.sleep(900)"
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as other:
        try:
            assert other.stdout and other.stdout.readline()
            yield
        finally:
            other.kill()


@contextmanager
def refusing_address() -> Iterator[str]:
    with socket.socket() as own:
        own.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{own.getsockname()[1]}"


def the_sample() -> None:
    daytimer("run")
    # An independent calculation gives 13.8 W.
    query = "select round(permitted_w) from night_power where call_sign = 'WMIC' and scenario = 'alt_1'"
    assert daytimer("sql", query, "--format", "csv").split()[1] == "14.0"
    assert "Nothing has changed" in daytimer("run")


def worker_processes_give_the_same() -> None:
    total = ("sql", "select sum(permitted_w::decimal(18, 6)) from night_power", "--format", "csv")
    before = daytimer(*total)
    assert "warning" not in daytimer("run", "--force", "--workers", "2")
    assert daytimer(*total) == before


def one_station() -> None:
    assert "WFAN" in daytimer("station", "WMIC")
    assert "WCCO" in daytimer("try", "WUMY", "--power", "100")


def a_printed_command_pastes_into_cmd() -> None:
    said = daytimer("design", "WUMY", "--out", r"my arrays\wumy.csv")
    typed = said.partition("To check it: daytimer")[2].splitlines()[0]
    subprocess.run(f"{sys.executable} -m daytimer {typed}", shell=True, check=True, capture_output=True)


def documents_in_a_notebooks_environment() -> None:
    daytimer("exhibit", "WMIC", MPLBACKEND="module://matplotlib_inline.backend_inline")
    assert Path("filings", "WMIC.pdf").read_bytes().startswith(b"%PDF")
    assert zipfile.is_zipfile(Path("filings", "WMIC.docx"))
    daytimer("site")
    daytimer("export", "--format", "csv")


def an_exhibit_open_in_a_viewer() -> None:
    daytimer("exhibit", "WUMY")
    before = {path: path.read_bytes() for path in Path("filings").iterdir()}
    with held("open('filings/WUMY.pdf', 'rb')"):
        assert "close it" in daytimer("exhibit", "WUMY", "--label", "Exhibit 2", status=1)
    assert {path: path.read_bytes() for path in Path("filings").iterdir()} == before


def text_is_utf_8() -> None:
    for form in ("json", "kml", "csv"):
        assert "Añasco → Łódź" in daytimer("sql", ACCENTS, "--format", form)
    daytimer("sql", ACCENTS, "--out", "for excel.csv")
    assert Path("for excel.csv").read_bytes().startswith("\ufeffcall_sign,geometry\r\nAñasco".encode())


def a_reader_does_not_stop_publishing() -> None:
    before = last_run()
    with held(f"duckdb.connect('{WAREHOUSE.as_posix()}', read_only=True)"):
        daytimer(*NARROW)
        assert last_run() == before + 1
    assert not list(WAREHOUSE.parent.glob("*.retired*"))


def a_writer_such_as_dbeaver_is_named_at_once() -> None:
    with held(f"duckdb.connect('{WAREHOUSE.as_posix()}')"):
        for words in (NARROW, ("station", "WMIC")):
            said = daytimer(*words, status=1)
            assert "close it there" in said and "Starting" not in said and "afresh" not in said, said


def a_study_waits_for_any_other_program() -> None:
    before = last_run()
    with held(f"open('{WAREHOUSE.as_posix()}', 'rb')"):
        assert "finished study is kept" in daytimer(*NARROW, status=1)
    assert last_run() == before + 1


def behind_proxies_with_a_stale_profile_and_a_damaged_database() -> None:
    Path("old").mkdir()
    Path("old", "prefect.db").write_bytes(b"damaged" * 1000)
    with refusing_address() as address:
        profile = f'active = "old"\n[profiles.old]\nPREFECT_API_URL = "http://{address}/api"\n'
        Path("old", "profiles.toml").write_text(profile, encoding="utf-8")
        proxies = {"HTTP_PROXY": f"http://{address}", "ALL_PROXY": f"socks5://{address}"}
        said = daytimer(*NARROW, status=0, PREFECT_HOME=str(Path("old").absolute()), **proxies)
    assert "profile 'old'" in said and "prefect.db" in said, said


def with_nowhere_to_keep_anything() -> None:
    Path("a file").touch()
    nowhere = str(Path("a file", "folder").absolute())
    assert "set NUMBA_CACHE_DIR" in daytimer(*NARROW, status=0, PREFECT_HOME=nowhere, NUMBA_CACHE_DIR=nowhere)


TRIALS = (
    the_sample,
    worker_processes_give_the_same,
    one_station,
    a_printed_command_pastes_into_cmd,
    documents_in_a_notebooks_environment,
    an_exhibit_open_in_a_viewer,
    text_is_utf_8,
    a_reader_does_not_stop_publishing,
    a_writer_such_as_dbeaver_is_named_at_once,
    a_study_waits_for_any_other_program,
    behind_proxies_with_a_stale_profile_and_a_damaged_database,
    with_nowhere_to_keep_anything,
)


def main() -> None:
    # Wine starts its desktop on first use. Started by a command, it would hold that command's output open.
    ctypes.CDLL("user32").GetDesktopWindow()
    os.chdir(tempfile.mkdtemp(prefix="daytimer trial é "))
    os.environ["PREFECT_HOME"] = str(Path("prefect").absolute())
    chosen = [
        trial for trial in TRIALS if trial is the_sample or trial.__name__ in sys.argv or not sys.argv[1:]
    ]
    failures = 0
    for trial in chosen:
        start, outcome = time.monotonic(), "passed"
        try:
            trial()
        except (AssertionError, OSError, subprocess.CalledProcessError) as error:
            failures, outcome = failures + 1, f"FAILED: {error!a}"
        print(f"{trial.__name__} ({time.monotonic() - start:.0f} s): {outcome}", flush=True)
    print(f"{len(chosen) - failures} passed, {failures} failed")
    sys.exit(bool(failures))


if __name__ == "__main__":
    main()
