"""What a run is asked to study, and whether the last run has already. It loads neither Prefect nor the engine."""

from typing import NamedTuple

from am_engine import Case, Scenario, cases_with
from flows.request import Outcome, RunRequest, scenarios_for
from flows.steps.console import warn
from flows.steps.fingerprint import run_fingerprint
from flows.steps.read.scope import source_paths
from flows.steps.settings import UserSettings, load_settings
from ingest.download.snapshots import SnapshotStore
from ingest.recognise import Found, find_sources
from warehouse.store import warehouse_path


class RunPlan(NamedTuple):
    scenarios: list[Scenario]
    cases: tuple[Case, ...]
    settings: UserSettings
    found: Found
    fingerprint: str


def plan_of(request: RunRequest) -> RunPlan:
    """Read the rules and settings, and find the files."""
    scenarios, cases = scenarios_for(request.scenarios), cases_with(request.cases)
    settings = load_settings(request.data_dir).with_listenable(request.listenable_mv_m)
    found = find_sources(source_paths(request), settings.lms_columns)
    fingerprint = run_fingerprint(found, [*scenarios, *cases], request.frequencies_khz, settings)
    return RunPlan(scenarios, cases, settings, found, fingerprint)


def skipped(request: RunRequest, run_id: int) -> Outcome:
    """Say that the last run stands."""
    warn(f"Nothing has changed since run {run_id}, so the study is skipped; --force repeats it.")
    return Outcome(warehouse_path(request.data_dir), published=False)


def mark_snapshot(request: RunRequest) -> None:
    """Note that the request's snapshot, if it has one, is the published run's."""
    if request.snapshot:
        store = SnapshotStore(request.data_dir)
        store.mark_published(store.find(request.snapshot))
