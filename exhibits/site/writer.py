"""Writes the site's many similar pages, a part at a time, in this process or in worker processes."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Protocol

import loky

from am_study import Run, Selection, Station, WarehouseError, worker_process
from am_study.console import warn
from am_study.errors import WorkerError
from am_study.run.open_data import PublicationTerms
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.groups import write_group
from exhibits.site.pages import Pages
from exhibits.site.places import CountyPages
from exhibits.site.sketches import Atlas
from exhibits.site.station import MOST_AFFECTED_TOWNS, write_station
from exhibits.site.summaries import Summary
from exhibits.station.results import Results
from exhibits.station.tables import StationTables

# Many pages read these, so they are calculated only once.
_MATERIALIZED_QUERIES = {
    "most_affected_towns": MOST_AFFECTED_TOWNS,
    **{
        view: f"FROM daytimer.main.{view}"
        for view in ("night_gains", "night_case_gains", "unknown_arrays", "power_gains")
    },
}


class PageWriter:
    """Holds what the pages share. Each process that writes pages has one."""

    def __init__(self, run: Run, folder: Path, terms: PublicationTerms) -> None:
        self.run = run
        self.stations = sorted(run.stations("country = 'US'"), key=lambda station: station.call_sign)
        self.pages = Pages(folder, run, {station.facility_id for station in self.stations}, terms)

    def materialize(self) -> None:
        for name, query in _MATERIALIZED_QUERIES.items():
            self.run.materialize(name, query)

    @cached_property
    def atlas(self) -> Atlas:
        return Atlas(self.run)

    @cached_property
    def places(self) -> Gazetteer:
        return Gazetteer(self.run)

    @cached_property
    def _county_pages(self) -> CountyPages:
        return CountyPages(self.pages, self.run)

    def write_stations(self, stations: Sequence[Station]) -> list[Summary]:
        results = Results(self.run, [station.facility_id for station in stations])
        return [
            write_station(
                self.pages, StationTables(self.run, each.facility_id, results), each, self.atlas, self.places
            )
            for each in stations
        ]

    def write_counties(self, state: str) -> None:
        self._county_pages.write([county for county in self.places.counties if county.state == state])

    def write_group(self, scope: Selection, members: Sequence[Summary]) -> None:
        write_group(self.pages, self.run, scope, members, self.places)


class Submit(Protocol):
    def __call__(self, method: Callable[..., Any], *arguments: object) -> Future[Any]:
        """Call a method of `PageWriter`, now or in another process."""


@cache
def _workers_writer(
    data_dir: Path, file_version: object, folder: Path, terms: PublicationTerms
) -> PageWriter:
    run = Run(data_dir)
    if run.file_version != file_version:
        raise WarehouseError("a new run was published while the site was being written; write the site again")
    # Each worker gets one core.
    run.connection.execute("SET threads = 1")
    writer = PageWriter(run, folder, terms)
    writer.materialize()
    return writer


def _call_in_worker(site: tuple[Any, ...], method: Callable[..., Any], *arguments: object) -> Any:
    return method(_workers_writer(*site), *arguments)


def _start_pool(workers: int) -> loky.ProcessPoolExecutor | None:
    try:
        return loky.ProcessPoolExecutor(
            workers, initializer=worker_process.start, initargs=(os.getpid(),), env=worker_process.ENVIRONMENT
        )
    except OSError as error:
        warn(
            f"warning: worker processes cannot be started ({error.strerror}), so the site is written in one process."
        )
        return None


@contextmanager
def page_workers(writer: PageWriter, workers: int) -> Iterator[Submit]:
    """Yield a function that hands a part of the site to a worker. With one worker, `writer` does it at once."""
    pool = _start_pool(workers) if workers > 1 else None
    run, pages = writer.run, writer.pages
    site = (run.data_dir.absolute(), run.file_version, pages.root.absolute(), pages.terms)

    def submit(method: Callable[..., Any], *arguments: object) -> Future[Any]:
        if pool:
            return pool.submit(_call_in_worker, site, method, *arguments)
        done: Future[Any] = Future()
        done.set_result(method(writer, *arguments))
        return done

    try:
        yield submit
    except BrokenExecutor:
        raise WorkerError(
            "a worker process died, most likely for lack of memory; try fewer --workers"
        ) from None
    finally:
        if pool:
            pool.shutdown(kill_workers=True)
