"""Builds a whole run: read, validate, study, check and publish."""

from functools import partial

import polars as pl

import data_contracts
from am_engine.studies.all_studies import concat_tables
from am_study.console import StageCallback, warn
from am_study.inputs.loading import validate_and_reconcile
from am_study.inputs.measurements import with_half_width
from am_study.pipeline.host import Host
from am_study.pipeline.plan.run_plan import RunPlan, mark_snapshot, matching_run_id, plan_run, report_skipped
from am_study.pipeline.plan.scope import channels_to_study
from am_study.pipeline.publish.drop_check import check_station_list
from am_study.pipeline.publish.provenance import history_tables, provenance_tables
from am_study.pipeline.publish.surviving_designs import surviving_designs
from am_study.pipeline.request import Outcome, RunRequest
from am_study.pipeline.study.channel_cache import ChannelCache
from am_study.pipeline.study.compiling import start_compiling
from am_study.pipeline.study.job import Batches
from am_study.pipeline.study.sweeps import study_sweep
from am_study.pipeline.study.whole_band import Study
from am_study.pipeline.work import PipelineSteps, study_and_publish
from data_contracts.frames import Frames
from data_contracts.inputs import INPUT_TABLES
from ingest.parsed_input import ParsedInput
from ingest.read import read_all
from warehouse.history import previous_tables, stored_inputs
from warehouse.publish import publish, writer_lock
from warehouse.store import open_warehouse, warehouse_path


def _read_stored(plan: RunPlan) -> Frames:
    """Load the last run's inputs, which were validated when they were first read."""
    with open_warehouse(plan.request.data_dir) as connection:
        inputs = stored_inputs(connection)
    half_width_deg = pl.lit(plan.settings.conductivity.half_width_deg, pl.Float64)
    measured = inputs["measured_conductivity"].with_columns(half_width_deg=half_width_deg)
    return inputs | {"measured_conductivity": measured}


def _validate(parsed: ParsedInput, plan: RunPlan, previous: Frames, host: Host) -> Frames:
    """Reconcile the records, check each table against its contract, and check that the list is complete."""
    inputs, warnings = validate_and_reconcile(parsed)
    data_contracts.expectations.require_all([(table, inputs[table.name]) for table in INPUT_TABLES])
    for warning in warnings:
        warn(f"warning: {warning}")
    host.show_rejected_rows(inputs["rejected_records"])
    if not plan.request.allow_drop:
        check_station_list(previous, inputs, plan.settings.refresh.largest_drop_pct)
    return with_half_width(inputs, plan.settings.conductivity.half_width_deg)


def _load(plan: RunPlan, previous: Frames, host: Host, report: StageCallback) -> Frames:
    report("Reading", 0)
    if not plan.data.source_files:
        return host.step("read_stored", _read_stored, plan, uses_files=True)
    parsed = host.step("read", read_all, plan.data.source_files, uses_files=True)
    report("Validating", 0.05)
    return host.step("validate", _validate, parsed, plan, previous, host)


def _study(
    plan: RunPlan, previous: Frames, inputs: Frames, batches: Batches, report: StageCallback
) -> Frames:
    """Study the channels whose inputs have changed, and then any sweeps. Keep the designs that are still valid."""
    request, scope = plan.request, plan.scope
    channels_khz = channels_to_study(inputs, scope.frequencies_khz)
    study = Study(inputs, scope.scenarios, channels_khz, plan.settings.service, cases=scope.cases)
    tables, studied_count = study.run(
        batches, report, ChannelCache(request.data_dir), reuse=not request.force
    )
    if studied_count < len(channels_khz):
        warn(
            f"Studied {studied_count} of {len(channels_khz)} channels; the inputs for the other channels have not changed."
        )
    designs = surviving_designs(request.data_dir, previous, plan, inputs, tables)
    swept = [
        study_sweep(study, sweep.scenarios, sweep.case, batches, report)
        for sweep in scope.sweeps
        if sweep.case
    ]
    return concat_tables([tables, *swept, designs])


def _publish(plan: RunPlan, previous: Frames, host: Host, inputs: Frames, results: Frames) -> None:
    tables = inputs | results | provenance_tables(plan, inputs, previous)
    publish(plan.request.data_dir, tables | history_tables(plan.request.data_dir, tables), previous)
    host.show_headline(plan.request.data_dir)


def build_with_lock_held(request: RunRequest, host: Host, is_refresh: bool = False) -> Outcome:
    """Build a run as `build_run` does, for a caller that already holds the writer lock."""
    plan = plan_run(request, is_refresh)
    if plan.data.note:
        warn(plan.data.note)
    if run_id := matching_run_id(plan):
        return report_skipped(plan, run_id)
    for note in plan.notes:
        warn(note)

    previous = previous_tables(request.data_dir, warn)
    is_narrowed = bool(plan.scope.frequencies_khz)
    start_compiling()
    work = PipelineSteps(
        load=partial(_load, plan, previous, host),
        study=partial(_study, plan, previous),
        publish=partial(_publish, plan, previous, host),
        is_narrowed=is_narrowed,
        # If there is an earlier run, most channels may be cached, so workers may not be needed.
        expects_national_study=(request.force or not previous)
        and plan.data.looks_national
        and not is_narrowed,
    )
    study_and_publish(work, host, request.dask, request.workers)
    mark_snapshot(plan)
    return Outcome(warehouse_path(request.data_dir), published=True)


def build_run(request: RunRequest, host: Host | None = None) -> Outcome:
    """Study the request's data and publish the warehouse, unless nothing has changed. Nothing is downloaded."""
    with writer_lock(request.data_dir):
        return build_with_lock_held(request, host or Host())
