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
    """Fill `night_designs` with each daytimer's best array under each of the run's scenarios, each acting alone.

    Parameters
    ----------
    data_dir : Path
        The folder of the warehouse. Its run's inputs, channels, scenarios and cases are used.
    brief : Brief, optional
        By default two new towers, for the most people.
    dask : str, optional
        The address of a Dask scheduler to study on.
    workers : int, optional
        The number of processes to study in, if not as many as suit this machine.

    Returns
    -------
    int
        The number of rows.

    Raises
    ------
    InputError
        If the brief keeps towers, or the run has no daytimer.
    WarehouseError
        If there is no published run of today's methods, or another run is at work.
    """
    return extend.design_daytimers(data_dir, brief or Brief(), dask, workers, PrefectHost())
