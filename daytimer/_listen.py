"""Predicting how often a station is heard at one place."""

from pathlib import Path

import polars as pl

from am_engine import Case
from am_study import Run
from daytimer._arguments import data_folder


def listen(
    station: str | int,
    data_dir: Path | str | None = None,
    *,
    site: tuple[float, float] | str,
    setting: str | None = None,
    case: Case | Path | str | None = None,
) -> pl.DataFrame:
    """Predict how often a US station is heard outdoors at one place, today and under each of the run's scenarios.

    Every station that gains power is assumed to use it.
    It reads the published run without changing it, and does not start Prefect.

    Parameters
    ----------
    station : str or int
        A call sign in any letter case, or a facility ID.
    data_dir : path, optional
        The folder that holds the warehouse. The default is `DAYTIMER_DATA`, or `data` if that is not set.
    site : (float, float) or str
        Latitude and longitude in degrees, west negative; or a string as `--site` takes it, such as
        `"Little Rock, AR"`, `"72201"` or `"34.75° N 92.29° W"`. A town or a ZIP code stands for its center.
    setting : str, optional
        `city`, `residential` or `rural`, for the man-made noise. The default depends on the nearby population.
    case : Case, name or path, optional
        The set of assumptions to use, such as `domestic`. The default is the run's primary case.

    Returns
    -------
    polars.DataFrame
        One row for each `scenario`, `period` (`night`, `day`) and `service` (`groundwave`, and at night `skywave`).
        `share_26_db`, `share_20_db` and `share_14_db` are the shares of hours, from 0 to 1, in which the program
        is that far above noise and interference. `spoiled_by` is `noise` or `interference`, whichever is
        greater in most hours. `interferer_call_sign` is the strongest interfering station, and
        `interferer_share` is its part of the interference. `share_20_db_lowest` and `share_20_db_highest` are
        the ends of the range over the run's cases, at night. `lowest_case_name` and `highest_case_name` name
        those cases, and are null if no case gives less, or more, than this row. `as_one_tower` marks a directional
        station that is modeled as a single tower for lack of tower data.

    Raises
    ------
    WarehouseError
        If there is no warehouse, the station is not in it, or an earlier release made the run.
    InputError
        If the station is foreign, the setting is unknown, the site is not one place in the US, or its ZIP code has
        no area.
    ScenarioError
        If the case is unknown or invalid.
    """
    with Run(data_folder(data_dir)) as run:
        return run.listen(run.station(station), site, setting, case)
