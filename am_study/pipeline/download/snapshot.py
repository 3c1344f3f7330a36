"""From a refresh's request to a snapshot; and a second snapshot without the new secondary copies, should it fail."""

from collections.abc import Sequence
from dataclasses import dataclass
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
from ingest.files import InputError
from ingest.reading import Reading
from ingest.settle import quarantine


@dataclass(frozen=True)
class RefreshScope:
    """What a refresh downloads.

    Attributes
    ----------
    only : tuple of str
        The sources to use, by their names in `[addresses]`; all that are switched on, if empty.
    stations : tuple of str
        Call signs or facility ids. Only the station pages that bear on these are fetched; with the
        request's `force`, even those that are held.
    budget_minutes : float, optional
        How long to fetch station pages for, in place of the settings'.
    """

    only: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()
    budget_minutes: float | None = None

    def applied_to(self, settings: UserSettings) -> UserSettings:
        """The settings with every other source switched off. Raises InputError if the scope cannot be met."""
        in_use = settings.sources_in_use()
        if unknown := [name for name in self.only if name not in in_use]:
            raise InputError(f"--only {unknown[0]}: the sources that are switched on are {', '.join(in_use)}")
        if self.only and not set(self.only) & set(SOURCES_OF_STATIONS):
            raise InputError(f"--only {self.only[0]} gives no list of stations; add --only am_query")
        if self.stations and PAGES not in (self.only or in_use):
            raise InputError(f"--for needs the source {PAGES}, which is switched off")
        off = {name: "" for name in in_use if self.only and name not in self.only}
        # Set outright, since the default address of the pages depends on that of the list.
        addresses = settings.addresses | {PAGES: settings.address_of(PAGES)} | off
        budget = {} if self.budget_minutes is None else {"budget_minutes": self.budget_minutes}
        pace = settings.station_pages.model_copy(update=budget)
        return settings.model_copy(update={"addresses": addresses, "station_pages": pace})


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
