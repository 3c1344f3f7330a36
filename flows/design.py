"""The flow that designs a night array for every daytimer of the published run, and adds them to the warehouse."""

from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

from am_engine import Brief
from am_engine.studies.design.daytimers import DesignPlan
from am_engine.studies.service.plan import ServiceQuestion
from am_study.console import progress
from am_study.inputs.loading import circumstances_of, ground_of, operations_of
from am_study.inputs.people import homes_of, places_of
from am_study.pipeline.plan.scope import channels_to_study
from am_study.pipeline.study.job import Job
from am_study.run.published import published_run
from flows.run import check
from flows.workers.batches import batch_runner
from ingest.files import InputError
from warehouse.publish import add_scenarios, writer_lock
from warehouse.store import WarehouseError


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
    brief = brief or Brief()
    if brief.keep_towers:
        raise InputError("towers are kept for one station at a time, since most daytimers' are unknown")
    with writer_lock(data_dir), progress() as report:
        run = published_run(data_dir)
        if run.methods_warning:
            raise WarehouseError(run.methods_warning)
        channels_khz = channels_to_study(run.inputs, run.narrowed_to_khz)
        service = run.service.model_dump()
        question = ServiceQuestion(
            run.scenarios, places_of(run.inputs), **service, detail=False, cases=run.cases
        )

        report("Designing", 0)
        plan = DesignPlan(question, brief, homes=homes_of(run.inputs))
        job = Job(operations_of(run.inputs), ground_of(run.inputs), plan)
        with batch_runner(dask, workers) as batches:
            found = batches(job, channels_khz, lambda done: report("Designing", 0.95 * done))
        if not found:
            raise InputError("the last run studied no daytimer")

        report("Publishing", 0.95)
        circumstances = circumstances_of(run.inputs, is_narrowed=bool(run.narrowed_to_khz))
        results = check(found, circumstances)
        add_scenarios(data_dir, results, [scenario.name for scenario in run.scenarios])
    return results["night_designs"].height
