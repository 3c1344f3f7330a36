"""Trying a change to one station."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import polars as pl

from am_engine import Antenna, Case, Scenario
from am_study import Run
from am_study.one_station.change import ChangeRequest
from am_study.one_station.what_if import WhatIf
from daytimer._arguments import data_folder, one_or_many
from exhibits.design.checklist import checklist_rows


def what_if(
    call_or_id: str | int,
    data_dir: Path | str | None = None,
    *,
    night_w: float | None = None,
    day_w: float | None = None,
    site: tuple[float, float] | None = None,
    frequency_khz: int | None = None,
    antenna: Antenna | Path | str | None = None,
    scenarios: Iterable[Scenario | Path | str] | Scenario | Path | str = (),
    conductivity: Path | str | None = None,
    case: Case | Path | str | None = None,
    checklist: bool = False,
) -> WhatIf:
    """Find a US Class B, C or D station's limits after a change, with every other station as licensed.

    It reads the published run without changing it, and does not start Prefect.

    Parameters
    ----------
    call_or_id : str or int
        A call sign in any letter case, or a facility ID.
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    night_w, day_w : float, optional
        Powers to try, in watts, up to 50,000.
    site : (float, float), optional
        Latitude and longitude in degrees, west negative.
    frequency_khz : int, optional
        A new frequency, in kHz.
    antenna : Antenna or path, optional
        An antenna for day and night, a file of antenna tables, or the station's AM Query page.
    scenarios : Scenarios, names or paths, optional
        By default, those of the published run.
    conductivity : path, optional
        A table of measured ground conductivities, which take precedence over the run's.
    case : Case, name or path, optional
        The set of assumptions to use, such as `neighbours`. The default is the run's primary case.
    checklist : bool
        Also check whether an application for the change could be granted. Unless powers are given, it assumes the
        licensed power by day and the highest permitted power at night.

    Returns
    -------
    WhatIf
        `answers` has a row for each period and scenario; `night_limits` and `day_limits` list every limit.
        In each, a negative `margin_db` means that the power tried is too much.

    Raises
    ------
    WarehouseError
        If there is no warehouse, the station is not in it, or an earlier release made the run.
    InputError
        If the station is foreign or Class A, or the change cannot be made.
    ScenarioError
        If a scenario or the case is unknown or invalid.

    Notes
    -----
    A changed daytime facility gets no allowance for existing overlap, so its day limit can be below its
    licensed power, although 47 CFR §73.37, Note 1 might allow more.

    The night limit is capped at the station's highest licensed power, on the assumption that it keeps its
    transmitter. The cap does not apply if `antenna` changes the night antenna or `night_w` is above that power. The
    column `rules_limit_w` always gives the limit without the cap.
    """
    change = ChangeRequest(night_w, day_w, site, frequency_khz, antenna, conductivity)
    rules = one_or_many(scenarios, single=Scenario | os.PathLike | str)
    with Run(data_folder(data_dir)) as run:
        tried = run.what_if(run.station(call_or_id), change, rules, case, checklist)
    return replace(
        tried, checklist=pl.DataFrame(checklist_rows(*tried.applications), infer_schema_length=None)
    )
