"""The flow that studies a grid of scenarios on the published run's inputs, and adds them to the warehouse."""

from dataclasses import replace
from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

from am_engine.rules.sweep import load_sweep
from am_study.console import progress
from am_study.inputs.loading import circumstances_of
from am_study.pipeline.plan.scope import channels_to_study
from am_study.pipeline.publish.results import scenario_rows
from am_study.pipeline.study.sweeps import scenarios_replaced, study_sweep
from am_study.pipeline.study.whole_band import Study
from am_study.run.published import published_run
from flows.run import check
from flows.workers.batches import batch_runner
from warehouse.publish import add_scenarios, writer_lock


@flow(name="daytimer-sweep", persist_result=False)
def sweep_flow(
    data_dir: Path,
    sweep_file: Path,
    dask: str | None = None,
    case: str | None = None,
    workers: int | None = None,
) -> str:
    """Add a grid of scenarios to the published run, in place of any earlier sweep of the same name.

    Parameters
    ----------
    data_dir : Path
        The folder of the warehouse. Its run's inputs, channels and service settings are used.
    sweep_file : Path
        A TOML file with a `[grid]` of settings; see docs/reference/scenarios.md.
    dask : str, optional
        The address of a Dask scheduler to study on.
    case : str, optional
        The name or file of the case to work the grid in. By default, the one that leads the run.
    workers : int, optional
        The number of processes to study in, if not as many as suit this machine.

    Returns
    -------
    str
        The sweep's name.

    Raises
    ------
    ScenarioError
        If the file or the case cannot be used, or a name of its scenarios is taken.
    WarehouseError
        If there is no published run, or another run is at work.
    """
    swept = load_sweep(sweep_file)
    with writer_lock(data_dir), progress() as report:
        run = published_run(data_dir)
        replaced, reading = scenarios_replaced(swept, run.citations, sweep_file), run.case(case)

        channels_khz = channels_to_study(run.inputs, run.narrowed_to_khz)
        study = Study(run.inputs, run.scenarios, channels_khz, run.service, cases=run.cases)
        with batch_runner(dask, workers) as batches:
            tables = study_sweep(study, swept, reading, batches, report)

        report("Checking the results", 0.9)
        circumstances = circumstances_of(run.inputs, is_narrowed=bool(run.narrowed_to_khz))
        circumstances = replace(circumstances, joins_earlier_run=bool(run.methods_warning))
        results = check(tables, circumstances)
        del tables  # publishing needs the memory

        report("Publishing", 0.95)
        add_scenarios(
            data_dir, results | {"scenarios": scenario_rows(swept, reading, is_swept=True)}, replaced
        )
    return swept[0].citation.removeprefix("sweep ")
