"""Going back to the previous warehouse, and the snapshots that must outlive pruning."""

import shutil

import pytest
from polars.testing import assert_frame_equal

import daytimer
from am_study.pipeline.build import build_run
from am_study.pipeline.refresh import refresh_run
from am_study.pipeline.request import RunRequest
from ingest.download.snapshots import SnapshotStore
from tests.am_study.helpers import query, with_power
from tests.constructed import am_query_text
from warehouse.publish import writer_lock

POWER = "SELECT day_w FROM stations WHERE facility_id = 4678"


@pytest.fixture
def refresh(fcc, tmp_path, licenses):
    def with_wesc_at(power_w, call_sign="WESC"):
        fcc.files["/amq"] = am_query_text(with_power(licenses, power_w)).replace("WESC", call_sign).encode()
        return refresh_run(RunRequest(tmp_path, scenarios=("alt_1",)))

    fcc.write_settings(tmp_path, "[refresh]\nkeep_snapshots = 1\n", am_query="/amq")
    return with_wesc_at


def damage(path):
    content = bytearray(path.read_bytes())
    content[20_000:] = bytes(len(content) - 20_000)
    path.write_bytes(content)


@pytest.mark.slow
def test_restoring_continues_the_history_and_can_be_undone(refresh, tmp_path):
    refresh(1000)
    with pytest.raises(daytimer.WarehouseError, match="nothing to restore"):
        daytimer.restore(tmp_path)
    refresh(2000)
    good = query(tmp_path, "FROM night_limits")
    refresh(10, "WZZQ")
    assert len(SnapshotStore(tmp_path).all()) == 2
    with writer_lock(tmp_path), pytest.raises(daytimer.WarehouseError, match="in progress"):
        daytimer.restore(tmp_path)

    daytimer.restore(tmp_path)
    assert_frame_equal(query(tmp_path, "FROM night_limits"), good, check_exact=True)
    runs = query(tmp_path, "SELECT run_id, restored_run_id FROM runs ORDER BY 1").rows()
    assert runs == [(1, None), (2, None), (3, None), (4, 2)]
    history = "SELECT run_id, new_value FROM change_history WHERE item = 'power_w' ORDER BY 1"
    assert query(tmp_path, history).rows() == [(2, "2000.0"), (3, "10.0"), (4, "2000.0")]
    assert set(query(tmp_path, "FROM validation_results")["run_id"]) == {1, 2, 3, 4}
    assert query(tmp_path, "FROM former_call_signs WHERE former_call_sign = 'WZZQ'").is_empty()
    # A repeated run must not go back to the snapshot that was just undone.
    assert not build_run(RunRequest(tmp_path)).published

    daytimer.restore(tmp_path)
    assert (query(tmp_path, POWER).item(), daytimer.status(tmp_path).run.run_id) == (10, 5)
    assert not build_run(RunRequest(tmp_path)).published


def test_a_damaged_file_never_displaces_a_good_one(daytimer, sample_dir, tmp_path):
    current, previous = tmp_path / "daytimer.duckdb", tmp_path / "daytimer-previous.duckdb"
    good = (sample_dir / "daytimer.duckdb").read_bytes()
    for path in (current, previous):
        path.write_bytes(good)
    damage(previous)
    ended = daytimer("restore", "--data-dir", tmp_path)
    assert (ended.status, "damaged" in ended.err, current.read_bytes() == good) == (1, True, True)

    shutil.move(previous, current)
    previous.write_bytes(good)
    ended = daytimer("restore", "--data-dir", tmp_path)
    assert (ended.status, "Run 1 is published again" in ended.out) == (0, True)
    assert (query(tmp_path, POWER).item(), previous.read_bytes() == good) == (5000, True)


@pytest.mark.slow
@pytest.mark.parametrize(("setting", "kept"), [("", 1), ("keep_snapshots = false", 0)])
def test_a_watched_exhibit_keeps_its_snapshot_by_default(
    fcc, licenses, prefect_url, tmp_path, undrawn, setting, kept
):
    fcc.write_settings(tmp_path, f'[exhibits]\nwatch = ["WFAN"]\n{setting}\n', am_query="/amq")
    fcc.files["/amq"] = am_query_text(licenses).encode()
    assert not daytimer.refresh(tmp_path, scenarios="alt_1").is_stale
    assert daytimer.status(tmp_path).snapshots_kept == kept
