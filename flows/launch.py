"""Starts a flow for the API or a command, on the user's Prefect server or a temporary one.

Prefect takes seconds to load. So each function validates its arguments first, then starts the server, and imports its
flow while the server starts.
"""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

from am_engine.rules.sweep import load_sweep
from am_study import Run
from am_study.console import warn
from am_study.errors import InputError
from am_study.pipeline.download.scope import RefreshScope
from am_study.pipeline.plan.additions import plan_addition
from am_study.pipeline.plan.last_run import LastRun
from am_study.pipeline.plan.run_plan import check_refresh, check_request, outcome_if_unchanged
from am_study.pipeline.request import Outcome, RunRequest, check_workers
from am_study.pipeline.study.compiling import start_compiling
from am_study.settings import load_settings
from flows.notify import watched_refresh
from flows.server.temporary import start_server
from warehouse.store import warehouse_path

if TYPE_CHECKING:
    from am_engine import Brief

Result = TypeVar("Result")


def _run_on_server(flow: Callable[..., Result], *arguments: object) -> Result:
    # Every flow validates tables. Great Expectations also loads while the server starts.
    import data_contracts.expectations  # noqa: F401
    from flows.server.connection import prefect_server

    with prefect_server():
        return flow(*arguments)


def _start_server_and_compiler() -> None:
    start_server()
    start_compiling()


def run(request: RunRequest) -> Outcome:
    check_request(request)
    if outcome := outcome_if_unchanged(request):
        return outcome
    _start_server_and_compiler()
    from flows.run import run_flow

    return _run_on_server(run_flow, request)


def add(request: RunRequest, scenarios: tuple[str, ...]) -> Outcome:
    if request != RunRequest(request.data_dir, dask=request.dask, workers=request.workers):
        raise InputError(
            "--add uses the published run's own sources, channels, cases and settings, so only --data-dir, --workers "
            "and --dask can be combined with it"
        )
    check_workers(request.workers, request.dask)
    with Run(request.data_dir) as published:
        addition = plan_addition(LastRun.of(published), scenarios)
    if not addition.files:
        for note in addition.notes:
            warn(note)
        return Outcome(warehouse_path(request.data_dir), published=False)
    _start_server_and_compiler()
    from flows.run import add_flow

    return _run_on_server(add_flow, request.data_dir, scenarios, request.dask, request.workers)


def sweep(request: RunRequest, file: Path, case: str | None) -> str:
    """Add a sweep. First build the requested run if it specifies sources or frequencies, or if there is no run yet."""
    load_sweep(file)
    check_workers(request.workers, request.dask)
    if request.sources or request.frequencies_khz or not warehouse_path(request.data_dir).exists():
        run(replace(request, cases=(case,) if case else ()))
    with Run(request.data_dir) as published:
        published.case(case)
    _start_server_and_compiler()
    from flows.sweep import sweep_flow

    return _run_on_server(sweep_flow, request.data_dir, file, request.dask, case, request.workers)


def design_daytimers(data_dir: Path, brief: "Brief", dask: str | None, workers: int | None) -> int:
    check_workers(workers, dask)
    Run(data_dir).close()
    _start_server_and_compiler()
    from flows.design import design_flow

    return _run_on_server(design_flow, data_dir, brief, dask, workers)


def refresh(request: RunRequest, scope: RefreshScope) -> Outcome:
    # A refresh that fails before its flow starts must be reported too.
    with watched_refresh(request.data_dir):
        scope.applied_to(load_settings(request.data_dir))
        check_request(request)
        check_refresh(request)
        start_server()
        from flows.refresh import refresh_flow

        return _run_on_server(refresh_flow, request, scope)


def schedule(request: RunRequest, cron: str, time_zone: str) -> None:
    check_request(request)
    check_refresh(request)
    from flows.refresh import serve_nightly

    serve_nightly(request, cron, time_zone)
