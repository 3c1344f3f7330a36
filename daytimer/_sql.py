"""A query's result as a frame."""

from contextlib import suppress
from pathlib import Path

import polars as pl

from daytimer._query import Parameters, connect, converted, result_of


def sql(
    query: str | Path, data_dir: Path | str | None = None, *, parameters: Parameters | None = None
) -> pl.DataFrame:
    """Query the warehouse, read-only.

    Parameters
    ----------
    query : str or path
        SQL, a `.sql` file, or the name of a built-in query such as `net_change`.
    data_dir : path, optional
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.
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
        If there is no warehouse, or the query is wrong or tries to change it.
    InputError
        If the `.sql` file cannot be read.

    Examples
    --------
    >>> gains = daytimer.sql("from night_gains where call_sign = ?", parameters=["WMIC"])
    """
    with connect(data_dir) as connection, result_of(connection, query, parameters) as result:
        if result is None:
            return pl.DataFrame()
        kinds = [str(kind) for kind in result.types]
        frame = converted(result, {"GEOMETRY": "ST_AsWKB({})", "INTERVAL": "epoch_us({})"}).pl()
    for name, kind in zip(frame.columns, kinds, strict=True):
        if kind == "INTERVAL":
            frame = frame.cast({name: pl.Duration("us")})
        elif kind == "HUGEINT":
            # DuckDB sums whole numbers in 128 bits, which would reach the user as decimals.
            with suppress(pl.exceptions.InvalidOperationError):
                frame = frame.cast({name: pl.Int64})
    return frame
