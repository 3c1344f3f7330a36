"""A command validates its arguments before it starts Prefect or downloads anything."""

import shutil

import pytest

from tests.am_study.helpers import GRID, saved
from tests.release.test_old_data import Release


@pytest.mark.parametrize("command", ["run", "refresh", "schedule", "sweep"])
def test_a_command_that_would_drop_work_is_refused_before_anything_starts(daytimer, fcc, tmp_path, command):
    old_dir = Release("0.2.0").unpacked("warehouse", tmp_path)
    fcc.write_settings(old_dir, am_query="/amq")
    before = (old_dir / "daytimer.duckdb").read_bytes()
    words = [command, saved(old_dir / "grid.toml", GRID)] if command == "sweep" else [command]
    ended = daytimer(*words, "--frequency", 830, "--data-dir", old_dir)
    assert ended.status == 1
    assert "add --replace" in ended.err
    assert "Starting Prefect" not in ended.err
    assert not fcc.requests
    assert (old_dir / "daytimer.duckdb").read_bytes() == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("run", "--workers", 0), "from 1 to 128, not 0"),
        (("run", "--add", "alt_1", "--workers", 9999), "from 1 to 128"),
        (("design", "--daytimers", "--workers", -1), "from 1 to 128"),
        (("run", "--workers", 2, "--dask", "tcp://127.0.0.1:1"), "one or the other"),
    ],
)
def test_a_wrong_number_of_workers_is_refused_at_once(daytimer, tmp_path, words, message):
    ended = daytimer(*words, "--data-dir", tmp_path)
    assert ended.status == 1
    assert message in ended.err
    assert "Starting" not in ended.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--add", "alt_1", "--frequency", 660), "only --data-dir, --workers and --dask"),
        (("--add", "missing.toml"), "no scenario or file 'missing.toml'"),
        (("--case", "nearby"), "no case or file 'nearby'"),
    ],
)
def test_a_wrong_option_leaves_the_run_alone(daytimer, sample_dir, tmp_path, words, message):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    ended = daytimer("run", *words, "--data-dir", tmp_path)
    assert (ended.status, message in " ".join(ended.err.split())) == (1, True)
    assert (tmp_path / "daytimer.duckdb").read_bytes() == (sample_dir / "daytimer.duckdb").read_bytes()
