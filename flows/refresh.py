"""The nightly flow: download a snapshot, then run on it."""

from dataclasses import replace
from typing import cast

import flows.prefect_defaults  # noqa: F401

from prefect import flow, get_run_logger
from prefect.runtime import deployment
from prefect.schedules import Cron
from prefect.settings import PREFECT_API_URL
from prefect.states import Failed
from prefect.types.entrypoint import EntrypointType

from am_study.console import warn
from am_study.pipeline.download.snapshot import RefreshScope, take_snapshot, without_new_secondaries
from am_study.pipeline.plan.run_plan import check_refresh
from am_study.pipeline.request import Outcome, RunRequest
from am_study.settings import UserSettings, load_settings
from data_contracts.schema import ContractError
from flows.exhibit import exhibits_flow
from flows.run import run_locked
from flows.server.connection import reaching
from flows.site import site_flow
from flows.tasks import step
from ingest.download.fetch import Fetched
from ingest.download.problems import write_report
from ingest.download.snapshots import Snapshot, SnapshotStore
from ingest.files import InputError
from warehouse.publish import writer_lock
from warehouse.store import WarehouseError

_STOPS_A_RUN = (InputError, ContractError, WarehouseError)


def _say(message: str) -> None:
    warn(f"warning: {message}")
    get_run_logger().warning("%s", message)


@step
def download_snapshot(request: RunRequest, settings: UserSettings, scope: RefreshScope) -> Fetched:
    """Take a snapshot of the best copy of each source that is switched on, and say what went wrong."""
    fetched = take_snapshot(request, settings, scope.stations)
    for message in fetched.messages:
        _say(message)
    if report := write_report(request.data_dir, fetched.problems):
        _say(f"something that was sent was not understood; please attach {report} to a bug report")
    return fetched


def _run_on(snapshot: Snapshot, request: RunRequest) -> Outcome:
    """Run on the snapshot; should that fail, on its main list with the other sources as they were."""
    try:
        return run_locked(replace(request, snapshot=snapshot.id), is_refresh=True)
    except _STOPS_A_RUN as error:
        if (fallback := without_new_secondaries(SnapshotStore(request.data_dir), snapshot)) is None:
            raise
        snapshot, set_aside = fallback
        warn(f"The run failed, and is tried again without the new copy of {', '.join(set_aside)}.")
        outcome = run_locked(replace(request, snapshot=snapshot.id), is_refresh=True)
        _say(f"{', '.join(set_aside)}: set aside, since the run failed with the new copy: {error}")
        return replace(outcome, is_stale=True)


def _renews_site(request: RunRequest) -> bool:
    try:
        site_flow(request.data_dir)
    except (*_STOPS_A_RUN, OSError) as error:
        _say(f"the site was not renewed, and the last one stands: {error}")
        return False
    return True


def _renews_exhibits(request: RunRequest) -> bool:
    try:
        exhibits_flow(request.data_dir)
    except WarehouseError as error:
        _say(str(error))
        return False
    return True


@flow(name="daytimer-refresh", persist_result=False)
def refresh_flow(request: RunRequest, scope: RefreshScope | None = None) -> Outcome:
    """Download what has changed, run on the new snapshot, and renew the site and the watched exhibits.

    Parameters
    ----------
    request : RunRequest
        As for `run_flow`. Its sources are read beside the download. Unless it has `replace`, the last run's
        scenarios, cases and sweeps are kept, and recalculated on the new data.
    scope : RefreshScope, optional
        Narrows the sources, or the station pages.

    Returns
    -------
    Outcome
        `is_stale` is true if a source could not be renewed, was set aside, or is old, or if the site or an
        exhibit could not be renewed. A deployment's run then ends in the failed state `Stale`, though it has published.

    Raises
    ------
    InputError
        If no station data could be downloaded and there is no earlier copy; and whatever `run_flow` raises.
    """
    scope = scope or RefreshScope()
    settings = scope.applied_to(load_settings(request.data_dir))
    with writer_lock(request.data_dir):
        check_refresh(request)
        fetched = download_snapshot(request, settings, scope)
        if fetched.snapshot is None:
            raise InputError("no station data could be downloaded, and there is no earlier copy")
        try:
            outcome = _run_on(fetched.snapshot, request)
        finally:
            SnapshotStore(request.data_dir).prune(settings.refresh.keep_snapshots)
    is_site_stale = settings.site.renew and not _renews_site(request)
    is_exhibit_stale = bool(settings.exhibits.watch) and not _renews_exhibits(request)
    outcome = replace(
        outcome, is_stale=outcome.is_stale or fetched.is_stale or is_site_stale or is_exhibit_stale
    )
    if outcome.is_stale and deployment.id:
        # No one sees a scheduled run's exit status, so its state must tell.
        said = "Published, but some data is stale or missing, or a document was not renewed. See the log."
        return cast(Outcome, Failed(name="Stale", message=said))
    return outcome


def serve_nightly(request: RunRequest, cron: str, time_zone: str) -> None:
    """Register the deployment `daytimer-refresh/nightly`, and run it on schedule until stopped.

    Parameters
    ----------
    request : RunRequest
        What each refresh is asked.
    cron : str
        The schedule, such as ``30 9 * * *``.
    time_zone : str
        The schedule's time zone, such as ``America/New_York``.

    Raises
    ------
    InputError
        If the schedule cannot be read, or `PREFECT_API_URL` names no server.
    """
    try:
        schedule = Cron(cron, timezone=time_zone)
    except (ValueError, KeyError) as error:
        raise InputError(f"--cron {cron!r} with --time-zone {time_zone!r}: {error}") from None
    if not PREFECT_API_URL.value():
        raise InputError(
            "a schedule needs a lasting Prefect server: run `prefect server start`, and set "
            "PREFECT_API_URL=http://127.0.0.1:4200/api. Or put `daytimer refresh` in cron; see docs/nightly.md"
        )
    with reaching(PREFECT_API_URL.value()):
        refresh_flow.serve(
            "nightly",
            schedule=schedule,
            parameters={"request": request.anchored()},
            limit=1,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
