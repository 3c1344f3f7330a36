"""The flow that adds scenarios to the published run, with their whole working, and keeps all that it holds."""

from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

from am_study.console import progress, warn
from am_study.inputs.loading import circumstances_of
from am_study.pipeline.plan.additions import addition_to
from am_study.pipeline.plan.scope import channels_to_study
from am_study.pipeline.publish.provenance import provenance_of_addition
from am_study.pipeline.request import Outcome
from am_study.pipeline.study.whole_band import Study
from am_study.run.published import published_run
from am_study.settings import load_settings
from flows.artifacts import show_headline
from flows.run import check
from flows.workers.batches import batch_runner
from warehouse.publish import add_to_run, writer_lock
from warehouse.store import warehouse_path


@flow(name="daytimer-add", persist_result=False)
def add_flow(
    data_dir: Path, scenarios: tuple[str, ...], dask: str | None = None, workers: int | None = None
) -> Outcome:
    """Study more scenarios on the published run's inputs, channels and cases.

    Parameters
    ----------
    data_dir : Path
        The folder of the warehouse.
    scenarios : tuple of str
        Built-in names or TOML files. One that has the name of a scenario in the run takes its place.
    dask : str, optional
        The address of a Dask scheduler to study on.
    workers : int, optional
        The number of processes to study in, if not as many as suit this machine.

    Returns
    -------
    Outcome
        `published` is false if the run already has them all.

    Raises
    ------
    ScenarioError
        If a file cannot be used, or its name or title is taken.
    WarehouseError
        If there is no published run that can be added to, or another run is at work.
    """
    with writer_lock(data_dir), progress() as report:
        run = published_run(data_dir)
        addition = addition_to(run, scenarios)
        for note in addition.notes:
            warn(note)
        if not addition.files:
            return Outcome(warehouse_path(data_dir), published=False)

        channels_khz = channels_to_study(run.inputs, run.narrowed_to_khz)
        study = Study(run.inputs, addition.studied, channels_khz, run.service, cases=run.cases)
        with batch_runner(dask, workers) as batches:
            tables, _ = study.run(batches, report)

        report("Checking the results", 0.9)
        results = check(tables, circumstances_of(run.inputs, is_narrowed=bool(run.narrowed_to_khz)))

        report("Publishing", 0.95)
        provenance = provenance_of_addition(run, addition, load_settings(data_dir))
        add_to_run(data_dir, results | provenance, [each.name for each in addition.studied], addition.changed)
        show_headline(data_dir)
    return Outcome(warehouse_path(data_dir), published=True)
