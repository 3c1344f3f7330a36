"""The nightly flow: download a snapshot, then run on it."""

from dataclasses import replace

from prefect import flow, get_run_logger
from prefect.schedules import Cron
from prefect.settings import PREFECT_API_URL
from prefect.types.entrypoint import EntrypointType

from flows.exhibit import exhibits_flow
from flows.request import RunRequest
from flows.run import Outcome, run_locked
from flows.steps.console import warn
from flows.steps.settings import UserSettings, load_settings
from flows.tasks import step
from ingest.download import Patience
from ingest.fetch import Fetched, Fetcher
from ingest.files import InputError
from ingest.snapshots import SnapshotStore
from warehouse.publish import writer_lock


@step
def download_snapshot(request: RunRequest, settings: UserSettings) -> Fetched:
    patience = Patience(**settings.download.model_dump())
    fetcher = Fetcher(request.data_dir, patience, settings.refresh.stale_after_days, settings.lms_columns)
    return fetcher.fetch(settings.remotes())


@flow(name="daytimer-refresh", persist_result=False)
def refresh_flow(request: RunRequest) -> Outcome:
    """Download what has changed and publish it; the request's sources are read beside the download."""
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
    """Register the deployment `daytimer-refresh/nightly`, and run it on schedule until stopped."""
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
