"""The main flow: read, validate, study, check, publish."""

from pathlib import Path

import flows.prefect_defaults  # noqa: F401

from prefect import flow

import data_contracts
from data_contracts.frames import Frames
from data_contracts.inputs import INPUT_TABLES
from flows.artifacts import show_headline, show_rejected_rows, showing_failed_checks
from flows.request import Outcome, RunRequest
from flows.steps.console import Report, progress, warn
from flows.steps.publish.drop_check import refuse_sudden_drop
from flows.steps.publish.provenance import provenance_tables
from flows.steps.publish.replacing import surviving_designs, warn_if_narrower
from flows.steps.publish.results import validate_results
from flows.steps.read.loading import circumstances_of, validate_and_settle
from flows.steps.read.measurements import with_half_width
from flows.steps.read.run_plan import RunPlan, mark_snapshot, plan_of, skipped
from flows.steps.read.scope import channels_to_study, looks_national, with_default_source
from flows.steps.study.channel_cache import ChannelCache
from flows.steps.study.compiling import start_compiling
from flows.steps.study.job import Batches
from flows.steps.study.whole_band import Study
from flows.tasks import step, step_with_files
from flows.workers.batches import batch_runner
from ingest.read import read_all
from ingest.reading import Reading
from warehouse.caveats import Circumstances
from warehouse.history import previous_tables, run_with
from warehouse.publish import publish as replace_warehouse, writer_lock


@flow(name="daytimer-run", persist_result=False)
def run_flow(request: RunRequest) -> Outcome:
    """Study the sources under the scenarios and publish the warehouse. It never uses the network for data.

    Parameters
    ----------
    request : RunRequest
        Without sources or a snapshot, the last good snapshot is studied, or else the built-in sample.

    Returns
    -------
    Outcome

    Raises
    ------
    InputError, ScenarioError
        If a source, a scenario or the settings cannot be used.
    WarehouseError
        If another run is at work, or too many stations have vanished. The last warehouse stands.
    """
    with writer_lock(request.data_dir):
        return run_locked(request)


def run_locked(request: RunRequest) -> Outcome:
    """A run, for a flow that holds the writer's lock."""
    request = with_default_source(request)
    with progress() as report:
        outcome = _study_and_publish(request, report)
    mark_snapshot(request)
    return outcome


def _study_and_publish(request: RunRequest, report: Report) -> Outcome:
    plan = plan_of(request)
    if not request.force and (run_id := run_with(plan.fingerprint, request.data_dir)):
        return skipped(request, run_id)
    previous = previous_tables(request.data_dir, warn)
    warn_if_narrower(previous, plan)
    start_compiling()

    with batch_runner(request.dask, request.workers) as batches:
        # After an earlier run, few channels may have changed.
        if (request.force or not previous) and looks_national(plan.found, request):
            batches.get_ready()
        report("Reading", 0)
        reading = read(plan)
        report("Validating", 0.05)
        inputs = validate(reading, plan, previous)
        del reading  # the study needs the memory
        tables = study(inputs, plan, previous, batches, report)
    report("Checking the results", 0.9)
    results = check(tables, circumstances_of(inputs, is_narrowed=bool(request.frequencies_khz)))
    report("Publishing", 0.95)
    return Outcome(publish(inputs, results, plan, previous), published=True)


@step_with_files
def read(plan: RunPlan) -> Reading:
    """Read every file through."""
    return read_all(plan.found)


@step
def validate(reading: Reading, plan: RunPlan, previous: Frames) -> Frames:
    """Settle what was read, and hold each table to its contract and to the last run's count of stations."""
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
    """Study the channels whose inputs have changed, a batch a task, and sum over all. Keep the designs that stand."""
    request = plan.request
    channels_khz = channels_to_study(inputs, request.frequencies_khz)
    tables, studied = Study(
        inputs, plan.scenarios, channels_khz, plan.settings.service, cases=plan.cases
    ).run(batches, report, ChannelCache(request.data_dir), reuse=not request.force)
    if studied < len(channels_khz):
        warn(f"Studied {studied} of {len(channels_khz)} channels; the others' inputs have not changed.")
    return tables | surviving_designs(request.data_dir, previous, plan, inputs, tables)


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
