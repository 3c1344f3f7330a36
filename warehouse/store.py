"""Where the warehouse lives, and how it is opened for reading."""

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
from warehouse.swap import is_waiting, put_in_place

FILE_NAME = "daytimer.duckdb"
OTHER_PROGRAMS = "another program, such as DBeaver, DuckDB's shell or a notebook"
# DuckDB would otherwise fetch extensions over the network.
OFFLINE: dict[str, Any] = {"autoinstall_known_extensions": False}

_COPY_PREFIX, _LONGEST_COPYING_S = "daytimer-copy-", 300
# What DuckDB says of a file that another program has open for writing. Windows' own words are in the user's language.
_IN_USE = re.compile("Could not set lock|Cannot open file|already open")

Connection = duckdb.DuckDBPyConnection
Row = dict[str, Any]


class WarehouseError(Exception):
    """The warehouse is missing or cannot answer. The message says what to do."""


class DamagedWarehouseError(WarehouseError):
    """Part of the file fails DuckDB's checksums."""


def warehouse_path(data_dir: Path) -> Path:
    return data_dir / FILE_NAME


@cache
def _say_once(message: str) -> None:
    print(message, file=sys.stderr)


def is_damage(error: BaseException) -> bool:
    return bool(
        re.search("Corrupt database|Could not read (all|enough) bytes|Serialization Error", str(error))
    )


def complaint_of(error: BaseException) -> str:
    """DuckDB's words, with the remedy if they mean that the file is damaged."""
    damaged = (
        "the warehouse is damaged; repeat the `daytimer run` or `refresh` that made it, which rebuilds it. "
    )
    return f"{damaged}{error}" if is_damage(error) else str(error)


def hide_progress_bar(connection: Connection) -> None:
    # In Jupyter without ipywidgets DuckDB can draw none, and refuses even to switch it off.
    with suppress(duckdb.InvalidInputException):
        connection.execute("SET enable_progress_bar = false")


def _attach_read_only(connection: Connection, path: Path | str) -> None:
    connection.execute(f"ATTACH {quoted(path)} AS daytimer (READ_ONLY); USE daytimer")


def _copy_in(folder: Path) -> Path:
    """The name repeats the folder's random name, which shows that daytimer wrote the file."""
    return folder / f"{folder.name}.temporary-copy"


def _remove_earlier_copies() -> None:
    """Windows cannot delete an open file, so a copy outlives its connection there."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_COPY_PREFIX}*"):
        with suppress(OSError):
            if time.time() - _copy_in(folder).stat().st_mtime > _LONGEST_COPYING_S:
                _copy_in(folder).unlink()
                folder.rmdir()


def _attach_copy(connection: Connection, path: Path) -> None:
    """Attach a copy that has today's layout, and is gone when the connection closes."""
    _remove_earlier_copies()
    with tempfile.TemporaryDirectory(prefix=_COPY_PREFIX, ignore_cleanup_errors=True) as folder:
        copy = shutil.copyfile(path, _copy_in(Path(folder)))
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
    # Reading never changes the file, so an earlier release can still open its own.
    if needs_migration(connection):
        connection.execute("USE memory; DETACH daytimer")
        _attach_copy(connection, path)


def open_warehouse(data_dir: Path) -> Connection:
    """A read-only connection to the latest published run."""
    path = warehouse_path(data_dir)
    if is_waiting(path):
        try:
            put_in_place(path)
        except OSError:
            _say_once(f"warning: A newer run is waiting until {path} is closed in {OTHER_PROGRAMS}.")
    if not path.is_file():
        raise WarehouseError(f"no warehouse at {path}; make one with `daytimer run`, or give --data-dir")
    # Attached, not opened by name: DuckDB would hand back a replaced file that this process still has open.
    connection = duckdb.connect(config=OFFLINE)
    try:
        hide_progress_bar(connection)
        _attach(connection, path)
        found = latest_run(connection)["format_version"]
    except OSError as error:
        connection.close()
        problem = (
            f"is read through a copy in {tempfile.gettempdir()}, which could not be made: {error.strerror}"
        )
        if isinstance(error, PermissionError):
            problem = f"cannot be read. If it is open in {OTHER_PROGRAMS}, close it there and try again; it is not damaged"
        raise WarehouseError(f"{path} {problem}") from None
    except duckdb.Error as error:
        connection.close()
        if is_damage(error):
            raise DamagedWarehouseError(f"{path}: {complaint_of(error)}") from None
        raise WarehouseError(
            f"{path} cannot be opened as a daytimer warehouse; move it away to start afresh: {error}"
        ) from None
    if found > FORMAT_VERSION:
        connection.close()
        raise WarehouseError(
            f"{path} has format {found}, from a newer daytimer; this one reads {FORMAT_VERSION}"
        )
    return connection


def is_intact(connection: Connection) -> bool:
    """Whether every table can be read through. DuckDB checks a block only when it is read."""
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
    """An SQL string literal, for the statements that take no parameters."""
    return "'" + str(text).replace("'", "''") + "'"


def rows(connection: Connection, query: str, *parameters: Any) -> list[Row]:
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, values, strict=True)) for values in cursor.fetchall()]


def latest_run(connection: Connection) -> Row:
    return rows(connection, "SELECT * FROM runs ORDER BY run_id DESC LIMIT 1")[0]
