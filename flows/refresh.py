"""The nightly flow: download a snapshot, then run on it."""

from dataclasses import replace

from prefect import flow, get_run_logger
from prefect.schedules import Cron
from prefect.settings import PREFECT_API_URL
from prefect.types.entrypoint import EntrypointType

from flows.exhibit import exhibits_flow
from flows.request import Outcome, RunRequest
from flows.run import run_locked
from flows.steps.console import warn
from flows.steps.settings import UserSettings, load_settings
from flows.tasks import step
from ingest.download.fetch import Fetched, Fetcher
from ingest.download.snapshots import SnapshotStore
from ingest.download.transfer import Patience
from ingest.files import InputError
from warehouse.publish import writer_lock


@step
def download_snapshot(request: RunRequest, settings: UserSettings) -> Fetched:
    """Take a snapshot of the best copy of each source that is switched on."""
    patience = Patience(**settings.download.model_dump())
    fetcher = Fetcher(request.data_dir, patience, settings.refresh.stale_after_days, settings.lms_columns)
    return fetcher.fetch(settings.remotes())


@flow(name="daytimer-refresh", persist_result=False)
def refresh_flow(request: RunRequest) -> Outcome:
    """Download what has changed, run on the new snapshot, and renew the watched exhibits.

    Parameters
    ----------
    request : RunRequest
        As for `run_flow`. Its sources are read beside the download.

    Returns
    -------
    Outcome
        `is_stale` is true if a source could not be renewed, or its content is old.

    Raises
    ------
    InputError
        If no station data could be downloaded and there is no earlier copy; and whatever `run_flow` raises.
    """
    settings = load_settings(request.data_dir)
    with writer_lock(request.data_dir):
        warn("Downloading...")
        fetched = download_snapshot(request, settings)
        for message in fetched.messages:
            warn(f"warning: {message}")
            get_run_logger().warning("%s", message)
        if fetched.snapshot is None:
            raise InputError("no station data could be downloaded, and there is no earlier copy")
        try:
            outcome = run_locked(replace(request, snapshot=fetched.snapshot.id))
        finally:
            SnapshotStore(request.data_dir).prune(settings.refresh.keep_snapshots)
    if settings.exhibits.watch:
        exhibits_flow(request.data_dir)
    return replace(outcome, is_stale=fetched.is_stale)


def serve_nightly(request: RunRequest, cron: str, time_zone: str) -> None:
    """Register the deployment `daytimer-refresh/nightly`, and run it on schedule until stopped.

    Parameters
    ----------
    request : RunRequest
        What each refresh is asked.
    cron : str
        The schedule, such as ``30 5 * * *``.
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
            "PREFECT_API_URL=http://127.0.0.1:4200/api. Or put `daytimer refresh` in cron; see docs/refresh.md"
        )
    refresh_flow.serve(
        "nightly",
        schedule=schedule,
        parameters={"request": request.anchored()},
        limit=1,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
