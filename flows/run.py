"""The main flow: read, validate, study, check, publish."""

from pathlib import Path

import flows.prefect_defaults  # noqa: F401

import polars as pl
from prefect import flow

import data_contracts
from am_engine.studies.every_study import joined
from am_study.caveats import Circumstances
from am_study.console import Report, progress, warn
from am_study.inputs.loading import circumstances_of, validate_and_settle
from am_study.inputs.measurements import with_half_width
from am_study.pipeline.plan.run_plan import RunPlan, mark_snapshot, plan_of, skipped, standing_run
from am_study.pipeline.plan.scope import channels_to_study
from am_study.pipeline.publish.drop_check import refuse_sudden_drop
from am_study.pipeline.publish.provenance import provenance_tables
from am_study.pipeline.publish.results import validate_results
from am_study.pipeline.publish.surviving_designs import surviving_designs
from am_study.pipeline.request import Outcome, RunRequest
from am_study.pipeline.study.channel_cache import ChannelCache
from am_study.pipeline.study.compiling import start_compiling
from am_study.pipeline.study.job import Batches
from am_study.pipeline.study.sweeps import study_sweep
from am_study.pipeline.study.whole_band import Study
from data_contracts.frames import Frames
from data_contracts.inputs import INPUT_TABLES
from flows.artifacts import show_headline, show_rejected_rows, showing_failed_checks
from flows.tasks import step, step_with_files
from flows.workers.batches import batch_runner
from ingest.read import read_all
from ingest.reading import Reading
from ingest.recognise import Found
from warehouse.history import previous_tables, stored_inputs
from warehouse.publish import publish as replace_warehouse, writer_lock
from warehouse.store import open_warehouse


@flow(name="daytimer-run", persist_result=False)
def run_flow(request: RunRequest) -> Outcome:
    """Study the sources under the scenarios and publish the warehouse. It never uses the network for data.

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
        one without `replace`. The last warehouse stands.
    """
    with writer_lock(request.data_dir):
        return run_locked(request)


def run_locked(request: RunRequest, is_refresh: bool = False) -> Outcome:
    """A run, for a flow that holds the writer's lock."""
    plan = plan_of(request, is_refresh)
    if plan.data.note:
        warn(plan.data.note)
    if run_id := standing_run(plan):
        return skipped(plan, run_id)
    for note in plan.notes:
        warn(note)
    with progress() as report:
        outcome = _study_and_publish(plan, report)
    mark_snapshot(plan)
    return outcome


def _study_and_publish(plan: RunPlan, report: Report) -> Outcome:
    request, is_narrowed = plan.request, bool(plan.scope.frequencies_khz)
    previous = previous_tables(request.data_dir, warn)
    start_compiling()

    with batch_runner(request.dask, request.workers) as batches:
        # After an earlier run, few channels may have changed.
        if (request.force or not previous) and plan.data.looks_national and not is_narrowed:
            batches.get_ready()
        report("Reading", 0)
        if plan.data.found:
            reading = read(plan.data.found)
            report("Validating", 0.05)
            inputs = validate(reading, plan, previous)
            del reading  # the study needs the memory
        else:
            inputs = read_stored(plan)
        tables = study(inputs, plan, previous, batches, report)
    report("Checking the results", 0.9)
    results = check(tables, circumstances_of(inputs, is_narrowed))
    report("Publishing", 0.95)
    return Outcome(publish(inputs, results, plan, previous), published=True)


@step_with_files
def read(found: Found) -> Reading:
    """Read every file through."""
    return read_all(found)


@step_with_files
def read_stored(plan: RunPlan) -> Frames:
    """The last run's inputs, which were validated when they were first read."""
    with open_warehouse(plan.request.data_dir) as connection:
        inputs = stored_inputs(connection)
    half_width_deg = pl.lit(plan.settings.conductivity.half_width_deg, pl.Float64)
    measured = inputs["measured_conductivity"].with_columns(half_width_deg=half_width_deg)
    return inputs | {"measured_conductivity": measured}


@step
def validate(reading: Reading, plan: RunPlan, previous: Frames) -> Frames:
    """Reconcile what was read, check each table against its contract, and check that the list is complete."""
    with showing_failed_checks():
        inputs, warnings = validate_and_settle(reading)
        data_contracts.expectations.require_all([(table, inputs[table.name]) for table in INPUT_TABLES])
        for warning in warnings:
            warn(f"warning: {warning}")
        show_rejected_rows(inputs["rejected_records"])
        if not plan.request.allow_drop:
            refuse_sudden_drop(previous, inputs, plan.settings.refresh.largest_drop_pct)
    return with_half_width(inputs, plan.settings.conductivity.half_width_deg)


@step
def study(inputs: Frames, plan: RunPlan, previous: Frames, batches: Batches, report: Report) -> Frames:
    """Study the channels whose inputs have changed, then any sweeps. Keep the designs that are still valid."""
    request, scope = plan.request, plan.scope
    channels_khz = channels_to_study(inputs, scope.frequencies_khz)
    whole = Study(inputs, scope.scenarios, channels_khz, plan.settings.service, cases=scope.cases)
    tables, studied = whole.run(batches, report, ChannelCache(request.data_dir), reuse=not request.force)
    if studied < len(channels_khz):
        warn(f"Studied {studied} of {len(channels_khz)} channels; the others' inputs have not changed.")
    designs = surviving_designs(request.data_dir, previous, plan, inputs, tables)
    swept = [
        study_sweep(whole, each.scenarios, each.case, batches, report) for each in scope.sweeps if each.case
    ]
    return joined([tables, *swept, designs])


@step
def check(tables: Frames, circumstances: Circumstances) -> Frames:
    """Give each result its caveats, and hold it to its contract."""
    with showing_failed_checks():
        return validate_results(tables, circumstances)


@step_with_files
def publish(inputs: Frames, results: Frames, plan: RunPlan, previous: Frames) -> Path:
    """Build the new warehouse, and put it in the old one's place."""
    provenance = provenance_tables(plan, inputs, previous)
    path = replace_warehouse(plan.request.data_dir, inputs | results | provenance, previous)
    show_headline(plan.request.data_dir)
    return path
