"""Where the warehouse lives, and how it is opened for reading."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

import duckdb

from warehouse.layout import lacks_columns, lay_out

FILE_NAME = "daytimer.duckdb"
FORMAT_VERSION = 2
# DuckDB would otherwise fetch extensions over the network.
OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False}

# For ORDER BY: `current` first, then the notice's order, then the user's own.
SCENARIO_ORDER = "list_position(['current', 'fnprm_2015', 'alt_1', 'alt_2'], scenario), scenario"

Connection = duckdb.DuckDBPyConnection
Row = dict[str, Any]


class WarehouseError(Exception):
    """The warehouse is missing or cannot answer. The message says what to do."""


def warehouse_path(data_dir: Path) -> Path:
    return data_dir / FILE_NAME


def _attach_read_only(connection: Connection, path: Path | str) -> None:
    connection.execute(f"ATTACH {quoted(path)} AS daytimer (READ_ONLY); USE daytimer")


def _attach_copy(connection: Connection, path: Path) -> None:
    """Attach a copy that has today's layout, and is gone when the connection closes."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copy = shutil.copyfile(path, Path(folder, FILE_NAME))
        connection.execute(f"ATTACH {quoted(copy)} AS daytimer; USE daytimer")
        if _is_earlier(connection):
            lay_out(connection)
        connection.execute("USE memory; DETACH daytimer")
        _attach_read_only(connection, copy)


def _is_earlier(connection: Connection) -> bool:
    found = latest_run(connection)["format_version"]
    return found < FORMAT_VERSION or (found == FORMAT_VERSION and lacks_columns(connection))


def _attach(connection: Connection, path: Path) -> None:
    try:
        _attach_read_only(connection, path)
    except duckdb.IOException as error:
        if "lock" not in str(error):
            raise
        # Someone has it open for writing, as DuckDB's own shell does by default; a copy is not locked.
        _attach_copy(connection, path)
        return
    # Reading never changes the file, so an earlier release can still open its own.
    if _is_earlier(connection):
        connection.execute("USE memory; DETACH daytimer")
        _attach_copy(connection, path)


def open_warehouse(data_dir: Path) -> Connection:
    """A read-only connection to the latest published run."""
    path = warehouse_path(data_dir)
    if not path.is_file():
        raise WarehouseError(f"no warehouse at {path}; make one with `daytimer run`, or give --data-dir")
    # Attached, not opened by name: DuckDB would hand back a replaced file that this process still has open.
    connection = duckdb.connect(config=OFFLINE)
    try:
        connection.execute("SET enable_progress_bar = false")
        _attach(connection, path)
        found = latest_run(connection)["format_version"]
    except duckdb.Error as error:
        connection.close()
        raise WarehouseError(
            f"{path} cannot be opened as a daytimer warehouse; move it away to start afresh: {error}"
        ) from None
    if found > FORMAT_VERSION:
        connection.close()
        raise WarehouseError(
            f"{path} has format {found}, from a newer daytimer; this one reads {FORMAT_VERSION}"
        )
    return connection


def quoted(text: object) -> str:
    """An SQL string literal, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def rows(connection: Connection, query: str, *parameters: Any) -> list[Row]:
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, values, strict=True)) for values in cursor.fetchall()]


def latest_run(connection: Connection) -> Row:
    return rows(connection, "SELECT * FROM runs ORDER BY run_id DESC LIMIT 1")[0]
