"""Builds Polars frames that match the table declarations."""

from collections.abc import Iterable, Mapping
from typing import Any

import polars as pl

from data_contracts.schema import Table

_POLARS_TYPES: dict[str, Any] = {
    "BIGINT": pl.Int64,
    "BOOLEAN": pl.Boolean,
    "DATE": pl.Date,
    "DOUBLE": pl.Float64,
    "DOUBLE[]": pl.List(pl.Float64),
    "GEOMETRY": pl.Binary,
    "JSON": pl.String,
    "TIME": pl.Time,
    "TIMESTAMP": pl.Datetime("us"),
    "VARCHAR": pl.String,
}

Frames = dict[str, pl.DataFrame]


def schema_of(table: Table) -> dict[str, Any]:
    return {column.name: _POLARS_TYPES[column.field.sql_type] for column in table.columns}


def frame_of(table: Table, rows: Iterable[Mapping[str, Any]] = ()) -> pl.DataFrame:
    """Build a frame from rows. A missing column becomes null, and an undeclared one is dropped."""
    row_list = list(rows)
    schema = schema_of(table)
    return pl.DataFrame({name: [row.get(name) for row in row_list] for name in schema}, schema=schema)


def conform(table: Table, frame: pl.DataFrame) -> pl.DataFrame:
    """Select the declared columns in order, and cast them to their declared types."""
    return frame.select(pl.col(name).cast(dtype) for name, dtype in schema_of(table).items())
