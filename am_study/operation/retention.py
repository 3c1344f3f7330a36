"""Keeps what is needed to go back: the snapshots behind exhibits and recent runs, and the previous warehouse."""

from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

import duckdb

from am_study.console import warn
from am_study.run.stored import StoredRun
from ingest.download.snapshots import SnapshotStore
from ingest.files import InputError
from warehouse.publish import republish_previous, writer_lock
from warehouse.store import WarehouseError, warehouse_path


def keep_snapshot_for(run: StoredRun, exhibit: Path) -> None:
    """Protect the run's snapshot from pruning, because the exhibit promises that it can be reproduced from it."""
    if not run.info.snapshot_id:
        return
    store = SnapshotStore(run.data_dir)
    try:
        store.keep(store.find(run.info.snapshot_id), f"{datetime.now(UTC):%Y-%m-%d} {exhibit.absolute()}")
    except InputError:
        warn(f"warning: this exhibit cites snapshot {run.info.snapshot_id}, which is not in {store.folder}.")
    except OSError as error:
        warn(
            f"warning: a later refresh may delete the snapshot that this exhibit cites, because {error.filename} "
            f"cannot be written: {error.strerror}. Ask whoever runs the refresh to create that file."
        )


def _recent_snapshot_ids(data_dir: Path) -> list[str]:
    """Return the snapshots of the latest run and of the one before it. A run that read none has an empty string."""
    with suppress(WarehouseError, duckdb.Error), StoredRun(data_dir) as run:
        return [row["snapshot_id"] or "" for row in run.rows("FROM runs ORDER BY run_id DESC LIMIT 2")]
    return []


def prune_snapshots(data_dir: Path, keep: int) -> None:
    SnapshotStore(data_dir).prune(keep, _recent_snapshot_ids(data_dir))


def restore(data_dir: Path) -> Path:
    """Publish the previous warehouse's results again, and make its snapshot the one that a repeated run reads."""
    if not data_dir.is_dir():
        raise WarehouseError(f"there is nothing to restore: {data_dir} is not a folder")
    with writer_lock(data_dir):
        republish_previous(data_dir, warn)
        restored = _recent_snapshot_ids(data_dir)[0]
        store = SnapshotStore(data_dir)
        for snapshot in store.all():
            if snapshot.id == restored:
                store.mark_published(snapshot)
            elif restored and snapshot.id > restored:
                store.unmark_published(snapshot)
    return warehouse_path(data_dir)
