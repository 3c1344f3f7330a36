"""Estimating what the daytimers' designs would cost."""

from pathlib import Path

import polars as pl

from am_study import Run
from am_study.costs import UnitCosts
from daytimer._arguments import data_folder


def costs(unit_costs: Path | str, data_dir: Path | str | None = None) -> pl.DataFrame:
    """Price each design that `daytimer design --daytimers` stored. Designs that serve no one are left out.

    Parameters
    ----------
    unit_costs : path
        Your table of unit costs, as CSV or xlsx.
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.

    Returns
    -------
    polars.DataFrame
        One row for each daytimer and scenario. It has the cost of each item in dollars, and the totals `build_usd`,
        `yearly_usd` and `build_usd_a_person`. `people_added` is the new audience, and `stations_held` is the owner's size.

    Raises
    ------
    InputError
        If the table is invalid.
    WarehouseError
        If there is no warehouse, or it has no designs.
    """
    units = UnitCosts.read(unit_costs)
    with Run(data_folder(data_dir)) as run:
        return pl.DataFrame(units.of_daytimers(run.answers()), infer_schema_length=None)
