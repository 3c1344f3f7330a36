"""Builds a new warehouse next to the old one and swaps it in, so that no query ever sees a partial run."""

import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import duckdb
import filelock
import polars as pl

from data_contracts.catalog import SCENARIOS, STUDY_TABLES, TABLES
from data_contracts.frames import Frames
from data_contracts.results import NIGHT_DESIGNS
from data_contracts.schema import Table
from warehouse.history import CARRIED_OVER, carry_over, previous_tables, record_run
from warehouse.layout import create_schema
from warehouse.migration import migrate, needs_migration
from warehouse.store import (
    OFFLINE,
    OTHER_PROGRAMS,
    Connection,
    WarehouseError,
    error_message,
    hide_progress_bar,
    is_intact,
    quoted,
    warehouse_path,
)
from warehouse.swap import is_waiting, keep_as_previous, previous_path, replace_warehouse, waiting_path

_DRAFT_NAME = "daytimer.building"
_INSERT_THREADS = 3
# This is two of DuckDB's row groups.
_BATCH_ROWS = 245_760


@contextmanager
def writer_lock(data_dir: Path) -> Iterator[None]:
    """Lock the data folder against other runs. The operating system releases the lock if the process dies."""
    try:
        data_dir.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(data_dir / "daytimer.lock").acquire(timeout=0)
    except filelock.Timeout:
        raise WarehouseError(
            f"another daytimer run is in progress in {data_dir}; try again when it ends"
        ) from None
    except OSError as error:
        raise WarehouseError(f"cannot write to the data folder {data_dir}: {error.strerror}") from None
    with lock:
        if is_waiting(warehouse_path(data_dir)):
            _swap_in(warehouse_path(data_dir))
        yield


def _insert(connection: Connection, table: Table, frames: Frames) -> None:
    if table.name not in frames:
        return
    frame = frames[table.name]
    columns = ", ".join(
        f'ST_GeomFromWKB("{c.name}")' if c.field.sql_type == "GEOMETRY" else f'"{c.name}"'
        for c in table.columns
    )
    # Sorting by index and inserting in batches avoids holding a second copy of a large table in memory.
    order = frame.select(pl.arg_sort_by(table.key, nulls_last=True) if table.key else pl.int_range(pl.len()))
    for rows in order.iter_slices(_BATCH_ROWS):
        connection.register(
            "incoming", frame[rows.to_series()].to_arrow(compat_level=pl.CompatLevel.newest())
        )
        connection.execute(f"INSERT INTO {table.name} SELECT {columns} FROM incoming")
        connection.unregister("incoming")


def _insert_in_parallel(connection: Connection, frames: Frames) -> None:
    """Fill several tables at once, since DuckDB uses one core per table. Separate commits are safe in a draft."""

    def insert(table: Table) -> None:
        with connection.cursor() as cursor:
            hide_progress_bar(cursor)
            _insert(cursor.execute("USE daytimer"), table, frames)

    tables = sorted((t for t in TABLES if t.name in frames), key=lambda t: -frames[t.name].estimated_size())
    connection.commit().execute("SET checkpoint_threshold = '100GB'")
    with ThreadPoolExecutor(_INSERT_THREADS) as pool:
        list(pool.map(insert, tables))
    connection.begin()


def _remove(path: Path) -> None:
    for leftover in (path, Path(f"{path}.wal")):
        leftover.unlink(missing_ok=True)


def _swap_in(path: Path) -> None:
    try:
        replace_warehouse(path)
    except PermissionError:
        raise WarehouseError(
            f"{path} is open in {OTHER_PROGRAMS}, so it cannot be replaced. The finished study is saved as "
            f"{waiting_path(path).name}. Close that program, and the next daytimer command will replace the warehouse"
        ) from None


@contextmanager
def _draft(data_dir: Path, copy_of: Path | None, keeps_old: bool = True) -> Iterator[Connection]:
    """Open a new file, or a copy of one, that replaces the warehouse if the block succeeds.

    With `keeps_old`, the replaced warehouse becomes the previous one.
    """
    draft = data_dir / _DRAFT_NAME
    path = warehouse_path(data_dir)
    _remove(draft)
    try:
        if copy_of:
            shutil.copyfile(copy_of, draft)
        with duckdb.connect(config=OFFLINE) as connection:
            hide_progress_bar(connection)
            # DuckDB 1.5 cannot open 2.0's default storage.
            connection.execute(f"ATTACH {quoted(draft)} AS daytimer (STORAGE_VERSION 'v1.5.0'); USE daytimer")
            if not copy_of:
                connection.begin()
                create_schema(connection)
                connection.commit()
            connection.begin()
            yield connection
            connection.commit()
            connection.execute("CHECKPOINT daytimer")
        with draft.open("r+b") as file:
            os.fsync(file.fileno())
        if keeps_old:
            keep_as_previous(path)
        draft.replace(waiting_path(path))
        _swap_in(path)
    except (duckdb.Error, OSError) as error:
        raise WarehouseError(
            f"{path} was not replaced, and the previous run is unchanged: {error_message(error)}"
        ) from error
    finally:
        _remove(draft)


