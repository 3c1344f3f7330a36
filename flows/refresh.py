"""The nightly flow: download a snapshot, then run on it."""

from dataclasses import replace
from pathlib import Path
from typing import cast

import flows.prefect_defaults  # noqa: F401

from prefect import Flow, flow, get_client
from prefect.client.schemas import FlowRun
from prefect.runtime import deployment
from prefect.schedules import Cron
from prefect.settings import PREFECT_API_URL
from prefect.states import Failed, State
from prefect.types.entrypoint import EntrypointType
from pydantic import TypeAdapter

from am_study.errors import WorkerError
from am_study.operation.run_log import RunLog, is_recording
from am_study.operation.validation import data_docs_on_failure
from am_study.pipeline.download.scope import RefreshScope
from am_study.pipeline.refresh import refresh_run
from am_study.pipeline.request import Outcome, RunRequest
from am_study.settings import load_settings
from data_contracts.schema import ContractError
from flows.exhibit import exhibits_flow
from flows.host import PrefectHost
from flows.notify import report_bad_refreshes, watched_refresh
from flows.server.connection import bypass_proxy_if_local
from flows.site import site_flow
from ingest.files import InputError
from warehouse.store import WarehouseError


def _try_update_site(request: RunRequest, host: PrefectHost) -> bool:
    try:
        site_flow(request.data_dir, request.workers)
    except (InputError, ContractError, WarehouseError, WorkerError, OSError) as error:
        host.warn(f"the site was not updated, and the previous version is unchanged: {error}")
        return False
    return True


def _try_update_exhibits(data_dir: Path, host: PrefectHost) -> bool:
    try:
        exhibits_flow(data_dir)
    except WarehouseError as error:
        host.warn(str(error))
        return False
    return True


def _refresh(request: RunRequest, scope: RefreshScope | None, host: PrefectHost) -> Outcome:
    settings = load_settings(request.data_dir)
    with data_docs_on_failure(request.data_dir):
        outcome = refresh_run(request, scope, host)
    is_site_stale = settings.site.renew and not _try_update_site(request, host)
    is_exhibit_stale = bool(settings.exhibits.watch) and not _try_update_exhibits(request.data_dir, host)
    return replace(outcome, is_stale=outcome.is_stale or is_site_stale or is_exhibit_stale)


def _report_crash(flow: Flow, flow_run: FlowRun, state: State) -> None:
    """Report a deployment's run whose process died. Prefect calls this in the worker, which outlives it."""
    if is_recording():  # The process is still alive, and will report the refresh itself.
        return
    data_dir = TypeAdapter(RunRequest).validate_python(flow_run.parameters["request"]).data_dir
    log = RunLog(data_dir)
    # The worker's copy of the flow run dates from before it started.
    with get_client(sync_client=True) as client:
        start_time = client.read_flow_run(flow_run.id).start_time
    if start_time is None:  # The flow never began, so it logged nothing.
        log.end(log.start("refresh"), "failed", f"Prefect could not start the refresh: {state.message}")
    report_bad_refreshes(data_dir)


@flow(name="daytimer-refresh", persist_result=False, on_crashed=[_report_crash])
def refresh_flow(request: RunRequest, scope: RefreshScope | None = None) -> Outcome:
    """Download what has changed, run on the new snapshot, and update the site and the watched exhibits.

    Parameters
    ----------
    request : RunRequest
        The run to build. Its sources are read in addition to the download. Unless `replace` is set, the last run's
        scenarios, cases and sweeps are kept and recalculated on the new data.
    scope : RefreshScope, optional
        Limits which sources or station pages are downloaded.

    Returns
    -------
    Outcome
        `is_stale` is true if a source could not be updated, was skipped, or is old, or if the site or an exhibit
        could not be updated. A deployment's run then ends in the failed state `Stale`, even though it published.

    Raises
    ------
    InputError
        If no station data could be downloaded and there is no earlier copy. Any error of `run_flow` can also occur.
    """
    host = PrefectHost()
    with watched_refresh(request.data_dir) as recording:
        recording.messages = host.warnings
        outcome = _refresh(request, scope, host)
        recording.outcome = "stale" if outcome.is_stale else "published" if outcome.published else "unchanged"
    if outcome.is_stale and deployment.id:
        # No one sees a scheduled run's exit status, so report the problem in its state.
        message = "Published, but some data is stale or missing, or a document was not updated. See the log."
        return cast(Outcome, Failed(name="Stale", message=message))
    return outcome


def serve_nightly(request: RunRequest, cron: str, time_zone: str) -> None:
    """Register the deployment `daytimer-refresh/nightly`, and run it on schedule until stopped.

    Parameters
    ----------
    request : RunRequest
        The request for each refresh.
    cron : str
        The schedule, such as ``30 9 * * *``.
    time_zone : str
        The schedule's time zone, such as ``America/New_York``.

    Raises
    ------
    InputError
        If the schedule is invalid, or `PREFECT_API_URL` is not set.
    """
    try:
        schedule = Cron(cron, timezone=time_zone)
    except (ValueError, KeyError) as error:
        raise InputError(f"--cron {cron!r} with --time-zone {time_zone!r}: {error}") from None
    if not PREFECT_API_URL.value():
        raise InputError(
            "a schedule needs a persistent Prefect server: run `prefect server start`, and set "
            "PREFECT_API_URL=http://127.0.0.1:4200/api. Or put `daytimer refresh` in cron; see docs/nightly.md"
        )
    with bypass_proxy_if_local(PREFECT_API_URL.value()):
        refresh_flow.serve(
            "nightly",
            schedule=schedule,
            parameters={"request": request.anchored()},
            limit=1,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
