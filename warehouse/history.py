"""What carries over from one warehouse to the next: the run log, each run's headline, and what moved."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import duckdb

from data_contracts.frames import Frames
from data_contracts.inputs import INPUT_TABLES
from warehouse.layout import SQL_FOLDER
from warehouse.store import (
    Connection,
    DamagedWarehouseError,
    is_damage,
    is_intact,
    latest_run,
    open_warehouse,
    warehouse_path,
)

CARRIED_OVER = ("runs", "run_headlines", "change_history")
# The previous run's side of `changes`.
COMPARED = ("stations", "operations", "night_power")
# A new run keeps the designs that are still valid. It also reads the others, so damage to one must be noticed.
REPLACED = ("night_designs", "scenarios", "cases", "sources")


def previous_tables(data_dir: Path, warn: Callable[[str], object] = print) -> Frames:
    """What the next run needs of the warehouse that it will replace; nothing if there is none, or that is damaged."""
    if not (path := warehouse_path(data_dir)).exists():
        return {}
    with suppress(DamagedWarehouseError), open_warehouse(data_dir) as connection:
        try:
            return {name: connection.table(name).pl() for name in CARRIED_OVER + COMPARED + REPLACED}
        except (duckdb.Error, OSError) as error:  # Arrow reports DuckDB's as OSError
            if not is_damage(error):
                raise
    aside = shutil.copyfile(path, path.with_suffix(f".damaged-{path.stat().st_mtime:.0f}"))
    warn(
        f"warning: {path} is damaged, and its history cannot be read. It starts afresh; a copy is kept as {aside.name}."
    )
    return {}


def run_with(fingerprint: str, data_dir: Path) -> int | None:
    """The published run's id, if it had the same files and the same settings, and is still intact."""
    if not warehouse_path(data_dir).exists():
        return None
    with suppress(DamagedWarehouseError), open_warehouse(data_dir) as connection:
        run = latest_run(connection)
        if run["fingerprint"] == fingerprint and is_intact(connection):
            return int(run["run_id"])
    return None


def record_headline(connection: Connection) -> None:
    connection.execute(
        "INSERT INTO run_headlines BY NAME SELECT (SELECT max(run_id) FROM runs) AS run_id, * FROM night_headline"
    )


def carry_over(connection: Connection, previous: Frames) -> None:
    """Add the history to a warehouse that holds one new run."""
    for name, frame in previous.items():
        connection.register(f"previous_{name}", frame.to_arrow())
    record_headline(connection)
    if previous:
        connection.execute(
            "INSERT INTO change_history BY NAME " + (SQL_FOLDER / "find_changes.sql").read_text("utf-8")
        )
        for name in CARRIED_OVER:
            connection.execute(f"INSERT INTO {name} BY NAME FROM previous_{name}")


def stored_inputs(connection: Connection) -> Frames:
    """The published run's input tables, from which it can be studied again."""
    queries = {
        table.name: ", ".join(
            f"ST_AsWKB({c.name}) AS {c.name}" if c.field.sql_type == "GEOMETRY" else f'"{c.name}"'
            for c in table.columns
        )
        for table in INPUT_TABLES
    }
    return {name: connection.sql(f"SELECT {columns} FROM {name}").pl() for name, columns in queries.items()}
