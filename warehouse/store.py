"""Where the warehouse and its SQL live, and how it is opened for reading."""

import shutil
import tempfile
from pathlib import Path
from typing import Any

import duckdb

FILE_NAME = "daytimer.duckdb"
FORMAT_VERSION = 1
# DuckDB would otherwise fetch extensions over the network.
OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False}

# A wheel carries sql/ inside this package; a checkout has it beside.
_HERE = Path(__file__).parent
SQL_FOLDER = _HERE / "sql" if (_HERE / "sql").is_dir() else _HERE.parent / "sql"

# For ORDER BY: `current` first, then the notice's order, then the user's own.
SCENARIO_ORDER = "list_position(['current', 'fnprm_2015', 'alt_1', 'alt_2'], scenario), scenario"

Connection = duckdb.DuckDBPyConnection
Row = dict[str, Any]


class WarehouseError(Exception):
    """The warehouse is missing or cannot answer. The message says what to do."""


def warehouse_path(data_dir: Path) -> Path:
    return data_dir / FILE_NAME


def _attach(connection: Connection, path: Path) -> None:
    attach = "ATTACH {} AS daytimer (READ_ONLY); USE daytimer"
    try:
        connection.execute(attach.format(quoted(path)))
    except duckdb.IOException as error:
        if "lock" not in str(error):
            raise
        # Someone has it open for writing, as DuckDB's own shell does by default; a copy is not locked.
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            connection.execute(attach.format(quoted(shutil.copy(path, folder))))


def open_warehouse(data_dir: Path) -> Connection:
    """A read-only connection to the latest published run."""
    path = warehouse_path(data_dir)
    if not path.is_file():
        raise WarehouseError(f"no warehouse at {path}; make one with `daytimer run`, or give --data-dir")
    # Attached, not opened by name: DuckDB would hand back a replaced file that this process still has open.
    connection = duckdb.connect(config=OFFLINE)
    try:
        _attach(connection, path)
        connection.execute("SET enable_progress_bar = false")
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
