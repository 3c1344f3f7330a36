"""A warehouse that is damaged, or that another program holds."""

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
def test_damage_is_named_and_the_same_run_mends_it(daytimer, data_dir):
    damage(data_dir, "night_limits")
    for words in (
        ["sql", "from night_limits"],
        ["station", "WMIC", "--full"],
        ["export", "--out", data_dir / "out"],
    ):
        ended = daytimer(*words, "--data-dir", data_dir)
        assert (ended.status, "the warehouse is damaged" in ended.err) == (1, True), ended.err
    assert daytimer("run", "--data-dir", data_dir).status == 0
    assert sql("SELECT run_id FROM runs ORDER BY 1", data_dir)["run_id"].to_list() == [1, 2]
    assert sql("FROM night_limits", data_dir).height


@pytest.mark.slow
def test_a_damaged_history_is_kept_aside(daytimer, data_dir):
    damage(data_dir, "runs")
    damaged = (data_dir / "daytimer.duckdb").read_bytes()
    ended = daytimer(*RUN, data_dir, "--replace")
    assert (ended.status, "starts afresh" in ended.err) == (0, True), ended.err
    assert next(data_dir.glob("daytimer.damaged-*")).read_bytes() == damaged


@pytest.mark.slow
def test_a_study_waits_while_windows_holds_the_warehouse(daytimer, data_dir, monkeypatch):
    def as_on_windows(self, target, usual=Path.replace):
        if "daytimer.duckdb" in (self.name, target.name):
            raise PermissionError(13, "Access is denied")
        return usual(self, target)

    with monkeypatch.context() as held:
        held.setattr(Path, "replace", as_on_windows)
        held.setattr(Path, "rename", as_on_windows)
        first, second = daytimer(*RUN, data_dir), daytimer(*RUN, data_dir)
        store._say_once.cache_clear()
        reading = daytimer("sql", "select max(run_id) n from runs", "--format", "csv", "--data-dir", data_dir)
    for ended in (first, second):
        assert (ended.status, "Close that program" in ended.err) == (1, True)
    assert "Studying" not in second.err
    assert (reading.out, "A newer run is waiting" in reading.err) == ("n\n1\n", True)
    assert sql("SELECT max(run_id) FROM runs", data_dir).item() == 2


def test_one_that_windows_will_not_let_be_read_is_not_called_broken(daytimer, data_dir, monkeypatch):
    def refused(error):
        def raises(*_):
            raise error

        return raises

    in_use = duckdb.IOException(
        'IO Error: Cannot open file "daytimer.duckdb": Der Prozess kann nicht zugreifen'
    )
    monkeypatch.setattr(store, "_attach_read_only", refused(in_use))
    monkeypatch.setattr(shutil, "copyfile", refused(PermissionError(13, "Permission denied")))
    said = daytimer(*RUN, data_dir).err
    assert ("DBeaver" in said, "move it away" in said) == (True, False)
