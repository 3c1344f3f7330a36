"""The main flow: ingest, validate, study, check, publish."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path

from prefect import flow

from am_engine import Scenario
from am_engine.compiled import is_compiled
from data_contracts import expectations
from data_contracts.catalogue import RUNS, SCENARIOS
from data_contracts.frames import Frames, frame_of
from data_contracts.inputs import INPUT_TABLES
from data_contracts.service import OUTLINES, TOWNS
from flows.batches import study_here, study_on_dask
from flows.request import RunRequest, scenarios_for
from flows.steps.channel_cache import ChannelCache
from flows.steps.console import Report, progress, warn
from flows.steps.fingerprint import code_digest, digest
from flows.steps.gate import refuse_sudden_drop
from flows.steps.loading import circumstances_of, validate_and_settle
from flows.steps.people import population_source
from flows.steps.results import scenario_rows, validate_results
from flows.steps.settings import UserSettings, load_settings
from flows.steps.studies import Study
from flows.tasks import step
from ingest import builtin
from ingest.files import InputError
from ingest.intake import Intake, Row
from ingest.recognise import find_sources, read_all
from ingest.snapshots import SnapshotStore
from ingest.towns import us_towns
from warehouse.caveats import Circumstances, with_caveat
from warehouse.history import previous_tables
from warehouse.publish import publish, writer_lock
from warehouse.store import FORMAT_VERSION, warehouse_path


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
    for table in INPUT_TABLES:
        expectations.require(table, inputs[table.name])
    return inputs


@step
def load_warehouse(request: RunRequest, frames: Frames, previous: Frames) -> Path:
    return publish(request.data_dir, frames, previous)


def _provenance(
    request: RunRequest, scenarios: list[Scenario], facts: Row, circumstances: Circumstances
) -> Frames:
    run = facts | {
        "run_at": datetime.now(UTC).replace(tzinfo=None),
        "version": version("daytimer"),
        "format_version": FORMAT_VERSION,
        "is_sample": circumstances.is_sample,
        "command": request.command(),
        "frequencies": ", ".join(map(str, request.frequencies_khz)) or None,
        "snapshot_id": request.snapshot,
    }
    return {
        RUNS.name: with_caveat(frame_of(RUNS, [run]), circumstances),
        SCENARIOS.name: scenario_rows(scenarios, is_swept=False),
        TOWNS.name: us_towns(),
        OUTLINES.name: frame_of(OUTLINES, builtin.map_outlines()),
    }


def _frequencies_khz(request: RunRequest, inputs: Frames) -> list[int]:
    present = set(inputs["operations"].filter(country="US")["frequency_khz"])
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
    service = settings.service.model_copy(
        update={"listenable_mv_m": request.listenable_mv_m or settings.service.listenable_mv_m}
    )
    report("Reading", 0)
    intake, previous = (
        find_sources(_source_paths(request), settings.lms_columns),
        previous_tables(request.data_dir),
    )
    files = [(name, source.file.container.sha256) for name, source in intake.sources.items()]
    fingerprint = digest(
        files, scenarios, request.frequencies_khz, settings.lms_columns, service, code_digest()
    )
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
    if not is_compiled():
        warn("The engine is compiled on first use, which takes about a minute.")
    study = Study(inputs, scenarios, _frequencies_khz(request, inputs), service)
    batches = partial(study_on_dask, request.dask) if request.dask else study_here
    found, studied = study.run(batches, report, ChannelCache(request.data_dir), reuse=not request.force)
    if studied < len(study.frequencies_khz):
        warn(
            f"Studied {studied} of {len(study.frequencies_khz)} channels; the others' inputs have not changed."
        )
    report("Checking the results", 0.8)
    circumstances = circumstances_of(inputs, bool(request.frequencies_khz))
    results = validate_results(found, circumstances)
    report("Publishing", 0.95)
    facts = {
        "run_id": last_run["run_id"] + 1,
        "fingerprint": fingerprint,
        "population_source": population_source(inputs),
    }
    provenance = _provenance(
        request,
        scenarios,
        facts | service.model_dump() | {"service_settings": service.model_dump_json()},
        circumstances,
    )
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
