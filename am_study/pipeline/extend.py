"""Adds to the published run, on its own inputs: more scenarios, a sweep, or a design for every daytimer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from am_engine import Brief
from am_engine.rules.sweep import load_sweep
from am_engine.studies.design.daytimers import DesignPlan
from am_engine.studies.service.plan import ServiceQuestion
from am_study.console import Report, warn
from am_study.inputs.loading import ground_of, operations_of
from am_study.inputs.people import homes_of, places_of
from am_study.pipeline.host import Host
from am_study.pipeline.plan.additions import addition_to
from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.plan.scope import channels_to_study
from am_study.pipeline.publish.provenance import provenance_of_addition
from am_study.pipeline.publish.results import scenario_rows
from am_study.pipeline.request import Outcome
from am_study.pipeline.study.job import Batches, Job
from am_study.pipeline.study.sweeps import scenarios_replaced, study_sweep
from am_study.pipeline.study.whole_band import Study
from am_study.pipeline.work import Work, study_and_publish
from am_study.run.facade import Run
from am_study.settings import Service, load_settings
from data_contracts.frames import Frames
from ingest.files import InputError
from warehouse.history import stored_inputs
from warehouse.publish import add_scenarios, add_to_run, writer_lock
from warehouse.store import warehouse_path


def _published(run: Run) -> tuple[LastRun, Study]:
    """The run's definition, and the study that would repeat it."""
    inputs, service = stored_inputs(run.connection), Service.model_validate_json(run.info.service_settings)
    channels_khz = channels_to_study(inputs, run.info.options.frequencies_khz)
    return LastRun.of(run), Study(inputs, run.scenarios, channels_khz, service, cases=run.cases)


def _work(
    last: LastRun, whole: Study, study: Callable[[Batches, Report], Frames], publish: Callable[[Frames], None]
) -> Work:
    return Work(
        load=lambda report: whole.inputs,
        study=lambda inputs, batches, report: study(batches, report),
        publish=lambda inputs, results: publish(results),
        is_narrowed=bool(last.info.options.frequencies_khz),
    )


def add(
    data_dir: Path,
    scenarios: Sequence[str],
    dask: str | None = None,
    workers: int | None = None,
    host: Host | None = None,
) -> Outcome:
    """Study more scenarios in full. One that has the name of a scenario in the run replaces it."""
    host = host or Host()
    with writer_lock(data_dir):
        with Run(data_dir) as run:
            last, whole = _published(run)
        addition = addition_to(last, scenarios)
        for note in addition.notes:
            warn(note)
        if not addition.files:
            return Outcome(warehouse_path(data_dir), published=False)

        def study(batches: Batches, report: Report) -> Frames:
            tables, _ = replace(whole, scenarios=addition.studied).run(batches, report)
            return tables

        def publish(results: Frames) -> None:
            provenance = provenance_of_addition(last, addition, load_settings(data_dir))
            add_to_run(
                data_dir, results | provenance, [each.name for each in addition.studied], addition.changed
            )
            host.show_headline(data_dir)

        study_and_publish(_work(last, whole, study, publish), host, dask, workers)
    return Outcome(warehouse_path(data_dir), published=True)


def sweep(
    data_dir: Path,
    path: Path,
    case_given: str | None = None,
    dask: str | None = None,
    workers: int | None = None,
    host: Host | None = None,
) -> str:
    """Study a grid of scenarios at night, in place of any earlier sweep of the same name. Returns that name."""
    grid = load_sweep(path)
    with writer_lock(data_dir):
        with Run(data_dir) as run:
            last, whole = _published(run)
            case = run.case(case_given)
        replaced = scenarios_replaced(grid, last, path)

        def study(batches: Batches, report: Report) -> Frames:
            return study_sweep(whole, grid.scenarios, case, batches, report)

        def publish(results: Frames) -> None:
            add_scenarios(
                data_dir, results | {"scenarios": scenario_rows(grid.scenarios, case, grid.name)}, replaced
            )

        study_and_publish(_work(last, whole, study, publish), host or Host(), dask, workers)
    return grid.name


def design_daytimers(
    data_dir: Path,
    brief: Brief,
    dask: str | None = None,
    workers: int | None = None,
    host: Host | None = None,
) -> int:
    """Fill `night_designs` with each daytimer's best array under each scenario. Returns the number of rows."""
    if brief.keep_towers:
        raise InputError("towers are kept for one station at a time, since most daytimers' are unknown")
    with writer_lock(data_dir):
        with Run(data_dir) as run:
            last, whole = _published(run)

        def study(batches: Batches, report: Report) -> Frames:
            report("Designing", 0)
            inputs, service = whole.inputs, whole.service.model_dump()
            question = ServiceQuestion(
                whole.scenarios, places_of(inputs), **service, detail=False, cases=whole.cases
            )
            job = Job(
                operations_of(inputs), ground_of(inputs), DesignPlan(question, brief, homes=homes_of(inputs))
            )
            if not (
                tables := batches(job, whole.frequencies_khz, lambda done: report("Designing", 0.9 * done))
            ):
                raise InputError("the last run studied no daytimer")
            return tables

        def publish(results: Frames) -> None:
            add_scenarios(data_dir, results, [scenario.name for scenario in whole.scenarios])

        study_and_publish(_work(last, whole, study, publish), host or Host(), dask, workers)
        with Run(data_dir) as run:
            return int(run.rows("SELECT count(*) AS designs FROM night_designs")[0]["designs"])
