"""Downloads AM Query's station pages one at a time, at a limited rate, and stops if the server refuses them."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from ingest.download.errors import DownloadError, OutOfTimeError, ProxyError
from ingest.download.page_check import PageError, PartialPageError, check_page, records_text
from ingest.download.page_store import PageStore, StoredPage, normalized_page_text
from ingest.download.problems import ParseProblem
from ingest.download.rate_limit import RateLimit, RetryPolicy
from ingest.download.transfer import download
from ingest.ledger import Row
from ingest.readers.page_text import MAX_PAGE_CHARACTERS

SOURCE = "station_pages"
# This many consecutive failures indicate a server problem or a new layout, rather than individual bad pages.
_MAX_CONSECUTIVE_FAILURES = 10
_MAX_INTERVAL_S = 60.0
_PAGE_TIME_LIMIT_S = 600.0
_REFUSAL_STATUSES = (401, 403, 429)
# The rows key stored with an incomplete page. It matches no list, so the page is requested again.
_NO_ROWS = "none"

# Called after each page with the number of pages done, the size of the batch, and the estimated seconds remaining.
OnPage = Callable[[int, int, float], None]


@dataclass
class PageFetcher:
    """Makes the page requests for one refresh.

    `operations` has each facility's rows in the current station list, and `rows_keys` has the hash of those rows.
    """

    address: str
    store: PageStore
    rows_keys: Mapping[int, str]
    pace: RateLimit
    retry_policy: RetryPolicy
    operations: Mapping[int, Sequence[Row]] = field(default_factory=dict)
    force: bool = False  # Request a page even if a current one is stored.
    fetched: int = 0
    failures: dict[int, str] = field(default_factory=dict)
    problems: list[ParseProblem] = field(default_factory=list)
    stopped: str | None = None  # Why no more pages will be requested.
    has_new_failure: bool = False

    def __post_init__(self) -> None:
        self._interval_s = self.pace.interval_s
        self._next_request_time = 0.0
        self._consecutive_failures = 0
        self._remaining_s = 60 * self.pace.budget_minutes
        self._tried: set[int] = set()

    def _is_current(self, facility_id: int, stored: StoredPage | None) -> bool:
        if stored is None or stored.rows_key != self.rows_keys[facility_id]:
            return False
        return (
            self.pace.keep_days is None or (datetime.now(UTC).date() - stored.day).days < self.pace.keep_days
        )

    def has_page(self, facility_id: int) -> bool:
        """Whether a valid page is stored for the facility's current rows in the list."""
        return self._is_current(facility_id, self.store.page(facility_id))

    def has_failed_before(self, facility_id: int) -> bool:
        """Whether the last request for the facility's page failed."""
        return self._is_current(facility_id, self.store.failure(facility_id))

    def lacking(self, facility_ids: Sequence[int]) -> list[int]:
        """Return the facilities whose pages still need to be requested in this refresh."""
        return [
            facility_id
            for facility_id in facility_ids
            if facility_id not in self._tried and (self.force or not self.has_page(facility_id))
        ]

    def _slow_down(self, status: int | None) -> None:
        if status == 429:
            self._interval_s = min(max(2 * self._interval_s, self.retry_policy.first_wait_s), _MAX_INTERVAL_S)

    def _download(self, facility_id: int, limit_s: float) -> bytes:
        started = time.monotonic()
        target = self.store.folder / ".daytimer-page"
        target.parent.mkdir(parents=True, exist_ok=True)
        url = self.address.replace("{facility_id}", str(facility_id))
        try:
            retry_policy = replace(self.retry_policy, longest_transfer_s=limit_s)
            download(url, target, {}, retry_policy, self._slow_down, MAX_PAGE_CHARACTERS)
        finally:
            self._next_request_time = started + self._interval_s
        # After a 429, return to the normal rate gradually.
        self._interval_s = max(0.95 * self._interval_s, self.pace.interval_s)
        return target.read_bytes()

    def _check_and_store(self, facility_id: int, text: str) -> None:
        try:
            check_page(facility_id, text, self.operations.get(facility_id, ()))
        except PartialPageError:
            stored = self.store.page(facility_id)
            # Never replace a valid page. Do not rewrite an unchanged one, which would create a new snapshot every night.
            if not (
                stored
                and (
                    stored.rows_key == self.rows_keys[facility_id]
                    or stored.text == normalized_page_text(text)
                )
            ):
                self.store.keep(facility_id, _NO_ROWS, text)
            raise
        self.store.keep(facility_id, self.rows_keys[facility_id], text)
        self.store.clear_failure(facility_id)

    def _handle_failure(self, facility_id: int, error: DownloadError | PageError) -> None:
        if isinstance(error, ProxyError) or getattr(error, "status", None) in _REFUSAL_STATUSES:
            self.stopped = f"{error}, so no more pages were requested"
            self.has_new_failure = True
            return
        if isinstance(error, PageError):
            self.problems.append(ParseProblem(SOURCE, f"facility {facility_id}: {error}", error.excerpt))
        # A page that is always missing should not make every nightly refresh report a failure.
        self.has_new_failure |= not self.has_failed_before(facility_id)
        self.store.record_failure(facility_id, self.rows_keys[facility_id], str(error))
        self._tried.add(facility_id)
        self.failures[facility_id] = str(error)
        # A country may notify all of its arrays without tower data, and that must not stop the other downloads.
        if not isinstance(error, PartialPageError):
            self._consecutive_failures += 1
        if self._consecutive_failures >= _MAX_CONSECUTIVE_FAILURES:
            self.stopped = f"{self._consecutive_failures} pages in a row failed, so no more were requested"

    def _fetch(self, facility_id: int) -> None:
        budget_message = f"the time budget of {self.pace.budget_minutes:g} minutes ran out"
        pause_s = max(self._next_request_time - time.monotonic(), 0)
        if (remaining_s := self._remaining_s - pause_s) <= 0:
            self.stopped = budget_message
            return
        time.sleep(pause_s)
        limit_s = min(remaining_s, self.retry_policy.longest_transfer_s, _PAGE_TIME_LIMIT_S)
        try:
            self._check_and_store(facility_id, records_text(self._download(facility_id, limit_s)))
        except (DownloadError, PageError) as error:
            if (
                isinstance(error, OutOfTimeError)
                and limit_s == remaining_s
                and error.status not in _REFUSAL_STATUSES
            ):
                self.stopped = f"{budget_message} before the page of facility {facility_id} arrived"
                # Recording a failure puts this page last next time, so that it cannot use the whole budget again.
                self.store.record_failure(facility_id, self.rows_keys[facility_id], self.stopped)
            else:
                self._handle_failure(facility_id, error)
        else:
            self._tried.add(facility_id)
            self.fetched += 1
            self._consecutive_failures = 0

    def fetch(self, facility_ids: Sequence[int], on_page: OnPage) -> None:
        """Request these pages in order, until the time budget runs out or too many requests fail."""
        batch_s = 0.0
        for done, facility_id in enumerate(facility_ids, 1):
            if self.stopped:
                return
            started = time.monotonic()
            self._fetch(facility_id)
            elapsed_s = time.monotonic() - started
            batch_s += elapsed_s
            self._remaining_s -= elapsed_s
            on_page(
                done, len(facility_ids), max(batch_s / done, self._interval_s) * (len(facility_ids) - done)
            )
