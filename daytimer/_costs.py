"""What the daytimers' designs would cost."""

from pathlib import Path

import polars as pl

from am_study.console import warn
from daytimer._query import connect
from exhibits.design.costs import DESIGNS, UnitCosts
from ingest.readers.unit_costs import read_unit_costs
from warehouse.store import rows


def unit_costs_in(path: Path | str) -> UnitCosts:
    items, warnings = read_unit_costs(Path(path))
    for warning in warnings:
        warn(f"warning: {warning}")
    return UnitCosts(Path(path).name, items)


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
    units = unit_costs_in(unit_costs)
    with connect(data_dir) as connection:
        return pl.DataFrame(units.of_daytimers(rows(connection, DESIGNS)), infer_schema_length=None)