def publish(data_dir: Path, frames: Frames, previous: Frames | None = None) -> Path:
    """Replace the warehouse atomically with these tables. The caller must hold `writer_lock`."""
    # Without `previous`, the warehouse is missing or damaged, and must not displace a good previous one.
    with _draft(data_dir, None, keeps_old=bool(previous)) as connection:
        _insert_in_parallel(connection, frames)
        carry_over(connection, previous or {})
    return warehouse_path(data_dir)


def _delete_scenarios(connection: Connection, table: Table, names: Sequence[str]) -> None:
    connection.execute(f"DELETE FROM {table.name} WHERE list_contains(?::VARCHAR[], scenario)", [list(names)])


def add_scenarios(data_dir: Path, frames: Frames, replaced: Sequence[str]) -> None:
    """Add rows to the published run, deleting those of the `replaced` scenarios. The caller must hold `writer_lock`."""
    with _draft(data_dir, warehouse_path(data_dir)) as connection:
        if SCENARIOS.name in frames:
            # A replaced scenario may have rows in tables where its replacement has none.
            for table in (table for table in STUDY_TABLES if "scenario" in table.column_names):
                _delete_scenarios(connection, table, replaced)
        for table in (table for table in (*STUDY_TABLES, SCENARIOS) if table.name in frames):
            _delete_scenarios(connection, table, replaced)
            _insert(connection, table, frames)
            # Without a checkpoint, DuckDB would hold all of a large sweep in memory.
            connection.commit().execute("CHECKPOINT daytimer").begin()


def add_to_run(
    data_dir: Path, frames: Frames, studied: Sequence[str], changed: Sequence[str], own_options: Sequence[str]
) -> None:
    """Publish a new run that adds the `studied` scenarios to the last one. The caller must hold `writer_lock`.

    The designs for the `changed` scenarios are deleted, and so are any earlier rows of the studied scenarios'
    `own_options`. In a table that is not keyed by scenario, a new row replaces the row with the same key.
    """
    with _draft(data_dir, warehouse_path(data_dir)) as connection:
        _delete_scenarios(connection, NIGHT_DESIGNS, changed)
        for table in STUDY_TABLES:
            if "scenario" in table.key and table is not NIGHT_DESIGNS:
                _delete_scenarios(connection, table, studied)
            elif "option" in table.key:
                query = f"DELETE FROM {table.name} WHERE list_contains(?::VARCHAR[], option)"
                connection.execute(query, [list(own_options)])
        for table in (table for table in TABLES if table.name in frames):
            if table is SCENARIOS or "scenario" not in table.key:
                connection.register("incoming", frames[table.name].select(table.key).to_arrow())
                keys_match = " AND ".join(
                    f'incoming."{k}" IS NOT DISTINCT FROM {table.name}."{k}"' for k in table.key
                )
                connection.execute(f"DELETE FROM {table.name} USING incoming WHERE {keys_match}")
            _insert(connection, table, frames)
        record_run(connection)


_AS_A_NEW_RUN = """
    CREATE TEMP TABLE restored AS FROM runs ORDER BY run_id DESC LIMIT 1;
    CREATE TEMP TABLE restored_checks AS FROM validation_results SEMI JOIN restored USING (run_id);
    {clear_history};
    INSERT INTO runs BY NAME SELECT * REPLACE (
        {run_id} AS run_id, make_timestamp(epoch_us(now())) AS run_at, coalesce(restored_run_id, run_id) AS restored_run_id
    ) FROM restored;
    INSERT INTO validation_results BY NAME SELECT * REPLACE ({run_id} AS run_id) FROM restored_checks"""


def republish_previous(data_dir: Path, warn: Callable[[str], object]) -> None:
    """Publish the previous warehouse's results as a new run, which continues the history.

    The replaced warehouse becomes the previous one. The caller must hold `writer_lock`.
    """
    source = previous_path(warehouse_path(data_dir))
    if not source.is_file():
        raise WarehouseError(f"there is nothing to restore: {data_dir} has no {source.name}")
    replaced = previous_tables(data_dir, warn)
    with _draft(data_dir, source, keeps_old=bool(replaced)) as connection:
        if not is_intact(connection):
            raise WarehouseError(f"{source} is damaged, so it cannot be restored")
        if needs_migration(connection):
            migrate(connection)
        if replaced:
            clear_history = ";".join(f"DELETE FROM {name}" for name in CARRIED_OVER)
            run_id = replaced["runs"].sort("run_id")["run_id"][-1] + 1
            connection.execute(_AS_A_NEW_RUN.format(clear_history=clear_history, run_id=run_id))
            carry_over(connection, replaced)
