"""Downloads a snapshot for a refresh, and builds a fallback snapshot if the run fails with it."""

from collections.abc import Sequence
from pathlib import Path

from am_study.console import warn
from am_study.inputs.loading import validate_and_reconcile
from am_study.pipeline.download.pages import StationPageRequest, gather_pages
from am_study.pipeline.plan.last_run import last_run
from am_study.pipeline.plan.scope import resolve_scope
from am_study.pipeline.request import RunRequest
from am_study.settings import UserSettings
from ingest.download.copies import SourceCopy, content_fingerprint
from ingest.download.fetch import Fetcher, FetchResult
from ingest.download.pages import SOURCE as PAGES
from ingest.download.rate_limit import RetryPolicy
from ingest.download.remotes import STATION_SOURCES
from ingest.download.snapshots import Snapshot, SnapshotStore
from ingest.parsed_input import ParsedInput
from ingest.reconcile import quarantine


def _validate_source(parsed: ParsedInput) -> None:
    """Raise InputError if a source, taken alone, violates its contracts or fails the self-check."""
    if parsed.licenses:
        validate_and_reconcile(parsed)
    else:
        quarantine.check_bad_row_limits(quarantine.without_invalid_rows(parsed).ledger)


def take_snapshot(request: RunRequest, settings: UserSettings, stations: Sequence[str]) -> FetchResult:
    """Download the best copy of each enabled source, and then the station pages that go with them."""
    retries = RetryPolicy(**settings.download.model_dump())
    stale_after_days = settings.refresh.stale_after_days
    fetcher = Fetcher(request.data_dir, retries, stale_after_days, settings.lms_columns, _validate_source)
    copies: dict[str, SourceCopy] = {}
    for remote in settings.remotes():
        warn(f"Downloading {remote.name}...")
        copies[remote.name] = fetcher.best_copy(remote)
    if settings.address_of(PAGES):
        scenarios = resolve_scope(request, last_run(request.data_dir), is_refresh=True).scenarios
        refetch = request.force and bool(stations)
        order = StationPageRequest(
            request.data_dir, settings, scenarios, stations, request.frequencies_khz, refetch
        )
        copies[PAGES] = gather_pages(order, copies)
    return fetcher.snapshot_of(copies)


def fallback_snapshot(store: SnapshotStore, failed: Snapshot) -> tuple[Snapshot, list[str]] | None:
    """Build a snapshot with the same station list and the last published copy of every other source.

    Two copies that are each valid alone can still fail together. Returns the snapshot and the names of the sources
    that were rolled back, or None if there is nothing to roll back.
    """
    sources = sorted({name.partition("/")[0] for name in failed.hashes})
    main = next(name for name in STATION_SOURCES if name in sources)
    files: dict[str, Path] = {}
    changed = []
    for source in sources:
        new = failed.files_of(source)
        kept = new if source == main else store.last_good_files(source, published_only=True)
        if content_fingerprint(kept) != content_fingerprint(new):
            changed.append(source)
        files |= {f"{source}/{name}": path for name, path in kept.items()}
    return (store.add(files), changed) if changed else None
