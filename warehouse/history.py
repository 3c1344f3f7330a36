"""Carries history from one warehouse to the next: the run log, each run's headline, and the changes between runs."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import duckdb

from data_contracts.catalog import RUNS_WITH_EVERY_CHECK
from data_contracts.frames import Frames
from data_contracts.inputs import INPUT_TABLES
from warehouse.layout import SQL_FOLDER
from warehouse.store import (
    Connection,
    DamagedWarehouseError,
    is_corruption_error,
    is_intact,
    latest_run,
    open_warehouse,
    warehouse_path,
)

CARRIED_OVER = ("runs", "run_headlines", "change_history", "failed_runs", "validation_results")
_NEWEST_RUN = "(SELECT max(run_id) FROM runs)"
# These are compared with the new run's tables to fill `change_history`.
COMPARED = ("stations", "operations", "night_power")
# A new run replaces these, but reads them first to keep valid designs, so damage to them must be detected too.
REPLACED = ("night_designs", "scenarios", "cases", "sources")


def previous_tables(data_dir: Path, warn: Callable[[str], object] = print) -> Frames:
    """Return the tables that a new run needs from the warehouse, or no tables if it is missing or damaged."""
    path = warehouse_path(data_dir)
    if not path.exists():
        return {}
    with suppress(DamagedWarehouseError), open_warehouse(data_dir) as connection:
        try:
            return {name: connection.table(name).pl() for name in CARRIED_OVER + COMPARED + REPLACED}
        except (duckdb.Error, OSError) as error:  # Arrow reports DuckDB's errors as OSError
            if not is_corruption_error(error):
                raise
    backup = shutil.copyfile(path, path.with_suffix(f".damaged-{path.stat().st_mtime:.0f}"))
    warn(
        f"warning: {path} is damaged, and its history cannot be read. This run starts a new history. A copy of "
        f"the damaged file is kept as {backup.name}."
    )
    return {}


def find_matching_run(fingerprint: str, data_dir: Path) -> int | None:
    """Return the published run's ID if it has this fingerprint and is undamaged, and otherwise None."""
    if not warehouse_path(data_dir).exists():
        return None
    with suppress(DamagedWarehouseError), open_warehouse(data_dir) as connection:
        run = latest_run(connection)
        if run["fingerprint"] == fingerprint and is_intact(connection):
            return int(run["run_id"])
    return None


def record_run(connection: Connection) -> None:
    """Complete the history of the newest run in `runs`."""
    connection.execute(
        f"""UPDATE runs SET is_whole_band = is_whole_band() WHERE run_id = {_NEWEST_RUN};
        INSERT INTO run_headlines BY NAME SELECT {_NEWEST_RUN} AS run_id, * FROM night_headline;
        DELETE FROM validation_results WHERE rows_failed = 0 AND run_id <= {_NEWEST_RUN} - {RUNS_WITH_EVERY_CHECK}"""
    )


def carry_over(connection: Connection, previous: Frames) -> None:
    """Add the history to a warehouse that holds one new run."""
    for name, frame in previous.items():
        connection.register(f"previous_{name}", frame.to_arrow())
    if previous:
        connection.execute(
            "INSERT INTO change_history BY NAME " + (SQL_FOLDER / "find_changes.sql").read_text("utf-8")
        )
        for name in CARRIED_OVER:
            key = "started_at" if name == "failed_runs" else "run_id"
            # The run log has given the new warehouse its failed runs already, unless someone deleted the log.
            connection.execute(
                f"INSERT INTO {name} BY NAME FROM previous_{name} AS old ANTI JOIN {name} USING ({key})"
            )
    record_run(connection)


def stored_inputs(connection: Connection) -> Frames:
    """Return the published run's input tables, from which it can be recalculated."""
    queries = {
        table.name: ", ".join(
            f"ST_AsWKB({c.name}) AS {c.name}" if c.field.sql_type == "GEOMETRY" else f'"{c.name}"'
            for c in table.columns
        )
        for table in INPUT_TABLES
    }
    return {name: connection.sql(f"SELECT {columns} FROM {name}").pl() for name, columns in queries.items()}
