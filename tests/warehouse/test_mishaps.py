"""Tests of a warehouse that is damaged, or that another program has open."""

import shutil
from pathlib import Path

import duckdb
import pytest

from daytimer import sql
from warehouse import store

RUN = ("run", "--frequency", 660, "--scenario", "alt_1", "--data-dir")
# The file's three headers, and then its blocks.
HEADERS, BLOCK = 3 * 4096, 262_144


def damage(data_dir, table):
    path = data_dir / "daytimer.duckdb"
    with duckdb.connect(path, read_only=True) as connection:
        block = connection.execute(f"SELECT max(block_id) FROM pragma_storage_info('{table}')").fetchone()[0]
    with path.open("r+b") as file:
        file.seek(HEADERS + block * BLOCK + 100)
        file.write(b"damage" * 100)


@pytest.fixture
def data_dir(sample_dir, tmp_path):
    shutil.copy(sample_dir / "daytimer.duckdb", tmp_path)
    return tmp_path


@pytest.mark.slow
def test_damage_is_reported_and_repeating_the_run_repairs_it(daytimer, data_dir):
    damage(data_dir, "night_limits")
    for arguments in (
        ["sql", "from night_limits"],
        ["station", "WMIC", "--full"],
        ["export", "--out", data_dir / "out"],
    ):
        result = daytimer(*arguments, "--data-dir", data_dir)
        assert (result.status, "the warehouse is damaged" in result.err) == (1, True), result.err
    assert daytimer("run", "--data-dir", data_dir).status == 0
    assert sql("SELECT run_id FROM runs ORDER BY 1", data_dir)["run_id"].to_list() == [1, 2]
    assert sql("FROM night_limits", data_dir).height


@pytest.mark.slow
def test_a_damaged_history_is_backed_up(daytimer, data_dir):
    damage(data_dir, "runs")
    damaged = (data_dir / "daytimer.duckdb").read_bytes()
    result = daytimer(*RUN, data_dir, "--replace")
    assert (result.status, "starts a new history" in result.err) == (0, True), result.err
    assert next(data_dir.glob("daytimer.damaged-*")).read_bytes() == damaged


@pytest.mark.slow
def test_a_study_waits_while_windows_holds_the_warehouse(daytimer, data_dir, monkeypatch):
    def as_on_windows(self, target, original=Path.replace):
        if "daytimer.duckdb" in (self.name, target.name):
            raise PermissionError(13, "Access is denied")
        return original(self, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        patch.setattr(Path, "rename", as_on_windows)
        first, second = daytimer(*RUN, data_dir), daytimer(*RUN, data_dir)
        store._warn_once.cache_clear()
        query = daytimer("sql", "select max(run_id) n from runs", "--format", "csv", "--data-dir", data_dir)
    for result in (first, second):
        assert (result.status, "Close that program" in result.err) == (1, True)
    assert "Studying" not in second.err
    assert (query.out, "A newer run is waiting" in query.err) == ("n\n1\n", True)
    assert sql("SELECT max(run_id) FROM runs", data_dir).item() == 2


def test_a_file_locked_by_windows_is_not_reported_as_damaged(daytimer, data_dir, monkeypatch):
    def refused(error):
        def raises(*_):
            raise error

        return raises

    in_use = duckdb.IOException(
        'IO Error: Cannot open file "daytimer.duckdb": Der Prozess kann nicht zugreifen'
    )
    monkeypatch.setattr(store, "_attach_read_only", refused(in_use))
    monkeypatch.setattr(shutil, "copyfile", refused(PermissionError(13, "Permission denied")))
    stderr = daytimer(*RUN, data_dir).err
    assert ("DBeaver" in stderr, "move it away" in stderr) == (True, False)
