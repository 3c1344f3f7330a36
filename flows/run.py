"""The flows that build a run, and that add scenarios to one."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

from am_study.operation.run_log import recorded
from am_study.operation.validation import data_docs_on_failure
from am_study.pipeline import extend
from am_study.pipeline.build import build_run
from am_study.pipeline.host import Host
from am_study.pipeline.request import Outcome, RunRequest
from flows.host import PrefectHost


def _logged(data_dir: Path, build: Callable[[Host], Outcome]) -> Outcome:
    with recorded(data_dir, "run") as recording, data_docs_on_failure(data_dir):
        outcome = build(PrefectHost())
        recording.outcome = "published" if outcome.published else "unchanged"
    return outcome


@flow(name="daytimer-run", persist_result=False)
def run_flow(request: RunRequest) -> Outcome:
    """Study the sources under the scenarios and publish the warehouse. It never downloads data.

    Parameters
    ----------
    request : RunRequest
        Without sources or a snapshot, the last run is repeated. In an empty folder, the built-in sample is studied.

    Returns
    -------
    Outcome

    Raises
    ------
    InputError, ScenarioError
        If a source, a scenario or the settings cannot be used.
    WarehouseError
        If another run is in progress, the station list looks incomplete, or the run would drop part of the last
        one without `replace`. The existing warehouse is unchanged.
    """
    return _logged(request.data_dir, partial(build_run, request))


@flow(name="daytimer-add", persist_result=False)
def add_flow(
    data_dir: Path, scenarios: tuple[str, ...], dask: str | None = None, workers: int | None = None
) -> Outcome:
    """Study more scenarios on the published run's inputs, channels and cases.

    Parameters
    ----------
    data_dir : Path
        The folder that contains the warehouse.
    scenarios : tuple of str
        Built-in scenario names or TOML files. A scenario replaces any in the run that has the same name.
    dask : str, optional
        The address of a Dask scheduler to run the study on.
    workers : int, optional
        The number of worker processes. The default depends on this machine.

    Returns
    -------
    Outcome
        `published` is false if the run already has them all.

    Raises
    ------
    ScenarioError
        If a file cannot be used, or its name or title is already in use.
    WarehouseError
        If there is no published run that can be added to, or another run is in progress.
    """
    return _logged(data_dir, partial(extend.add, data_dir, scenarios, dask, workers))
