"""Fetches AM Query's station pages politely: one at a time, at a set pace, and no longer than they are welcome."""

import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime

from ingest.download.manners import Pace, Patience
from ingest.download.page_store import Held, PageStore
from ingest.download.puzzles import Puzzle
from ingest.download.transfer import DownloadError, download
from ingest.readers.common.row_by_row import UnwantedRowError
from ingest.readers.page_text import LARGEST_PAGE_CHARACTERS, page_text
from ingest.readers.station_page import antenna_in, page_records

SOURCE = "station_pages"
# So many failures in a row are the server's trouble, or a new layout, and not the pages' own.
_MOST_FAILURES_IN_A_ROW = 10
_SLOWEST_INTERVAL_S = 60.0
_REFUSALS = (401, 403, 429)

# Hears of each page: how many of this lot are done, how many there are, and the seconds that the rest should take.
OnPage = Callable[[int, int, float], None]


class _NotUnderstoodError(Exception):
    def __init__(self, cause: str, text: str) -> None:
        super().__init__(cause)
        self.text = text


def _records_of(facility_id: int, saved: bytes) -> str:
    """A page's text from just before its first record, if every record in force can be read."""
    try:
        text = page_text(saved.decode("utf-8"))
    except UnicodeDecodeError:
        text = page_text(saved.decode("cp1252", "replace"))
    if not (records := list(page_records(text, facility_id=facility_id))):
        raise _NotUnderstoodError("the page holds no record", text)
    for record in records:
        try:
            with suppress(UnwantedRowError):
                shown_id = antenna_in(record, {"source": SOURCE, "line": 1, "raw_text": ""}).licence[
                    "facility_id"
                ]
                if shown_id != facility_id:
                    raise ValueError(f"it is the page of facility {shown_id}")
        except ValueError as error:
            raise _NotUnderstoodError(str(error), record.raw_text) from None
    return "\n".join(f"{record.before[-60:]} {record.raw_text}" for record in records)


@dataclass
class PageFetcher:
    """One refresh's requests. `rows_keys` has a hash of each facility's rows in today's list."""

    address: str
    store: PageStore
    rows_keys: Mapping[int, str]
    pace: Pace
    patience: Patience
    fetched: int = 0
    failures: dict[int, str] = field(default_factory=dict)
    puzzles: list[Puzzle] = field(default_factory=list)
    stopped: str | None = None  # why no more will be asked for
    has_new_trouble: bool = False

    def __post_init__(self) -> None:
        self._interval_s, self._next_at, self._in_a_row, self._spent_s = self.pace.interval_s, 0.0, 0, 0.0

    def _is_current(self, facility_id: int, held: Held | None) -> bool:
        if held is None or held.rows_key != self.rows_keys[facility_id]:
            return False
        return self.pace.keep_days is None or (datetime.now(UTC).date() - held.day).days < self.pace.keep_days

    def has_failed_before(self, facility_id: int) -> bool:
        """Whether its page could not be had the last time."""
        return self._is_current(facility_id, self.store.failure(facility_id))

    def lacking(self, facility_ids: Sequence[int]) -> list[int]:
        """Those with no page for their present rows, and not yet tried in this refresh."""
        untried = (at for at in facility_ids if at not in self.failures)
        return [at for at in untried if not self._is_current(at, self.store.page(at))]

    def _slow_down(self, status: int | None) -> None:
        if status == 429:
            self._interval_s = min(max(2 * self._interval_s, self.patience.first_wait_s), _SLOWEST_INTERVAL_S)

    def _fetch(self, facility_id: int) -> None:
        time.sleep(max(self._next_at - time.monotonic(), 0))
        began, target = time.monotonic(), self.store.folder / ".page"
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            url = self.address.replace("{facility_id}", str(facility_id))
            download(url, target, {}, self.patience, self._slow_down, LARGEST_PAGE_CHARACTERS)
        finally:
            self._next_at = began + self._interval_s
        self.store.keep(
            facility_id, self.rows_keys[facility_id], _records_of(facility_id, target.read_bytes())
        )
        # After a 429 the pace comes back by degrees.
        self._interval_s = max(0.95 * self._interval_s, self.pace.interval_s)

    def _fail(self, facility_id: int, error: Exception) -> None:
        if getattr(error, "status", None) in _REFUSALS:
            self.stopped, self.has_new_trouble = f"{error}, so no more pages were asked for", True
            return
        if isinstance(error, _NotUnderstoodError):
            self.puzzles.append(Puzzle(SOURCE, f"facility {facility_id}: {error}", error.text))
        # A page that is never there should not mark every night as a bad one.
        self.has_new_trouble |= not self.has_failed_before(facility_id)
        self.store.note_failure(facility_id, self.rows_keys[facility_id], str(error))
        self.failures[facility_id], self._in_a_row = str(error), self._in_a_row + 1
        if self._in_a_row >= _MOST_FAILURES_IN_A_ROW:
            self.stopped = f"{self._in_a_row} pages in a row failed, so no more were asked for"

    def fetch(self, facility_ids: Sequence[int], on_page: OnPage) -> None:
        """Ask for these pages in order, until the time is spent or the server has had enough."""
        lot_s = 0.0
        for done, facility_id in enumerate(facility_ids, 1):
            if self._spent_s >= 60 * self.pace.budget_minutes and not self.stopped:
                self.stopped = f"the budget of {self.pace.budget_minutes:g} minutes is spent"
            if self.stopped:
                return
            began = time.monotonic()
            try:
                self._fetch(facility_id)
                self.fetched, self._in_a_row = self.fetched + 1, 0
            except (DownloadError, _NotUnderstoodError) as error:
                self._fail(facility_id, error)
            took_s = time.monotonic() - began
            lot_s, self._spent_s = lot_s + took_s, self._spent_s + took_s
            on_page(done, len(facility_ids), max(lot_s / done, self._interval_s) * (len(facility_ids) - done))
