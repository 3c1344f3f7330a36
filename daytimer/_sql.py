"""Querying the warehouse."""

from pathlib import Path

import duckdb
import polars as pl

from am_study import StoredRun
from am_study.run.user_sql import Parameters, query_frame
from daytimer._arguments import data_folder
from warehouse.store import open_warehouse


def connect(data_dir: Path | str | None = None) -> duckdb.DuckDBPyConnection:
    """Open the latest published run, read-only.

    The connection never blocks a new run. It continues to show the run that it opened.

    Parameters
    ----------
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.

    Returns
    -------
    duckdb.DuckDBPyConnection
        Close it, or use it in a `with` statement.

    Raises
    ------
    WarehouseError
        If there is no warehouse, or it is damaged or from a newer daytimer.
    """
    return open_warehouse(data_folder(data_dir))


def sql(
    query: str | Path, data_dir: Path | str | None = None, *, parameters: Parameters | None = None
) -> pl.DataFrame:
    """Query the warehouse, read-only.

    Parameters
    ----------
    query : str or path
        SQL, a `.sql` file, or the name of a built-in query such as `net_change`.
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    parameters : sequence or mapping, optional
        A value for each `?` in the query, or by name for each `$name`.

    Returns
    -------
    polars.DataFrame
        Geometry is WKB in degrees of longitude and latitude, which `shapely.from_wkb` reads. Read a result's
        `basis` and `caveat` columns before relying on it.

    Raises
    ------
    WarehouseError
        If there is no warehouse, or the query is invalid or tries to change it.
    InputError
        If the `.sql` file cannot be read.

    Examples
    --------
    >>> gains = daytimer.sql("from answers.daytimers where call_sign = ?", parameters=["WMIC"])
    """
    with StoredRun(data_folder(data_dir)) as run:
        return query_frame(run, query, parameters)
