"""Fetches AM Query's station pages politely: one at a time, at a set pace, and no longer than they are welcome."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime

from ingest.download.errors import DownloadError, OutOfTimeError, ProxyError
from ingest.download.page_check import PageError, PartPageError, check_page, records_text
from ingest.download.page_store import Held, PageStore, as_kept
from ingest.download.problems import Problem
from ingest.download.rate_limit import Pace, Patience
from ingest.download.transfer import download
from ingest.ledger import Row
from ingest.readers.page_text import LARGEST_PAGE_CHARACTERS

SOURCE = "station_pages"
# So many failures in a row are the server's trouble, or a new layout, and not the pages' own.
_MOST_FAILURES_IN_A_ROW = 10
_SLOWEST_INTERVAL_S, _LONGEST_PAGE_S = 60.0, 600.0
_REFUSALS = (401, 403, 429)
# The rows key of a page that lacks something: it fits no list, so the page is asked for again.
_NO_ROWS = "none"

# Hears of each page: how many of this lot are done, how many there are, and the seconds that the rest should take.
OnPage = Callable[[int, int, float], None]


@dataclass
class PageFetcher:
    """One refresh's requests. `operations` has each facility's rows in today's list, and `rows_keys` their hash."""

    address: str
    store: PageStore
    rows_keys: Mapping[int, str]
    pace: Pace
    patience: Patience
    operations: Mapping[int, Sequence[Row]] = field(default_factory=dict)
    afresh: bool = False  # a page is asked for even if it is held
    fetched: int = 0
    failures: dict[int, str] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    stopped: str | None = None  # why no more will be asked for
    has_new_trouble: bool = False

    def __post_init__(self) -> None:
        self._interval_s, self._next_at, self._in_a_row = self.pace.interval_s, 0.0, 0
        self._left_s, self._tried = 60 * self.pace.budget_minutes, set[int]()

    def _is_current(self, facility_id: int, held: Held | None) -> bool:
        if held is None or held.rows_key != self.rows_keys[facility_id]:
            return False
        return self.pace.keep_days is None or (datetime.now(UTC).date() - held.day).days < self.pace.keep_days

    def has_page(self, facility_id: int) -> bool:
        """Whether a sound page is held for its present rows."""
        return self._is_current(facility_id, self.store.page(facility_id))

    def has_failed_before(self, facility_id: int) -> bool:
        """Whether its page could not be had the last time."""
        return self._is_current(facility_id, self.store.failure(facility_id))

    def lacking(self, facility_ids: Sequence[int]) -> list[int]:
        """Those whose page is still to be asked for in this refresh."""
        return [at for at in facility_ids if at not in self._tried and (self.afresh or not self.has_page(at))]

    def _slow_down(self, status: int | None) -> None:
        if status == 429:
            self._interval_s = min(max(2 * self._interval_s, self.patience.first_wait_s), _SLOWEST_INTERVAL_S)

    def _download(self, facility_id: int, limit_s: float) -> bytes:
        began, target = time.monotonic(), self.store.folder / ".daytimer-page"
        target.parent.mkdir(parents=True, exist_ok=True)
        url = self.address.replace("{facility_id}", str(facility_id))
        try:
            patience = replace(self.patience, longest_transfer_s=limit_s)
            download(url, target, {}, patience, self._slow_down, LARGEST_PAGE_CHARACTERS)
        finally:
            self._next_at = began + self._interval_s
        # After a 429 the pace comes back by degrees.
        self._interval_s = max(0.95 * self._interval_s, self.pace.interval_s)
        return target.read_bytes()

    def _keep(self, facility_id: int, text: str) -> None:
        try:
            check_page(facility_id, text, self.operations.get(facility_id, ()))
        except PartPageError:
            held = self.store.page(facility_id)
            # It displaces no sound page, and if it is the same every night it makes no new snapshot.
            if not (held and (held.rows_key == self.rows_keys[facility_id] or held.text == as_kept(text))):
                self.store.keep(facility_id, _NO_ROWS, text)
            raise
        self.store.keep(facility_id, self.rows_keys[facility_id], text)
        self.store.forget_failure(facility_id)

    def _fail(self, facility_id: int, error: DownloadError | PageError) -> None:
        if isinstance(error, ProxyError) or getattr(error, "status", None) in _REFUSALS:
            self.stopped, self.has_new_trouble = f"{error}, so no more pages were asked for", True
            return
        if isinstance(error, PageError):
            self.problems.append(Problem(SOURCE, f"facility {facility_id}: {error}", error.excerpt))
        # A page that is never there should not mark every night as a bad one.
        self.has_new_trouble |= not self.has_failed_before(facility_id)
        self.store.note_failure(facility_id, self.rows_keys[facility_id], str(error))
        self._tried.add(facility_id)
        self.failures[facility_id] = str(error)
        # A whole country's arrays may be notified without their towers, and that must not hold up the rest.
        self._in_a_row += not isinstance(error, PartPageError)
        if self._in_a_row >= _MOST_FAILURES_IN_A_ROW:
            self.stopped = f"{self._in_a_row} pages in a row failed, so no more were asked for"

    def _fetch(self, facility_id: int) -> None:
        spent = f"the budget of {self.pace.budget_minutes:g} minutes is spent"
        pause_s = max(self._next_at - time.monotonic(), 0)
        if (left_s := self._left_s - pause_s) <= 0:
            self.stopped = spent
            return
        time.sleep(pause_s)
        limit_s = min(left_s, self.patience.longest_transfer_s, _LONGEST_PAGE_S)
        try:
            self._keep(facility_id, records_text(self._download(facility_id, limit_s)))
        except (DownloadError, PageError) as error:
            if isinstance(error, OutOfTimeError) and limit_s == left_s and error.status not in _REFUSALS:
                self.stopped = f"{spent}, and the page of facility {facility_id} had not come"
                # It goes last next time, lest it take the whole budget again.
                self.store.note_failure(facility_id, self.rows_keys[facility_id], self.stopped)
            else:
                self._fail(facility_id, error)
        else:
            self._tried.add(facility_id)
            self.fetched, self._in_a_row = self.fetched + 1, 0

    def fetch(self, facility_ids: Sequence[int], on_page: OnPage) -> None:
        """Ask for these pages in order, until the time is spent or the server has had enough."""
        lot_s = 0.0
        for done, facility_id in enumerate(facility_ids, 1):
            if self.stopped:
                return
            began = time.monotonic()
            self._fetch(facility_id)
            took_s = time.monotonic() - began
            lot_s, self._left_s = lot_s + took_s, self._left_s - took_s
            on_page(done, len(facility_ids), max(lot_s / done, self._interval_s) * (len(facility_ids) - done))
