"""Collects the columns that the studies produce for each channel into polars frames."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from am_engine.physics.stations import Basis, Operation
from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array

NO_STATION = -1
# These columns hold facility IDs. Each gets a matching call sign column, and `NO_STATION` becomes null.
_CALL_SIGN_COLUMNS = {
    "facility_id": "call_sign",
    "binding_facility_id": "binding_call_sign",
    "interferer_facility_id": "interferer_call_sign",
    "monitor_facility_id": "monitor_call_sign",
    "other_facility_id": "other_call_sign",
    "pep_facility_id": "pep_call_sign",
    "protected_facility_id": "protected_call_sign",
}
# These columns arrive as hours and are converted to times of day.
_TIME_COLUMNS = ("start_local", "end_local")
Tables = dict[str, pl.DataFrame]
# A function that takes a batch of frequencies and a thread count, and returns the study's tables.
BatchStudyFunction = Callable[[Sequence[int], int | None], Tables]


class CodedColumn(NamedTuple):
    """A text column, stored as indexes into a tuple of its possible values."""

    codes: Array
    names: tuple[str | None, ...]


class Chunk(NamedTuple):
    """Some rows of a table. The first column must be an array. A scalar in another column is repeated for every row."""

    table: str
    columns: dict[str, Any]


_BASIS_NAMES = tuple(basis.name for basis in Basis)
RULE_NAMES = tuple(rule.name for rule in Rule)


def rule_names(codes: Array) -> CodedColumn:
    return CodedColumn(codes, RULE_NAMES)


def basis_names(codes: Array) -> CodedColumn:
    return CodedColumn(codes, _BASIS_NAMES)


def chunk(table: str, **columns: Any) -> Chunk:
    return Chunk(table, columns)


def _text_column(name: str, parts: Sequence[Any], lengths: Sequence[int]) -> pl.Series:
    """Concatenate one text column from several chunks. Each part is a `CodedColumn`, a string, or None."""
    names: list[str | None] = []
    offsets: dict[Any, int] = {}
    codes = []
    for part, length in zip(parts, lengths, strict=True):
        part_names = part.names if isinstance(part, CodedColumn) else (part,)
        if part_names not in offsets:
            offsets[part_names] = len(names)
            names += part_names
        if isinstance(part, CodedColumn):
            codes.append(part.codes + np.int64(offsets[part_names]))
        else:
            codes.append(np.full(length, offsets[part_names]))
    return pl.Series(name, names, pl.String).gather(np.concatenate(codes))


def _build_column(name: str, parts: Sequence[Any], lengths: Sequence[int]) -> pl.Series:
    """Concatenate one column from several chunks, whose row counts are `lengths`."""
    if isinstance(parts[0], CodedColumn | str | None):
        return _text_column(name, parts, lengths)
    if isinstance(parts[0], list):
        return pl.Series(name, [value for part in parts for value in part], pl.Binary)
    if np.ndim(parts[0]) == 2:
        matrix = np.concatenate(parts)
        flattened = np.where(np.isfinite(matrix), matrix, np.nan).ravel()
        return pl.Series(name, flattened, nan_to_null=True).reshape(matrix.shape)
    if any(isinstance(part, np.ndarray) for part in parts):
        values = np.concatenate(
            [part if np.ndim(part) else np.full(n, part) for part, n in zip(parts, lengths, strict=True)]
        )
    else:
        values = np.repeat(parts, lengths)
    if values.dtype.kind == "f":
        values[np.isinf(values)] = np.nan
    series = pl.Series(name, values, nan_to_null=True)
    if name in _TIME_COLUMNS:
        return (series % 24 * 3600e9).round().cast(pl.Int64).cast(pl.Time)
    return series.replace(NO_STATION, None) if name in _CALL_SIGN_COLUMNS else series


def gather(chunks: Iterable[Iterable[Chunk]], operations: Iterable[Operation]) -> Tables:
    """Combine the chunks into one frame per table.

    Values that are not finite become null, local hours become times of day, and facility IDs get call sign columns.
    """
    by_table: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for channel_chunks in chunks:
        for table, columns in channel_chunks:
            by_table[table].append(columns)
    call_sign_by_id = {operation.facility_id: operation.call_sign for operation in operations}
    ids = pl.Series(list(call_sign_by_id), dtype=pl.Int64)
    call_signs = pl.Series(list(call_sign_by_id.values()), dtype=pl.String)
    tables = {}
    for table, parts in by_table.items():
        lengths = [len(next(iter(part.values()))) for part in parts]
        frame = pl.DataFrame(
            [_build_column(name, [part[name] for part in parts], lengths) for name in parts[0]]
        )
        tables[table] = frame.with_columns(
            pl.col(name)
            .replace_strict(ids, call_signs, default=None, return_dtype=pl.String)
            .alias(_CALL_SIGN_COLUMNS[name])
            for name in frame.columns
            if name in _CALL_SIGN_COLUMNS
        )
    return tables
