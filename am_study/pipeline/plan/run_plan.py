"""Plans a run, and checks whether the published run already matches. This loads neither Prefect nor the engine."""

from dataclasses import dataclass, replace
from pathlib import Path

from am_engine.rules.case import BASE
from am_study.console import warn
from am_study.pipeline.fingerprint import run_fingerprint
from am_study.pipeline.plan.last_run import LastRun, last_run
from am_study.pipeline.plan.losses import DiscardedWork, discarded_work_error, find_discarded_work
from am_study.pipeline.plan.run_data import RunData, choose_data
from am_study.pipeline.plan.scope import (
    RunScope,
    argument_for,
    own_cases,
    resolve_scope,
    scenario_option_values,
)
from am_study.pipeline.request import Outcome, RunRequest, case_names_in, check_workers
from am_study.run.records import RunOptions
from am_study.settings import UserSettings, load_settings
from am_study.wording import listed
from ingest.download.snapshots import SnapshotStore
from ingest.files import InputError
from ingest.recognize import RecognizedSources, find_sources
from warehouse.history import find_matching_run
from warehouse.publish import writer_lock
from warehouse.store import warehouse_path


@dataclass(frozen=True)
class RunPlan:
    """A request with its rules and settings read and its files found. `losses` is empty without `replace`."""

    request: RunRequest
    data: RunData
    scope: RunScope
    settings: UserSettings
    fingerprint: str
    options: RunOptions
    losses: list[DiscardedWork]
    notes: list[str]


def _allowed_losses(
    request: RunRequest, last: LastRun | None, source_files: RecognizedSources | None, is_refresh: bool
) -> list[DiscardedWork]:
    """Return what the run would discard. Raises WarehouseError if it would discard anything without `replace`."""
    if last is None:
        return []

    def losses_if(candidate: RunRequest) -> list[DiscardedWork]:
        scope = resolve_scope(candidate, last, is_refresh)
        service = load_settings(candidate.data_dir).with_listenable(scope.listenable_mv_m).service
        return find_discarded_work(last, scope, source_files, service.listenable_mv_m, is_refresh)

    losses = losses_if(request)
    if losses and not request.replace:
        raise discarded_work_error(losses, losses_if(replace(request, replace=True)))
    return losses


def _options(request: RunRequest, data: RunData, scope: RunScope, last: LastRun | None) -> RunOptions:
    """Return the options that reproduce this run in an empty folder, including everything kept from the last run."""
    case_files = [*request.cases, *(last.info.options.cases if last else ())]
    cases = [argument for argument in request.cases if argument not in case_names_in(request.cases)]
    named = {Path(argument).name for argument in cases}
    for case in own_cases(scope.cases):
        file = Path(argument_for(case.name, case_files)).name
        if file != case.name and file not in named:
            cases.append(file)
    if scope.cases[0].name != BASE:
        cases.insert(0, scope.cases[0].name)
    scenarios = scenario_option_values(
        scope.scenarios, scope.scenario_arguments, last.info.options.scenarios if last else ()
    )
    return RunOptions(
        sources=data.source_names,
        frequencies_khz=scope.frequencies_khz,
        scenarios=scenarios,
        cases=tuple(Path(case).name for case in cases),
        listenable_mv_m=scope.listenable_mv_m,
    )


def _notes(scope: RunScope, last: LastRun, losses: list[DiscardedWork]) -> list[str]:
    """Describe what the run automatically keeps from the last run, and what it changes."""
    notes = []
    kept = [
        f"the scenario {scenario.name}"
        for scenario in scope.scenarios
        if scenario.name not in scope.scenario_arguments
    ]
    kept += [f"the sweep {sweep.name}" for sweep in scope.sweeps]
    if kept:
        notes.append(f"This run also recalculates {listed(kept)}, from run {last.info.run_id}.")
    if losses:
        notes.append(f"Because of --replace, this run drops {listed([loss.description for loss in losses])}.")
    if scope.cases[0].name != last.cases[0].name:
        notes.append(f"The primary case changes from {last.cases[0].name} to {scope.cases[0].name}.")
    return notes


def plan_run(request: RunRequest, is_refresh: bool = False) -> RunPlan:
    """Read the rules and settings, and find the files. Raises WarehouseError if the run would drop earlier work."""
    last = last_run(request.data_dir)
    scope = resolve_scope(request, last, is_refresh)
    settings = load_settings(request.data_dir).with_listenable(scope.listenable_mv_m)
    data = choose_data(request, last, settings)
    losses = _allowed_losses(request, last, data.source_files, is_refresh)
    inputs = data.source_files or (last.info.fingerprint if last else "")
    return RunPlan(
        request,
        data,
        scope,
        settings,
        run_fingerprint(inputs, [*scope.scenarios, *scope.cases], scope.frequencies_khz, settings),
        _options(request, data, scope, last),
        losses,
        _notes(scope, last, losses) if last else [],
    )


def matching_run_id(plan: RunPlan) -> int | None:
    """Return the published run's ID if it already matches the plan exactly, or else None."""
    run_id = find_matching_run(plan.fingerprint, plan.request.data_dir)
    return None if plan.request.force or plan.losses else run_id


def mark_snapshot(plan: RunPlan) -> None:
    """Record that the published run uses the snapshot that was read, if there was one."""
    if plan.data.source_files and plan.data.snapshot:
        store = SnapshotStore(plan.request.data_dir)
        store.mark_published(store.find(plan.data.snapshot))


def report_skipped(plan: RunPlan, run_id: int) -> Outcome:
    """Report that the study is skipped because nothing has changed."""
    mark_snapshot(plan)
    warn(f"Nothing has changed since run {run_id}, so the study is skipped; --force repeats it.")
    return Outcome(warehouse_path(plan.request.data_dir), published=False)


def check_request(request: RunRequest) -> None:
    """Validate the arguments before anything slow starts."""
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
    resolve_scope(request, last_run(request.data_dir))
    names = case_names_in(request.cases)
    if len(names) > 1:
        warn(
            f"warning: only one case can be the primary case, so {names[0]} is used. The others are still studied."
        )
    find_sources(request.sources, load_settings(request.data_dir).lms_columns)


def check_refresh(request: RunRequest) -> None:
    """Raise WarehouseError, before anything is downloaded, if a refresh would drop earlier work."""
    source_files = find_sources(request.sources, load_settings(request.data_dir).lms_columns)
    _allowed_losses(request, last_run(request.data_dir), source_files, is_refresh=True)


def outcome_if_unchanged(request: RunRequest) -> Outcome | None:
    """Return the outcome if the published run is already up to date, or else None.

    This check, and any error that it raises, comes before Prefect or the engine is loaded.
    """
    if not warehouse_path(request.data_dir).exists():
        return None
    with writer_lock(request.data_dir):
        plan = plan_run(request)
        run_id = matching_run_id(plan)
        if run_id is None:
            return None
        if plan.data.note:
            warn(plan.data.note)
        return report_skipped(plan, run_id)
