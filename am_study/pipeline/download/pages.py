"""Gathers the station pages for a snapshot: the US stations', then those that turn out to bear on an answer."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from am_engine import Scenario
from am_study.console import page_progress, warn
from am_study.inputs.loading import read_inputs
from am_study.pipeline.download.page_plan import bearing_on, facility_named, in_order, rows_keys
from am_study.pipeline.fingerprint import code_digest, digest
from am_study.settings import UserSettings
from data_contracts.frames import Frames
from ingest.download.copies import Copy, content_of
from ingest.download.page_store import COLLECTION, PageStore
from ingest.download.pages import SOURCE, PageFetcher
from ingest.download.problems import Problem
from ingest.download.rate_limit import Pace, Patience
from ingest.download.remotes import SOURCES_OF_STATIONS
from ingest.download.snapshots import SnapshotStore
from ingest.files import InputError, files_in

# The first lot is small, so that pages which fail the self-check are found out in minutes and not in hours.
_FIRST_LOT = 200
_FAILURES_NAMED = 3


@dataclass(frozen=True)
class PageOrder:
    """What a refresh asks of the station pages. `stations` narrows it to those that bear on them.

    With `afresh`, the pages wanted are fetched even if they are held.
    """

    data_dir: Path
    settings: UserSettings
    scenarios: Sequence[Scenario]
    stations: Sequence[str] = ()
    frequencies_khz: Sequence[int] = ()
    afresh: bool = False


class _Gathering:
    def __init__(self, order: PageOrder, list_files: Sequence[Path]) -> None:
        self.order, self.list_files, settings = order, list_files, order.settings
        self.listed = read_inputs(list_files, settings.lms_columns)
        self.earlier = SnapshotStore(order.data_dir).last_good_files(SOURCE)
        self.fetcher = PageFetcher(
            settings.address_of(SOURCE),
            PageStore(order.data_dir),
            rows_keys(self.listed["operations"]),
            Pace(**settings.station_pages.model_dump()),
            Patience(**settings.download.model_dump()),
            self.listed["operations"].rows_by_key("facility_id", named=True, include_key=True),
            order.afresh,
        )
        self.asked = self._asked()
        self.wanted = set(self.asked)

    def _asked(self) -> list[int]:
        """The US stations whose answers matter."""
        if self.order.stations:
            return [facility_named(self.listed["stations"], name) for name in self.order.stations]
        studied = self.listed["operations"].filter(country="US")
        if self.order.frequencies_khz:
            studied = studied.filter(studied["frequency_khz"].is_in(list(self.order.frequencies_khz)))
        return sorted(set(studied["facility_id"]))

    def collection(self) -> Path | None:
        target = SnapshotStore(self.order.data_dir).downloads / SOURCE / COLLECTION
        return self.fetcher.store.collect(self.fetcher.rows_keys, self.earlier.get(COLLECTION), target)

    def lacking(self) -> list[int]:
        return self.fetcher.lacking(in_order(self.listed["operations"], self.wanted))

    def _untried(self) -> list[int]:
        return [at for at in self.lacking() if not self.fetcher.has_failed_before(at)]

    def _fetch(self, facility_ids: Sequence[int]) -> None:
        if facility_ids and not self.fetcher.stopped:
            with page_progress(len(facility_ids), self.fetcher.pace.interval_s) as on_page:
                self.fetcher.fetch(facility_ids, on_page)

    def _with_pages(self) -> Frames:
        """The list with the pages held. Raises InputError if they would stop a run."""
        pages = self.collection()
        return (
            read_inputs([*self.list_files, pages], self.order.settings.lms_columns) if pages else self.listed
        )

    def _state(self) -> bytes:
        pages = self.collection()
        held = content_of({COLLECTION: pages}) if pages else None
        # An earlier snapshot stands in for a damaged page, which must be fetched again all the same.
        sound = list(filter(self.fetcher.has_page, self.fetcher.rows_keys))
        return digest(
            self.fetcher.rows_keys, held, sound, self.asked, self.order.scenarios, code_digest()
        ).encode()

    def gather(self) -> None:
        """Fetch until no answer rests on a page that could be had."""
        done_note = self.fetcher.store.folder / ".daytimer-complete"
        may_be_done = done_note.is_file() and self.fetcher.pace.keep_days is None and not self.lacking()
        if may_be_done and done_note.read_bytes() == self._state():
            return
        if len(untried := self._untried()) > _FIRST_LOT:
            self._fetch(untried[:_FIRST_LOT])
            self._with_pages()
        self._fetch(self._untried())
        # Real patterns change who bears on an answer, so the question is put again after each lot.
        inputs = self._with_pages()
        while not self.fetcher.stopped:
            warn("Finding the stations that bear on an answer...")
            self.wanted |= bearing_on(inputs, self.order.scenarios, self.asked)
            if not (untried := self._untried()):
                break
            self._fetch(untried)
            inputs = self._with_pages()
        # Pages that failed before come last, so that they cannot hold up the others night after night.
        if retried := self.lacking():
            self._fetch(retried)
            self._with_pages()
        elif not (self.fetcher.stopped or self.fetcher.failures) and done_note.parent.is_dir():
            done_note.write_bytes(self._state())

    def messages(self) -> list[str]:
        fetcher, said = self.fetcher, []
        if causes := [f"facility {at}: {cause}" for at, cause in fetcher.failures.items()]:
            said.append(
                f"{len(causes):,} page{'s' if causes[1:] else ''} failed, and will be asked for again; "
                f"{'; '.join(causes[:_FAILURES_NAMED])}. Each cause is in {fetcher.store.folder / '*.failed'}"
            )
        if fetcher.stopped:
            said.append(
                f"{fetcher.stopped}. {fetcher.fetched:,} pages were fetched and at least {len(self.lacking()):,} "
                "remain; the next refresh goes on from there"
            )
        return said


def _record_at_fault(error: InputError, pages: Path | None) -> str:
    """The record that the error points to, if it is in the collection, where each record is one line."""
    if pages is None or error.path != pages:
        return ""
    return next((line for number, line in files_in(pages)[0].lines() if number == error.line), "")


def gather_pages(order: PageOrder, copies: Mapping[str, Copy]) -> Copy:
    """The pages that go with the best list among the copies. Pages that would stop a run are set aside."""
    lists = [copies[name].files for name in SOURCES_OF_STATIONS if name in copies and copies[name].files]
    if not lists:
        return Copy({})
    gathering = _Gathering(order, list(lists[0].values()))
    fetcher, earlier = gathering.fetcher, gathering.earlier
    try:
        gathering.gather()
    except InputError as error:
        outcome = "using the last good ones" if earlier else "there are no earlier ones"
        said = f"set aside: {error}; {outcome}. To fetch them afresh, delete {fetcher.store.folder}"
        problem = Problem(SOURCE, str(error), _record_at_fault(error, gathering.collection()))
        return Copy(
            earlier, [said, *gathering.messages()], is_stale=True, problems=[problem, *fetcher.problems]
        )
    copy = Copy({}, gathering.messages(), fetcher.has_new_trouble, fetcher.problems)
    if (pages := gathering.collection()) is None:
        return copy
    is_same = earlier and content_of({COLLECTION: pages}) == content_of(earlier)
    return replace(copy, files=earlier if is_same else {COLLECTION: pages})
