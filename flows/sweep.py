"""The flow that adds a grid of scenarios to the published run."""

from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

from am_study.pipeline import extend
from flows.host import PrefectHost


@flow(name="daytimer-sweep", persist_result=False)
def sweep_flow(
    data_dir: Path,
    sweep_file: Path,
    dask: str | None = None,
    case: str | None = None,
    workers: int | None = None,
) -> str:
    """Add a grid of scenarios to the published run, replacing any earlier sweep of the same name.

    Parameters
    ----------
    data_dir : Path
        The folder that contains the warehouse. Its run's inputs, channels and service settings are used.
    sweep_file : Path
        A TOML file with a `[grid]` of settings; see docs/reference/scenarios.md.
    dask : str, optional
        The address of a Dask scheduler to run the study on.
    case : str, optional
        The name or file of the case to study the grid in. The default is the run's primary case.
    workers : int, optional
        The number of worker processes. The default depends on this machine.

    Returns
    -------
    str
        The sweep's name.

    Raises
    ------
    ScenarioError
        If the file or the case cannot be used, or one of its scenario names is already in use.
    WarehouseError
        If there is no published run, or another run is in progress.
    """
    return extend.sweep(data_dir, sweep_file, case, dask, workers, PrefectHost())
