"""The flow that designs a night array for every daytimer of the published run."""

from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

from am_engine import Brief
from am_study.pipeline import extend
from flows.host import PrefectHost


@flow(name="daytimer-design", persist_result=False)
def design_flow(
    data_dir: Path, brief: Brief | None = None, dask: str | None = None, workers: int | None = None
) -> int:
    """Fill `night_designs` with each daytimer's best array under each scenario, assuming that no other station changes.

    Parameters
    ----------
    data_dir : Path
        The folder that contains the warehouse. Its run's inputs, channels, scenarios and cases are used.
    brief : Brief, optional
        The design constraints. The default is two new towers, optimized to serve the most people.
    dask : str, optional
        The address of a Dask scheduler to run the study on.
    workers : int, optional
        The number of worker processes. The default depends on this machine.

    Returns
    -------
    int
        The number of designs stored.

    Raises
    ------
    InputError
        If the brief keeps existing towers, or the run has no daytimer.
    WarehouseError
        If there is no published run from this release, or another run is in progress.
    """
    return extend.design_daytimers(data_dir, brief or Brief(), dask, workers, PrefectHost())
