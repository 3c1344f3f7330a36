"""Locates the warehouse and opens it for reading."""

import re
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import duckdb

from warehouse.layout import FORMAT_VERSION
from warehouse.migration import migrate, needs_migration
from warehouse.swap import is_waiting, replace_warehouse

FILE_NAME = "daytimer.duckdb"
OTHER_PROGRAMS = "another program, such as DBeaver, DuckDB's shell or a notebook"
# DuckDB would otherwise fetch extensions over the network.
OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False}

_COPY_PREFIX = "daytimer-copy-"
# A temporary copy that is newer than this may still be being written.
_STALE_COPY_AGE_S = 300
# DuckDB's errors for a file that another program has open for writing. The text that Windows adds is localized.
_IN_USE = re.compile("Could not set lock|Cannot open file|already open")

Connection = duckdb.DuckDBPyConnection
Row = dict[str, Any]


class WarehouseError(Exception):
    """The warehouse is missing, or cannot be read or written. The message explains what to do."""


class DamagedWarehouseError(WarehouseError):
    """Part of the file fails DuckDB's checksums."""


def warehouse_path(data_dir: Path) -> Path:
    return data_dir / FILE_NAME


@cache
def _warn_once(message: str) -> None:
    print(message, file=sys.stderr)


def is_corruption_error(error: BaseException) -> bool:
    """Return whether a DuckDB error means that the file is damaged."""
    return bool(
        re.search("Corrupt database|Could not read (all|enough) bytes|Serialization Error", str(error))
    )


def error_message(error: BaseException) -> str:
    """Return DuckDB's error message, preceded by the remedy if the file is damaged."""
    if is_corruption_error(error):
        return f"the warehouse is damaged; to rebuild it, repeat the `daytimer run` or `refresh` that made it. {error}"
    return str(error)


def hide_progress_bar(connection: Connection) -> None:
    # In Jupyter without ipywidgets DuckDB has no progress bar, and raises an error even when it is turned off.
    with suppress(duckdb.InvalidInputException):
        connection.execute("SET enable_progress_bar = false")


def _attach_read_only(connection: Connection, path: Path | str) -> None:
    connection.execute(f"ATTACH {quoted(path)} AS daytimer (READ_ONLY); USE daytimer")


def _copy_path(folder: Path) -> Path:
    """Return the path of a temporary copy. It repeats the folder's random name, to show that daytimer wrote it."""
    return folder / f"{folder.name}.temporary-copy"


def _remove_earlier_copies() -> None:
    """Delete leftover temporary copies. Windows cannot delete an open file, so they outlive their connections."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_COPY_PREFIX}*"):
        with suppress(OSError):
            if time.time() - _copy_path(folder).stat().st_mtime > _STALE_COPY_AGE_S:
                _copy_path(folder).unlink()
                folder.rmdir()


def _attach_copy(connection: Connection, path: Path) -> None:
    """Attach a temporary copy of the warehouse, migrated to the current format."""
    _remove_earlier_copies()
    with tempfile.TemporaryDirectory(prefix=_COPY_PREFIX, ignore_cleanup_errors=True) as folder:
        copy = shutil.copyfile(path, _copy_path(Path(folder)))
        connection.execute(f"ATTACH {quoted(copy)} AS daytimer; USE daytimer")
        if needs_migration(connection):
            migrate(connection)
        connection.execute("USE memory; DETACH daytimer")
        _attach_read_only(connection, copy)


def _attach(connection: Connection, path: Path) -> None:
    try:
        _attach_read_only(connection, path)
    except duckdb.IOException as error:
        if not _IN_USE.search(str(error)):
            raise
        # Someone has it open for writing, as DuckDB's own shell does by default; a copy is not locked.
        _attach_copy(connection, path)
        return
    # Reading never changes the file, so an earlier release can still open it.
    if needs_migration(connection):
        connection.execute("USE memory; DETACH daytimer")
        _attach_copy(connection, path)


def open_warehouse(data_dir: Path) -> Connection:
    """Open a read-only connection to the latest published run."""
    path = warehouse_path(data_dir)
    if is_waiting(path):
        try:
            replace_warehouse(path)
        except OSError:
            _warn_once(f"warning: A newer run is waiting until {path} is closed in {OTHER_PROGRAMS}.")
    if not path.is_file():
        raise WarehouseError(
            f"no warehouse at {path}; create one with `daytimer run`, or specify its folder with --data-dir"
        )
    # Attach the file, because opening it by name would reuse a replaced file that this process still has open.
    connection = duckdb.connect(config=OFFLINE)
    try:
        hide_progress_bar(connection)
        _attach(connection, path)
        stored_format = latest_run(connection)["format_version"]
    except OSError as error:
        connection.close()
        problem = (
            f"must be read from a copy in {tempfile.gettempdir()}, which could not be made: {error.strerror}"
        )
        if isinstance(error, PermissionError):
            problem = f"cannot be read. If it is open in {OTHER_PROGRAMS}, close it there and try again; it is not damaged"
        raise WarehouseError(f"{path} {problem}") from None
    except duckdb.Error as error:
        connection.close()
        if is_corruption_error(error):
            raise DamagedWarehouseError(f"{path}: {error_message(error)}") from None
        raise WarehouseError(
            f"{path} cannot be opened as a daytimer warehouse; move it away to start a new one: {error}"
        ) from None
    if stored_format > FORMAT_VERSION:
        connection.close()
        raise WarehouseError(
            f"{path} has format {stored_format}, from a newer daytimer; this version reads formats up to {FORMAT_VERSION}"
        )
    return connection


def is_intact(connection: Connection) -> bool:
    """Return whether every table can be read in full. DuckDB checks a block only when it is read."""
    try:
        for table in rows(
            connection, "SELECT table_name FROM duckdb_tables() WHERE database_name = 'daytimer'"
        ):
            name = table["table_name"].replace('"', '""')
            connection.execute(f'SELECT max(hash(t)) FROM "{name}" AS t').fetchall()
    except duckdb.Error:
        return False
    return True


def quoted(text: object) -> str:
    """Return an SQL string literal, for statements that do not accept parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def rows(connection: Connection, query: str, *parameters: Any) -> list[Row]:
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, values, strict=True)) for values in cursor.fetchall()]


def latest_run(connection: Connection) -> Row:
    return rows(connection, "SELECT * FROM runs ORDER BY run_id DESC LIMIT 1")[0]
