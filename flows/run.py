"""The main flow: ingest, validate, study, check, publish."""

from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import polars as pl
from prefect import flow

from am_engine import Operation, Scenario, study_night
from data_contracts import expectations
from data_contracts.catalogue import RUNS, SCENARIOS
from data_contracts.frames import Frames, conform, frame_of
from data_contracts.inputs import INPUT_TABLES
from data_contracts.results import RESULT_TABLES
from flows.console import progress, warn
from flows.loading import built_in_ground, is_sample, operations_of, validate_and_settle
from flows.request import RunRequest, scenarios_for
from flows.steps import step
from ingest import builtin
from ingest.files import InputError
from ingest.intake import Intake
from ingest.recognise import find_sources, read_all
from warehouse.caveats import with_caveat
from warehouse.publish import publish, writer_lock
from warehouse.store import FORMAT_VERSION

# Prefect's temporary server copes badly with hundreds of tasks, so channels go in batches.
_CHANNELS_A_TASK = 30


@step
def ingest_files(sources: Sequence[Path]) -> Intake:
    intake = find_sources(sources)
    read_all(intake)
    return intake


@step
def validate_inputs(intake: Intake) -> Frames:
    inputs = validate_and_settle(intake)
    for table in INPUT_TABLES:
        expectations.require(table, inputs[table.name])
    return inputs


@step
def study_channels(
    operations: list[Operation], scenarios: list[Scenario], frequencies_khz: list[int]
) -> Frames:
    return study_night(operations, built_in_ground(), scenarios, frequencies_khz)


@step
def validate_results(batches: list[Frames], sample: bool) -> Frames:
    results = {}
    for table in RESULT_TABLES:
        if parts := [batch[table.name] for batch in batches if table.name in batch]:
            results[table.name] = conform(table, with_caveat(pl.concat(parts), sample))
            expectations.require(table, results[table.name])
    return results


@step
def load_warehouse(request: RunRequest, scenarios: list[Scenario], frames: Frames, sample: bool) -> Path:
    run = {
        "run_id": 1,
        "run_at": datetime.now(UTC).replace(tzinfo=None),
        "version": version("daytimer"),
        "format_version": FORMAT_VERSION,
        "is_sample": sample,
        "command": request.command(),
        "frequencies": ", ".join(map(str, request.frequencies_khz)) or None,
    }
    described = [s.model_dump() | {"scenario": s.name, "settings": s.model_dump_json()} for s in scenarios]
    provenance = {
        RUNS.name: with_caveat(frame_of(RUNS, [run]), sample),
        SCENARIOS.name: frame_of(SCENARIOS, described),
    }
    return publish(request.data_dir, frames | provenance)


def _frequencies_khz(request: RunRequest, operations: Sequence[Operation]) -> list[int]:
    present = {operation.frequency_khz for operation in operations if operation.is_us}
    if absent := sorted(set(request.frequencies_khz) - present):
        raise InputError(f"--frequency {absent[0]}: the sources have no US station on {absent[0]} kHz")
    return sorted(set(request.frequencies_khz) or present)


@flow(name="daytimer-run", persist_result=False)
def run_flow(request: RunRequest) -> Path:
    """Study the sources under the scenarios and publish the warehouse."""
    scenarios = scenarios_for(request.scenarios)
    with writer_lock(request.data_dir), progress() as report:
        report("Reading", 0)
        intake = ingest_files(request.sources or [builtin.SAMPLE])
        report("Validating", 0.05)
        inputs = validate_inputs(intake)
        for warning in intake.warnings:
            warn(f"warning: {warning}")
        operations, sample = operations_of(inputs), is_sample(inputs)
        frequencies_khz, batches = _frequencies_khz(request, operations), []
        for start in range(0, len(frequencies_khz), _CHANNELS_A_TASK):
            report("Studying", 0.15 + 0.65 * start / len(frequencies_khz))
            batch_khz = frequencies_khz[start : start + _CHANNELS_A_TASK]
            batches.append(study_channels(operations, scenarios, batch_khz))
        report("Checking the results", 0.8)
        results = validate_results(batches, sample)
        report("Publishing", 0.95)
        return load_warehouse(request, scenarios, inputs | results, sample)
