"""The main flow: ingest, validate, study, check, publish."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

import polars as pl
from prefect import flow

from am_engine import CriticalCurves, Ground, Operation, Scenario, study_power
from data_contracts import expectations
from data_contracts.catalogue import RUNS, SCENARIOS
from data_contracts.frames import Frames, conform, frame_of
from data_contracts.inputs import INPUT_TABLES, SIDE_TABLES
from data_contracts.results import RESULT_TABLES
from flows.console import Report, progress, warn
from flows.fingerprint import code_digest, digest
from flows.gate import refuse_sudden_drop
from flows.loading import critical_curves_of, ground_of, is_sample, operations_of, validate_and_settle
from flows.request import RunRequest, scenarios_for
from flows.settings import UserSettings, load_settings
from flows.steps import step
from ingest import builtin
from ingest.files import InputError
from ingest.intake import Intake
from ingest.recognise import find_sources, read_all
from ingest.snapshots import SnapshotStore
from warehouse.caveats import with_caveat
from warehouse.history import previous_tables
from warehouse.publish import publish, writer_lock
from warehouse.store import FORMAT_VERSION, warehouse_path

# Prefect's temporary server copes badly with hundreds of tasks, so channels go in batches.
_CHANNELS_A_TASK = 30


@dataclass(frozen=True)
class Outcome:
    """`published` is false when nothing had changed; `is_stale`, when a source could not be renewed."""

    warehouse: Path
    published: bool
    is_stale: bool = False


@step
def ingest_files(intake: Intake, settings: UserSettings) -> None:
    read_all(intake, settings.lms_columns)


@step
def validate_inputs(intake: Intake) -> Frames:
    inputs = validate_and_settle(intake)
    for table in INPUT_TABLES + SIDE_TABLES:
        expectations.require(table, inputs[table.name])
    return inputs


@step
def study_channels(
    operations: list[Operation],
    ground: Ground,
    scenarios: list[Scenario],
    curves: CriticalCurves | None,
    frequencies_khz: list[int],
) -> Frames:
    return study_power(operations, ground, scenarios, frequencies_khz, critical_curves=curves)


@step
def validate_results(batches: list[Frames], sample: bool) -> Frames:
    results = {}
    for table in RESULT_TABLES:
        if parts := [batch[table.name] for batch in batches if table.name in batch]:
            results[table.name] = conform(table, with_caveat(pl.concat(parts), sample))
            expectations.require(table, results[table.name])
    return results


@step
def load_warehouse(request: RunRequest, frames: Frames, previous: Frames) -> Path:
    return publish(request.data_dir, frames, previous)


def _provenance(
    request: RunRequest, scenarios: list[Scenario], run_id: int, fingerprint: str, sample: bool
) -> Frames:
    run = {
        "run_id": run_id,
        "run_at": datetime.now(UTC).replace(tzinfo=None),
        "version": version("daytimer"),
        "format_version": FORMAT_VERSION,
        "is_sample": sample,
        "command": request.command(),
        "frequencies": ", ".join(map(str, request.frequencies_khz)) or None,
        "snapshot_id": request.snapshot,
        "fingerprint": fingerprint,
    }
    described = [s.model_dump() | {"scenario": s.name, "settings": s.model_dump_json()} for s in scenarios]
    return {
        RUNS.name: with_caveat(frame_of(RUNS, [run]), sample),
        SCENARIOS.name: frame_of(SCENARIOS, described),
    }


def _frequencies_khz(request: RunRequest, operations: Sequence[Operation]) -> list[int]:
    present = {operation.frequency_khz for operation in operations if operation.is_us}
    if absent := sorted(set(request.frequencies_khz) - present):
        raise InputError(f"--frequency {absent[0]}: the sources have no US station on {absent[0]} kHz")
    return sorted(set(request.frequencies_khz) or present)


def _source_paths(request: RunRequest) -> list[Path]:
    if request.snapshot is None:
        return list(request.sources) or [builtin.SAMPLE]
    snapshot = SnapshotStore(request.data_dir).find(request.snapshot)
    snapshot.verify()
    return [snapshot.path, *request.sources]


def _study_and_publish(request: RunRequest, report: Report) -> Outcome:
    scenarios, settings = scenarios_for(request.scenarios), load_settings(request.data_dir)
    report("Reading", 0)
    intake, previous = (
        find_sources(_source_paths(request), settings.lms_columns),
        previous_tables(request.data_dir),
    )
    files = [(name, source.file.container.sha256) for name, source in intake.sources.items()]
    fingerprint = digest(files, scenarios, request.frequencies_khz, settings.lms_columns, code_digest())
    last_run = previous["runs"].sort("run_id").row(-1, named=True) if previous else {"run_id": 0}
    if last_run.get("fingerprint") == fingerprint and not request.force:
        warn(
            f"Nothing has changed since run {last_run['run_id']}, so the study is skipped; --force repeats it."
        )
        return Outcome(warehouse_path(request.data_dir), published=False)
    ingest_files(intake, settings)
    report("Validating", 0.05)
    inputs = validate_inputs(intake)
    for warning in intake.warnings:
        warn(f"warning: {warning}")
    del intake
    if not request.allow_drop:
        refuse_sudden_drop(previous, inputs["stations"], settings.refresh.largest_drop_pct)
    operations, ground, sample = operations_of(inputs), ground_of(inputs), is_sample(inputs)
    frequencies_khz, batches = _frequencies_khz(request, operations), []
    for start in range(0, len(frequencies_khz), _CHANNELS_A_TASK):
        report("Studying", 0.15 + 0.65 * start / len(frequencies_khz))
        batches.append(
            study_channels(
                operations,
                ground,
                scenarios,
                critical_curves_of(inputs),
                frequencies_khz[start : start + _CHANNELS_A_TASK],
            )
        )
    report("Checking the results", 0.8)
    results = validate_results(batches, sample)
    report("Publishing", 0.95)
    provenance = _provenance(request, scenarios, last_run["run_id"] + 1, fingerprint, sample)
    return Outcome(load_warehouse(request, inputs | results | provenance, previous), published=True)


def run_locked(request: RunRequest) -> Outcome:
    """The steps of a run, for a flow that holds the writer's lock."""
    store = SnapshotStore(request.data_dir)
    if not request.sources and not request.snapshot:
        if newest := store.last_good():
            request = replace(request, snapshot=newest.id)
            warn(f"No --source given: using snapshot {newest.id}.")
        else:
            warn("No --source or snapshot: using the built-in sample, which has neighbours missing.")
    with progress() as report:
        outcome = _study_and_publish(request, report)
    if request.snapshot:
        store.mark_published(store.find(request.snapshot))
    return outcome


@flow(name="daytimer-run", persist_result=False)
def run_flow(request: RunRequest) -> Outcome:
    """Study the sources under the scenarios and publish the warehouse."""
    with writer_lock(request.data_dir):
        return run_locked(request)
