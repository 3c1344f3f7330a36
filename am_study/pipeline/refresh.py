"""Downloads a snapshot of the public records, and builds a run from it."""

from dataclasses import replace

from am_study.console import warn
from am_study.operation.retention import prune_snapshots
from am_study.pipeline.build import build_with_lock_held
from am_study.pipeline.download.scope import RefreshScope
from am_study.pipeline.download.snapshot import fallback_snapshot, take_snapshot
from am_study.pipeline.host import Host
from am_study.pipeline.plan.run_plan import check_refresh
from am_study.pipeline.request import Outcome, RunRequest
from am_study.settings import UserSettings, load_settings
from data_contracts.schema import ContractError
from ingest.download.fetch import FetchResult
from ingest.download.problems import write_report
from ingest.download.snapshots import Snapshot, SnapshotStore
from ingest.files import InputError
from warehouse.publish import writer_lock
from warehouse.store import WarehouseError


def _download(request: RunRequest, settings: UserSettings, scope: RefreshScope, host: Host) -> FetchResult:
    """Take a snapshot of the best copy of each source that is enabled, and report any problems."""
    fetched = take_snapshot(request, settings, scope.stations)
    for message in fetched.messages:
        host.warn(message)
    if report := write_report(request.data_dir, fetched.problems):
        host.warn(f"some downloaded data could not be parsed; please attach {report} to a bug report")
    return fetched


def _build_from(snapshot: Snapshot, request: RunRequest, host: Host) -> Outcome:
    """Build a run from the snapshot. If that fails, try its station list with the last good copies of the rest."""
    try:
        return build_with_lock_held(replace(request, snapshot=snapshot.id), host, is_refresh=True)
    except (InputError, ContractError, WarehouseError) as error:
        fallback = fallback_snapshot(SnapshotStore(request.data_dir), snapshot)
        if fallback is None:
            raise
        snapshot, skipped = fallback
        warn(
            f"The run failed. Retrying without the new copy of {', '.join(skipped)}, in case that is the cause."
        )
        outcome = build_with_lock_held(replace(request, snapshot=snapshot.id), host, is_refresh=True)
        host.warn(f"{', '.join(skipped)}: skipped, because the run failed with the new copy: {error}")
        return replace(outcome, is_stale=True)


def refresh_run(request: RunRequest, scope: RefreshScope | None = None, host: Host | None = None) -> Outcome:
    """Download what has changed, and publish a run from it. The request's sources are read in addition."""
    scope = scope or RefreshScope()
    host = host or Host()
    settings = scope.applied_to(load_settings(request.data_dir))
    with writer_lock(request.data_dir):
        check_refresh(request)
        fetched = host.step("download_snapshot", _download, request, settings, scope, host)
        if fetched.snapshot is None:
            raise InputError("no station data could be downloaded, and there is no earlier copy")
        try:
            outcome = _build_from(fetched.snapshot, request, host)
        finally:
            prune_snapshots(request.data_dir, settings.refresh.keep_snapshots)
    return replace(outcome, is_stale=outcome.is_stale or fetched.is_stale)
