"""Adds scenarios, a sweep, or a design for every daytimer to the published run, using that run's inputs."""

from collections.abc import Callable, Sequence
from pathlib import Path

from am_engine import Brief
from am_engine.rules.options import user_option_name
from am_engine.rules.sweep import load_sweep
from am_engine.studies.design.daytimers import DesignPlan
from am_engine.studies.service.plan import ServiceQuestion
from am_study.console import StageCallback, warn
from am_study.inputs.loading import ground_of, operations_of
from am_study.inputs.people import homes_of, places_of
from am_study.pipeline.host import Host
from am_study.pipeline.plan.additions import plan_addition
from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.plan.scope import channels_to_study
from am_study.pipeline.publish.provenance import history_tables, provenance_of_addition
from am_study.pipeline.publish.results import scenario_rows
from am_study.pipeline.request import Outcome
from am_study.pipeline.study.channel_cache import ChannelCache
from am_study.pipeline.study.job import Batches, Job
from am_study.pipeline.study.sweeps import scenarios_replaced, study_sweep
from am_study.pipeline.study.whole_band import Study
from am_study.pipeline.work import PipelineSteps, study_and_publish
from am_study.run.facade import Run
from am_study.settings import ServiceSettings, load_settings
from data_contracts.frames import Frames
from ingest.files import InputError
from warehouse.history import stored_inputs
from warehouse.publish import add_scenarios, add_to_run, writer_lock
from warehouse.store import warehouse_path


def _load_published(run: Run) -> tuple[LastRun, Study]:
    """Return the run's definition, and the study that would repeat it."""
    inputs = stored_inputs(run.connection)
    service = ServiceSettings.model_validate_json(run.info.service_settings)
    channels_khz = channels_to_study(inputs, run.info.options.frequencies_khz)
    return LastRun.of(run), Study(inputs, run.scenarios, channels_khz, service, cases=run.cases)


def _build_steps(
    last: LastRun,
    published_study: Study,
    study: Callable[[Batches, StageCallback], Frames],
    publish: Callable[[Frames], None],
) -> PipelineSteps:
    return PipelineSteps(
        load=lambda report: published_study.inputs,
        study=lambda inputs, batches, report: study(batches, report),
        publish=lambda inputs, results: publish(results),
        is_narrowed=bool(last.info.options.frequencies_khz),
        expects_national_study=published_study.is_whole_band,
    )


def add(
    data_dir: Path,
    scenarios: Sequence[str],
    dask: str | None = None,
    workers: int | None = None,
    host: Host | None = None,
) -> Outcome:
    """Study additional scenarios in full. A scenario replaces any in the run that has the same name."""
    host = host or Host()
    with writer_lock(data_dir):
        with Run(data_dir) as run:
            last, published_study = _load_published(run)
        addition = plan_addition(last, scenarios)
        for note in addition.notes:
            warn(note)
        if not addition.files:
            return Outcome(warehouse_path(data_dir), published=False)

        def study(batches: Batches, report: StageCallback) -> Frames:
            return published_study.run_added(addition.studied, batches, report, ChannelCache(data_dir))

        def publish(results: Frames) -> None:
            tables = results | provenance_of_addition(last, addition, load_settings(data_dir))
            add_to_run(
                data_dir,
                tables | history_tables(data_dir, tables),
                [scenario.name for scenario in addition.studied],
                addition.changed,
                [user_option_name(scenario.name) for scenario in addition.studied],
            )
            host.show_headline(data_dir)

        study_and_publish(_build_steps(last, published_study, study, publish), host, dask, workers)
    return Outcome(warehouse_path(data_dir), published=True)


def sweep(
    data_dir: Path,
    path: Path,
    case_choice: str | None = None,
    dask: str | None = None,
    workers: int | None = None,
    host: Host | None = None,
) -> str:
    """Study a grid of scenarios at night, replacing any earlier sweep of the same name. Returns the sweep's name."""
    grid = load_sweep(path)
    with writer_lock(data_dir):
        with Run(data_dir) as run:
            last, published_study = _load_published(run)
            case = run.case(case_choice)
        replaced = scenarios_replaced(grid, last, path)

        def study(batches: Batches, report: StageCallback) -> Frames:
            return study_sweep(published_study, grid.scenarios, case, batches, report)

        def publish(results: Frames) -> None:
            add_scenarios(
                data_dir, results | {"scenarios": scenario_rows(grid.scenarios, case, grid.name)}, replaced
            )

        study_and_publish(_build_steps(last, published_study, study, publish), host or Host(), dask, workers)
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
        raise InputError(
            "existing towers can be kept for only one station at a time, because most daytimers have no tower data"
        )
    with writer_lock(data_dir):
        with Run(data_dir) as run:
            last, published_study = _load_published(run)

        def study(batches: Batches, report: StageCallback) -> Frames:
            report("Designing", 0)
            inputs = published_study.inputs
            service = published_study.service.model_dump()
            question = ServiceQuestion(
                published_study.scenarios,
                places_of(inputs),
                **service,
                detail=False,
                cases=published_study.cases,
            )
            job = Job(
                operations_of(inputs), ground_of(inputs), DesignPlan(question, brief, homes=homes_of(inputs))
            )
            tables = batches(
                job, published_study.frequencies_khz, lambda done: report("Designing", 0.9 * done)
            )
            if not tables:
                raise InputError("the last run did not study any daytimer")
            return tables

        def publish(results: Frames) -> None:
            add_scenarios(data_dir, results, [scenario.name for scenario in published_study.scenarios])

        study_and_publish(_build_steps(last, published_study, study, publish), host or Host(), dask, workers)
        with Run(data_dir) as run:
            return int(run.rows("SELECT count(*) AS designs FROM night_designs")[0]["designs"])
