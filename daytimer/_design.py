"""Designing night arrays."""

from dataclasses import replace
from pathlib import Path

import polars as pl

from am_engine import Brief, Scenario
from am_study import Run
from am_study.console import working
from am_study.costs import UnitCosts
from am_study.one_station.design import Design, design_brief
from daytimer._arguments import data_folder
from exhibits.design.checklist import checklist_rows


def design(
    call_or_id: str | int,
    data_dir: Path | str | None = None,
    *,
    scenario: Scenario | Path | str | None = None,
    towers: int | None = None,
    objective: str = "people",
    keep_towers: bool = False,
    height_deg: float = Brief.height_deg,
    land_m: float | None = None,
    least_spacing_deg: float = Brief.least_spacing_deg,
    most_rss_over_rms: float = Brief.most_rss_over_rms,
    every_case: bool = False,
    conductivity: Path | str | None = None,
    out: Path | str | None = None,
    hold_drift: bool = False,
    costs: Path | str | None = None,
) -> Design:
    """Find a US Class B or D station's best night array, with every other station as licensed.

    It reads the published run, changes nothing in it, and does not start Prefect. The same inputs give the same design.
    The power is limited by the rules alone, and may be more than the station is licensed for today.

    Parameters
    ----------
    call_or_id : str or int
        A call sign in any letter case, or a facility id.
    data_dir : path, optional
        The folder that holds the warehouse: by default `DAYTIMER_DATA`, or else `data`.
    scenario : Scenario, name or path, optional
        The rules to design to; `alt_1` by default.
    towers : int, optional
        Two to four; two by default. With `keep_towers`, those that stand, or more, up to four.
    objective : str
        `people` serves the most people at night, and `power` allows the most power.
    keep_towers : bool
        Keep the station's towers, however many, where they stand.
    height_deg : float
        The electrical height of a new tower, in degrees.
    land_m : float, optional
        The greatest distance from a new tower to any other, in metres; a wavelength by default.
    least_spacing_deg : float
        The least such distance, in electrical degrees.
    most_rss_over_rms : float
        The bound on the towers' RSS over the pattern's RMS.
    every_case : bool
        The design must hold in every case, and not only in the base one.
    conductivity : path, optional
        A table of measured conductivities, to lay over the run's.
    out : path, optional
        Where to save the antenna table.
    hold_drift : bool
        Find the best array that keeps every protection with its ratios off by 5% and its phases by 3° (§73.62(a)).
    costs : path, optional
        Your table of unit costs, to price it by.

    Returns
    -------
    Design
        If no array beats the single tower, it holds that tower, and its answer's `why_no_array` says why.

    Raises
    ------
    WarehouseError
        If there is no warehouse, or no such station in it.
    InputError
        If the station has no night limit, or a choice is out of range or cannot be met.
    ScenarioError
        If the scenario is unknown or wrong.
    """
    brief = design_brief(
        towers=towers,
        objective=objective,
        keep_towers=keep_towers,
        height_deg=height_deg,
        land_m=land_m,
        least_spacing_deg=least_spacing_deg,
        most_rss_over_rms=most_rss_over_rms,
        every_case=every_case,
        hold_drift=hold_drift,
    )
    units = UnitCosts.read(costs) if costs else None
    with Run(data_folder(data_dir)) as run, working("Searching for an array"):
        found = run.design(run.station(call_or_id), brief, scenario, conductivity)
    if out:
        found.write(out)
    found = found.priced(units) if units else found
    return replace(found, checklist=pl.DataFrame(checklist_rows(found.application)))
