"""What a run is asked to study, and whether the last run has already. It loads neither Prefect nor the engine."""

from dataclasses import dataclass

from am_engine import Case, Scenario
from flows.request import Outcome, RunRequest, case_names_in, cases_for, check_workers, scenarios_for
from flows.steps.console import warn
from flows.steps.fingerprint import run_fingerprint
from flows.steps.read.scope import source_paths, with_default_source
from flows.steps.settings import UserSettings, load_settings
from ingest.download.snapshots import SnapshotStore
from ingest.files import InputError
from ingest.recognise import Found, find_sources
from warehouse.history import run_with
from warehouse.publish import writer_lock
from warehouse.store import warehouse_path


@dataclass(frozen=True)
class RunPlan:
    """A request with its rules and settings read, and its files found."""

    request: RunRequest
    scenarios: list[Scenario]
    cases: tuple[Case, ...]
    settings: UserSettings
    found: Found
    fingerprint: str


def plan_of(request: RunRequest) -> RunPlan:
    """Read the rules and settings, and find the files."""
    scenarios, cases = scenarios_for(request.scenarios), cases_for(request.cases)
    settings = load_settings(request.data_dir).with_listenable(request.listenable_mv_m)
    found = find_sources(source_paths(request), settings.lms_columns)
    fingerprint = run_fingerprint(found, [*scenarios, *cases], request.frequencies_khz, settings)
    return RunPlan(request, scenarios, cases, settings, found, fingerprint)


def skipped(request: RunRequest, run_id: int) -> Outcome:
    """Say that the last run stands."""
    warn(f"Nothing has changed since run {run_id}, so the study is skipped; --force repeats it.")
    return Outcome(warehouse_path(request.data_dir), published=False)


def mark_snapshot(request: RunRequest) -> None:
    """Note that the request's snapshot, if it has one, is the published run's."""
    if request.snapshot:
        store = SnapshotStore(request.data_dir)
        store.mark_published(store.find(request.snapshot))


def check_request(request: RunRequest) -> None:
    """Refuse a slip before anything slow starts."""
    if request.listenable_mv_m is not None and not 0.05 <= request.listenable_mv_m <= 100:
        raise InputError(
            f"the listenable level must be from 0.05 to 100 mV/m, not {request.listenable_mv_m:g}"
        )
    for frequency_khz in request.frequencies_khz:
        if frequency_khz not in range(530, 1701):
            raise InputError(
                f"a frequency must be a whole number from 530 to 1700 kHz, not {frequency_khz!r}"
            )
    check_workers(request.workers, request.dask)
    scenarios_for(request.scenarios)
    cases_for(request.cases)
    if (names := case_names_in(request.cases))[1:]:
        warn(
            f"warning: only one case can lead, so {names[0]} does. The others are worked beside it, as always."
        )
    find_sources(request.sources, load_settings(request.data_dir).lms_columns)


def if_unchanged(request: RunRequest) -> Outcome | None:
    """The outcome, if the last run stands. It is known before Prefect or the engine is loaded."""
    if not warehouse_path(request.data_dir).exists():
        return None
    with writer_lock(request.data_dir):
        notes: list[str] = []
        request = with_default_source(request, notes.append)
        # A forced run looks too, so that a warehouse which another program holds is found before any wait.
        if (run_id := run_with(plan_of(request).fingerprint, request.data_dir)) is None or request.force:
            return None
        for note in notes:
            warn(note)
        mark_snapshot(request)
        return skipped(request, run_id)
