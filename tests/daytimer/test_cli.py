import json
import os
import shutil
import subprocess
import sys
import tomllib
from contextlib import suppress
from pathlib import Path

import pytest

from ingest.builtin import SAMPLE
from tests.invented import HEADER


def test_run_without_a_source_uses_the_sample_and_says_so(daytimer, tmp_path):
    ran = daytimer("run", "--data-dir", tmp_path, "--frequency", 660)
    assert ran.status == 0
    assert "in the built-in sample" in " ".join(ran.out.split())[:120]
    assert ("Alternative 2" in ran.out, "WMIC" in ran.out, "WUMY" in ran.out) == (True, True, False)
    studied = daytimer(
        "sql", "select distinct frequency_khz from night_power", "--format", "csv", "--data-dir", tmp_path
    )
    assert studied.out == "frequency_khz\n660\n"
    assert "omits many neighboring stations" in studied.err


@pytest.mark.parametrize(
    ("query", "notes"),
    [
        ("select 1", []),
        ("select call_sign from stations", []),
        ("select permitted_w from day_power", ["built-in sample"]),
        ("select permitted_w from night_power", ["built-in sample", "statuses"]),
        ("select gain_any_primary from net_service", ["built-in sample", "town populations", "statuses"]),
        ("select caveat from net_service", []),
    ],
)
def test_a_note_comes_only_where_it_bears(daytimer, sample_dir, query, notes):
    lines = daytimer("sql", query, "--data-dir", sample_dir).err.splitlines()
    assert len(lines) == len(notes)
    assert all(note in line for note, line in zip(notes, lines, strict=True))


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_long_step_shows_progress_in_a_terminal(sample_dir, tmp_path):
    reader, terminal = os.openpty()
    command = [sys.executable, "-m", "daytimer", "export", "--out", tmp_path, "--data-dir", sample_dir]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while part := os.read(reader, 4096):
                shown += part
        assert b"Exporting" not in process.stdout.read()
    os.close(reader)
    assert b"Exporting" in shown


@pytest.mark.slow
def test_a_users_scenario_runs_like_a_built_in_one(daytimer, tmp_path):
    (tmp_path / "mine.toml").write_text('extends = "alt_1"\n')
    daytimer(
        "run",
        "--data-dir",
        tmp_path,
        "--frequency",
        830,
        "--scenario",
        tmp_path / "mine.toml",
        "--scenario",
        "alt_1",
    )
    query = "select scenario, permitted_w from night_power where call_sign = 'WUMY'"
    answers = {
        r["scenario"]: r["permitted_w"]
        for r in json.loads(daytimer("sql", query, "--format", "json", "--data-dir", tmp_path).out)
    }
    assert answers.keys() == {"current", "mine", "alt_1"}
    assert answers["mine"] == answers["alt_1"] > answers["current"]


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (["station", "WMIK"], "no station 'WMIK' is in this run"),
        (["station", "' OR 1=1 --"], "no station"),
        (["sql", "select nothing from stations"], "nothing"),
        (["sql", "drop table stations"], "read-only"),
        (["sql", "absent.sql"], "absent.sql"),
        (["run", "--source", "absent"], "absent: no such file"),
        (["run", "--scenario", "alt_3"], "the built-in scenarios are"),
        (["run", "--source", SAMPLE, "--frequency", 1000], "no US station on 1000 kHz"),
    ],
)
def test_bad_input_ends_with_a_message(daytimer, sample_dir, words, complaint):
    ended = daytimer(*words, "--data-dir", sample_dir)
    assert (ended.status, ended.out) == (1, "")
    assert complaint in ended.err


def test_no_warehouse_yet(daytimer, tmp_path):
    assert "daytimer run" in daytimer("sql", "select 1", "--data-dir", tmp_path).err


def test_a_broken_table_stops_the_run_and_the_last_one_stands(daytimer, sample_dir, tmp_path):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    (tmp_path / "bad.csv").write_text(f"{HEADER}\n1,TEST,660,US,NY,X,A,50,50,,,40,73\n")
    assert "bad.csv, line 2" in daytimer("run", "--source", tmp_path / "bad.csv", "--data-dir", tmp_path).err
    assert (tmp_path / "daytimer.duckdb").read_bytes() == (sample_dir / "daytimer.duckdb").read_bytes()


def test_csv_keeps_a_formula_as_text(daytimer, sample_dir):
    assert (
        daytimer("sql", "select '=1+1' a, -1 b", "--format", "csv", "--data-dir", sample_dir).out
        == "a,b\n'=1+1,-1\n"
    )


def test_version(daytimer):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))[
        "project"
    ]
    ended = daytimer("--version")
    assert (ended.status, ended.out) == (0, f"daytimer {project['version']}\n")


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.slow
def test_completion_in_bash(sample_dir, tmp_path):
    (tmp_path / "daytimer").write_text(f'#!/bin/sh\nexec "{sys.executable}" -m daytimer "$@"\n')
    (tmp_path / "daytimer").chmod(0o755)
    script = """eval "$(daytimer --show-completion)"
    tab() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _daytimer_completion daytimer; echo "${COMPREPLY[@]}"; }
    tab daytimer st
    tab daytimer station --fu
    tab daytimer station wmi
    tab daytimer sql net_
    tab daytimer run --scenario alt
    DAYTIMER_DATA=absent tab daytimer station W"""
    environment = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "DAYTIMER_DATA": str(sample_dir)}
    ran = subprocess.run(["bash", "-c", script], env=environment, capture_output=True, text=True, check=True)
    assert (ran.stdout.splitlines(), ran.stderr) == (
        ["status station", "--full", "wmic", "net_change", "alt_1 alt_2", ""],
        "",
    )


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", "\ufeffcity,n\r\nAñasco,'=1\r\n"),
        ("a.JSON", '[\n {\n  "city": "Añasco",\n  "n": "=1"\n }\n]\n'),
    ],
)
def test_a_result_is_saved_in_the_format_of_the_files_ending(daytimer, sample_dir, tmp_path, name, content):
    daytimer("sql", "select 'Añasco' city, '=1' n", "--out", tmp_path / name, "--data-dir", sample_dir)
    assert daytimer("sql", "select nothing", "--out", tmp_path / name, "--data-dir", sample_dir).status == 1
    assert (tmp_path / name).read_bytes() == content.encode()
