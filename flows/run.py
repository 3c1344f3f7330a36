"""The main flow: ingest, validate, study, check, publish."""

from pathlib import Path

from prefect import flow

from data_contracts import expectations
from data_contracts.frames import Frames
from data_contracts.inputs import INPUT_TABLES
from flows.batches import batch_runner
from flows.request import Outcome, RunRequest
from flows.steps.console import Report, progress, warn
from flows.steps.publish.drop_check import refuse_sudden_drop
from flows.steps.publish.provenance import provenance_tables
from flows.steps.publish.results import validate_results
from flows.steps.read.loading import circumstances_of, validate_and_settle
from flows.steps.read.measurements import with_half_width
from flows.steps.read.run_plan import mark_snapshot, plan_of, skipped
from flows.steps.read.scope import channels_to_study, with_default_source
from flows.steps.study.channel_cache import ChannelCache
from flows.steps.study.compiling import start_compiling
from flows.steps.study.whole_band import Study
from flows.tasks import step
from ingest.read import read_all
from ingest.reading import Reading
from ingest.recognise import Found
from warehouse.history import previous_tables, run_with
from warehouse.publish import publish, writer_lock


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
    # Find the files, and stop here if the last run had the same ones and the same settings.
    report("Reading", 0)
    scenarios, cases, settings, found, fingerprint = plan_of(request)
    if not request.force and (run_id := run_with(fingerprint, request.data_dir)):
        return skipped(request, run_id)
    previous = previous_tables(request.data_dir, warn)

    # Read and settle them.
    start_compiling()
    reading = ingest_files(found)
    report("Validating", 0.05)
    inputs = with_half_width(validate_inputs(reading), settings.conductivity.half_width_deg)
    del reading  # the study needs the memory
    if not request.allow_drop:
        refuse_sudden_drop(previous, inputs, settings.refresh.largest_drop_pct)

    # Study the channels whose inputs have changed.
    channels_khz = channels_to_study(inputs, request.frequencies_khz)
    study, cache = (
        Study(inputs, scenarios, channels_khz, settings.service, cases=cases),
        ChannelCache(request.data_dir),
    )
    tables, studied = study.run(batch_runner(request.dask), report, cache, reuse=not request.force)
    if studied < len(channels_khz):
        warn(f"Studied {studied} of {len(channels_khz)} channels; the others' inputs have not changed.")

    report("Checking the results", 0.8)
    circumstances = circumstances_of(inputs, is_narrowed=bool(request.frequencies_khz))
    results = step(validate_results)(tables, circumstances)

    report("Publishing", 0.95)
    run_id = previous["runs"].sort("run_id")["run_id"][-1] + 1 if previous else 1
    provenance = provenance_tables(request, study, circumstances, run_id=run_id, fingerprint=fingerprint)
    return Outcome(load_warehouse(request, inputs | results | provenance, previous), published=True)


@step
def ingest_files(found: Found) -> Reading:
    """Read every file through."""
    return read_all(found)


@step
def validate_inputs(reading: Reading) -> Frames:
    """Settle what was read, hold each table to its contract, and print the warnings."""
    inputs, warnings = validate_and_settle(reading)
    for table in INPUT_TABLES:
        expectations.require(table, inputs[table.name])
    for warning in warnings:
        warn(f"warning: {warning}")
    return inputs


@step
def load_warehouse(request: RunRequest, frames: Frames, previous: Frames) -> Path:
    """Build the new warehouse, and put it in the old one's place."""
    return publish(request.data_dir, frames, previous)
