"""From files to what `am_engine`'s studies take, without a warehouse."""

from collections.abc import Iterable
from pathlib import Path

import polars as pl

from am_engine import Ground, Operation
from daytimer._arguments import one_or_many
from flows.steps.read import loading
from ingest.builtin import SAMPLE


def read_inputs(
    sources: Iterable[Path | str] | Path | str = (SAMPLE,),
    lms_columns: dict[str, dict[str, str]] | None = None,
) -> dict[str, pl.DataFrame]:
    """Read, check and settle station data, as a run does.

    Parameters
    ----------
    sources : paths, optional
        Files, zips or folders, recognised by content. By default the built-in sample.
    lms_columns : dict, optional
        Other names for LMS columns, by table, as under `[lms_columns]` in `daytimer.toml`.

    Returns
    -------
    dict of polars.DataFrame
        The input tables, by their names in the data dictionary. Rows left out are in `rejected_records`.

    Raises
    ------
    InputError
        If a source cannot be used.
    """
    return loading.read_inputs(one_or_many(sources), lms_columns)


def operations_of(inputs: dict[str, pl.DataFrame]) -> list[Operation]:
    """Turn input tables into the operations that the studies take.

    Parameters
    ----------
    inputs : dict of polars.DataFrame
        As `read_inputs` gives them.

    Returns
    -------
    list of Operation
        One for each station and period, with its antenna where that is known.
    """
    return loading.operations_of(inputs)


def built_in_ground() -> Ground:
    """Give the ground that ships with daytimer.

    Returns
    -------
    Ground
        The conductivities of the FCC's Figure M3, in mS/m, and the outlines of US and foreign land.
    """
    return loading.built_in_ground()
