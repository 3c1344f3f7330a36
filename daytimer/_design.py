"""Designing night arrays."""

from dataclasses import replace
from pathlib import Path

import polars as pl

from am_engine import Brief, Scenario
from am_study import Run
from am_study.console import spinner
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

    It reads the published run without changing it, and does not start Prefect. The same inputs give the same design.
    The power is limited by the rules alone, and may be more than the station is licensed for today.

    Parameters
    ----------
    call_or_id : str or int
        A call sign in any letter case, or a facility ID.
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    scenario : Scenario, name or path, optional
        The rules to design for. The default is `alt_1`.
    towers : int, optional
        The number of towers, from two to four. The default is two, or the existing number with `keep_towers`.
    objective : str
        `people` serves the most people at night, and `power` allows the most power.
    keep_towers : bool
        Keep all of the station's existing towers in their present positions.
    height_deg : float
        The electrical height of a new tower, in degrees.
    land_m : float, optional
        The greatest distance from a new tower to any other, in meters. The default is one wavelength.
    least_spacing_deg : float
        The smallest distance from a new tower to any other, in electrical degrees.
    most_rss_over_rms : float
        The highest allowed ratio of the towers' RSS to the pattern's RMS. A high ratio makes an array unstable.
    every_case : bool
        Require the design to meet its limits in every case, and not only in the primary case.
    conductivity : path, optional
        A table of measured ground conductivities, which take precedence over the run's.
    out : path, optional
        Where to save the antenna table.
    hold_drift : bool
        Require the array to meet every limit when its field ratios drift by 5% and its phases by 3° (§73.62(a)).
    costs : path, optional
        Your table of unit costs, for estimating what the design would cost.

    Returns
    -------
    Design
        If no array does better than a single tower, the design is that tower, and `why_no_array` in its answer explains.

    Raises
    ------
    WarehouseError
        If there is no warehouse, the station is not in it, or an earlier release made the run.
    InputError
        If the station has no night limit, or a choice is out of range or cannot be met.
    ScenarioError
        If the scenario is unknown or invalid.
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
    with Run(data_folder(data_dir)) as run, spinner("Searching for an array"):
        best = run.design(run.station(call_or_id), brief, scenario, conductivity)
    if out:
        best.write(out)
    if units:
        best = best.priced(units)
    return replace(best, checklist=pl.DataFrame(checklist_rows(best.application)))
