"""What the daytimers' designs would cost."""

from pathlib import Path

import polars as pl

from am_study import Run
from am_study.costs import UnitCosts
from daytimer._arguments import data_folder


def costs(unit_costs: Path | str, data_dir: Path | str | None = None) -> pl.DataFrame:
    """Price each design that `daytimer design --daytimers` stored, and that would serve anyone.

    Parameters
    ----------
    unit_costs : path
        Your table of unit costs, as CSV or xlsx.
    data_dir : path, optional
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.

    Returns
    -------
    polars.DataFrame
        A row a daytimer and scenario, in dollars: each item, `build_usd`, `yearly_usd` and `build_usd_a_person`; with
        `people_added`, and the owner's size in `stations_held`.

    Raises
    ------
    InputError
        If the table is wrong.
    WarehouseError
        If there is no warehouse, or it has no designs.
    """
    units = UnitCosts.read(unit_costs)
    with Run(data_folder(data_dir)) as run:
        return pl.DataFrame(units.of_daytimers(run.answers()), infer_schema_length=None)
