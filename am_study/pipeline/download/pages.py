"""Fetches the station pages for a snapshot: first those of US stations, then others that affect their results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from am_engine import Scenario
from am_study.console import page_progress, warn
from am_study.inputs.loading import read_inputs
from am_study.pipeline.download.page_plan import (
    download_order,
    find_facility_id,
    hash_facility_rows,
    stations_affecting,
)
from am_study.pipeline.fingerprint import code_digest, digest
from am_study.settings import UserSettings
from am_study.wording import counted
from data_contracts.frames import Frames
from ingest.download.copies import SourceCopy, content_fingerprint
from ingest.download.page_store import COLLECTION, PageStore
from ingest.download.pages import SOURCE, PageFetcher
from ingest.download.problems import ParseProblem
from ingest.download.rate_limit import RateLimit, RetryPolicy
from ingest.download.remotes import STATION_SOURCES
from ingest.download.snapshots import SnapshotStore
from ingest.files import InputError, files_in

# The first batch is small, so that pages that fail the self-check are detected in minutes instead of hours.
_FIRST_BATCH_SIZE = 200
_MAX_FAILURES_LISTED = 3


@dataclass(frozen=True)
class StationPageRequest:
    """Specifies which station pages a refresh fetches.

    `stations` limits them to the pages that affect those stations. With `refetch`, pages are fetched even if they
    are already stored.
    """

    data_dir: Path
    settings: UserSettings
    scenarios: Sequence[Scenario]
    stations: Sequence[str] = ()
    frequencies_khz: Sequence[int] = ()
    refetch: bool = False


class _PageCollector:
    def __init__(self, order: StationPageRequest, list_files: Sequence[Path]) -> None:
        self.order = order
        self.list_files = list_files
        settings = order.settings
        self.list_inputs = read_inputs(list_files, settings.lms_columns)
        self.earlier = SnapshotStore(order.data_dir).last_good_files(SOURCE)
        self.fetcher = PageFetcher(
            settings.address_of(SOURCE),
            PageStore(order.data_dir),
            hash_facility_rows(self.list_inputs["operations"]),
            RateLimit(**settings.station_pages.model_dump()),
            RetryPolicy(**settings.download.model_dump()),
            self.list_inputs["operations"].rows_by_key("facility_id", named=True, include_key=True),
            order.refetch,
        )
        self.requested_ids = self._find_requested_ids()
        self.needed_ids = set(self.requested_ids)

    def _find_requested_ids(self) -> list[int]:
        """Return the facility IDs of the US stations whose results the user wants."""
        if self.order.stations:
            return [find_facility_id(self.list_inputs["stations"], name) for name in self.order.stations]
        studied = self.list_inputs["operations"].filter(country="US")
        if self.order.frequencies_khz:
            studied = studied.filter(studied["frequency_khz"].is_in(list(self.order.frequencies_khz)))
        return sorted(set(studied["facility_id"]))

    def collection(self) -> Path | None:
        target = SnapshotStore(self.order.data_dir).downloads / SOURCE / COLLECTION
        return self.fetcher.store.collect(self.fetcher.rows_keys, self.earlier.get(COLLECTION), target)

    def missing_ids(self) -> list[int]:
        return self.fetcher.lacking(download_order(self.list_inputs["operations"], self.needed_ids))

    def _untried(self) -> list[int]:
        return [
            facility_id
            for facility_id in self.missing_ids()
            if not self.fetcher.has_failed_before(facility_id)
        ]

    def _fetch(self, facility_ids: Sequence[int]) -> None:
        if facility_ids and not self.fetcher.stopped:
            with page_progress(len(facility_ids), self.fetcher.pace.interval_s) as on_page:
                self.fetcher.fetch(facility_ids, on_page)

    def _read_with_pages(self) -> Frames:
        """Read the station list with the pages stored so far.

        Raises InputError if those pages would make a run fail.
        """
        pages = self.collection()
        return (
            read_inputs([*self.list_files, pages], self.order.settings.lms_columns)
            if pages
            else self.list_inputs
        )

    def _state(self) -> bytes:
        pages = self.collection()
        content = content_fingerprint({COLLECTION: pages}) if pages else None
        # An earlier snapshot can substitute for a damaged page, but that page must still be fetched again.
        valid_ids = list(filter(self.fetcher.has_page, self.fetcher.rows_keys))
        return digest(
            self.fetcher.rows_keys,
            content,
            valid_ids,
            self.requested_ids,
            self.order.scenarios,
            code_digest(),
        ).encode()

    def gather(self) -> None:
        """Fetch pages until no result depends on a page that is available but not yet stored."""
        marker = self.fetcher.store.folder / ".daytimer-complete"
        may_be_done = marker.is_file() and self.fetcher.pace.keep_days is None and not self.missing_ids()
        if may_be_done and marker.read_bytes() == self._state():
            return
        untried = self._untried()
        if len(untried) > _FIRST_BATCH_SIZE:
            self._fetch(untried[:_FIRST_BATCH_SIZE])
            self._read_with_pages()
        self._fetch(self._untried())
        # Actual patterns change which stations affect a result, so look for those stations again after each batch.
        inputs = self._read_with_pages()
        while not self.fetcher.stopped:
            warn("Finding the stations that affect the results...")
            self.needed_ids |= stations_affecting(inputs, self.order.scenarios, self.requested_ids)
            untried = self._untried()
            if not untried:
                break
            self._fetch(untried)
            inputs = self._read_with_pages()
        # Pages that failed before come last, so that they cannot delay the others on every refresh.
        if retried := self.missing_ids():
            self._fetch(retried)
            self._read_with_pages()
        elif not (self.fetcher.stopped or self.fetcher.failures) and marker.parent.is_dir():
            marker.write_bytes(self._state())

    def messages(self) -> list[str]:
        fetcher = self.fetcher
        messages = []
        if causes := [f"facility {facility_id}: {cause}" for facility_id, cause in fetcher.failures.items()]:
            messages.append(
                f"{counted(len(causes), 'page')} failed and will be requested again; "
                f"{'; '.join(causes[:_MAX_FAILURES_LISTED])}. "
                f"The errors are recorded in {fetcher.store.folder / '*.failed'}"
            )
        if fetcher.stopped:
            messages.append(
                f"{fetcher.stopped}. {fetcher.fetched:,} pages were fetched and at least {len(self.missing_ids()):,} "
                "remain; the next refresh will continue from there"
            )
        return messages


def _offending_record(error: InputError, pages: Path | None) -> str:
    """Return the record that the error points to, if it is in the collection, where each record is one line."""
    if pages is None or error.path != pages:
        return ""
    return next((line for number, line in files_in(pages)[0].lines() if number == error.line), "")


def gather_pages(order: StationPageRequest, copies: Mapping[str, SourceCopy]) -> SourceCopy:
    """Fetch the pages for the best station list among the copies. Skip the pages if they would make a run fail."""
    lists = [copies[name].files for name in STATION_SOURCES if name in copies and copies[name].files]
    if not lists:
        return SourceCopy({})
    collector = _PageCollector(order, list(lists[0].values()))
    fetcher, earlier = collector.fetcher, collector.earlier
    try:
        collector.gather()
    except InputError as error:
        fallback = "using the last good pages" if earlier else "there are no earlier pages"
        message = f"skipped: {error}; {fallback}. To fetch them again, delete {fetcher.store.folder}"
        problem = ParseProblem(SOURCE, str(error), _offending_record(error, collector.collection()))
        return SourceCopy(
            earlier, [message, *collector.messages()], is_stale=True, problems=[problem, *fetcher.problems]
        )
    copy = SourceCopy({}, collector.messages(), fetcher.has_new_failure, fetcher.problems)
    pages = collector.collection()
    if pages is None:
        return copy
    is_unchanged = earlier and content_fingerprint({COLLECTION: pages}) == content_fingerprint(earlier)
    return replace(copy, files=earlier if is_unchanged else {COLLECTION: pages})
