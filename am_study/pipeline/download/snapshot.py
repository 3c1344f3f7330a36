"""From a refresh's request to a snapshot; and a second snapshot without the new secondary copies, should it fail."""

from collections.abc import Sequence
from pathlib import Path

from am_study.console import warn
from am_study.inputs.loading import validate_and_settle
from am_study.pipeline.download.pages import PageOrder, gather_pages
from am_study.pipeline.plan.last_run import last_run
from am_study.pipeline.plan.scope import scope_of
from am_study.pipeline.request import RunRequest
from am_study.settings import UserSettings
from ingest.download.copies import Copy, content_of
from ingest.download.fetch import Fetched, Fetcher
from ingest.download.pages import SOURCE as PAGES
from ingest.download.rate_limit import Patience
from ingest.download.remotes import SOURCES_OF_STATIONS
from ingest.download.snapshots import Snapshot, SnapshotStore
from ingest.reading import Reading
from ingest.settle import quarantine


def _refuse_unfit(reading: Reading) -> None:
    """Raise InputError if a source, taken alone, breaks its contracts or fails the self-check."""
    if reading.licences:
        validate_and_settle(reading)
    else:
        quarantine.refuse_broken_tables(quarantine.without_invalid_rows(reading).ledger)


def take_snapshot(request: RunRequest, settings: UserSettings, stations: Sequence[str]) -> Fetched:
    """The best copy of each source that is switched on, and then the station pages that go with them."""
    patience, stale_after_days = Patience(**settings.download.model_dump()), settings.refresh.stale_after_days
    fetcher = Fetcher(request.data_dir, patience, stale_after_days, settings.lms_columns, _refuse_unfit)
    copies: dict[str, Copy] = {}
    for remote in settings.remotes():
        warn(f"Downloading {remote.name}...")
        copies[remote.name] = fetcher.best_copy(remote)
    if settings.address_of(PAGES):
        scenarios = scope_of(request, last_run(request.data_dir), is_refresh=True).scenarios
        afresh = request.force and bool(stations)
        order = PageOrder(request.data_dir, settings, scenarios, stations, request.frequencies_khz, afresh)
        copies[PAGES] = gather_pages(order, copies)
    return fetcher.snapshot_of(copies)


def without_new_secondaries(store: SnapshotStore, failed: Snapshot) -> tuple[Snapshot, list[str]] | None:
    """A snapshot with the same main list, and every other source as last published; and the sources so changed.

    Each copy has passed on its own, but two can still fail together. It is None if there is nothing to set aside.
    """
    sources = sorted({name.partition("/")[0] for name in failed.hashes})
    main = next(name for name in SOURCES_OF_STATIONS if name in sources)
    files, changed = dict[str, Path](), []
    for source in sources:
        new = failed.files_of(source)
        kept = new if source == main else store.last_good_files(source, published_only=True)
        if content_of(kept) != content_of(new):
            changed.append(source)
        files |= {f"{source}/{name}": path for name, path in kept.items()}
    return (store.add(files), changed) if changed else None
