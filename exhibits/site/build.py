"""Builds the entire site."""

import shutil
from concurrent.futures import as_completed
from importlib.resources import as_file, files
from pathlib import Path

from am_study import Run, Selection, WarehouseError
from am_study.console import StageCallback, progress
from am_study.output.owned_folder import owned_folder
from am_study.pipeline.request import check_workers
from am_study.pipeline.study.worker_count import free_memory_gb, workers_for
from am_study.run.open_data import apply_terms
from exhibits.docket.view import Docket
from exhibits.site.decision import write_decision
from exhibits.site.front import write_front
from exhibits.site.groups import groups_of
from exhibits.site.map_data import write_county_data, write_map_data
from exhibits.site.method import write_method
from exhibits.site.open_data import write_data_pages, write_files
from exhibits.site.questions import write_questions
from exhibits.site.search_data import write_search_data
from exhibits.site.summaries import Summary
from exhibits.site.writer import PageWriter, Submit, page_workers
from exhibits.text.run_words import RunWords

# Stations are read in batches, which limits both the number of queries and the memory used.
_BATCH_SIZE = 400
# The approximate time for one station's share of the site, on one core.
_STATION_S = 0.025


def _copy_assets(folder: Path) -> None:
    with as_file(files("exhibits.site") / "assets") as assets:
        folder.mkdir()
        for path in assets.iterdir():
            shutil.copyfile(path, folder / path.name)
    for name in ("leaflet.js", "leaflet.css"):
        (folder / name).write_bytes((files("xstatic.pkg.leaflet") / "data" / name).read_bytes())


def _write_pages(writer: PageWriter, submit: Submit, report: StageCallback) -> None:
    """Hand out the pages of stations, counties and groups, and meanwhile write those that the site has one of."""
    run, pages = writer.run, writer.pages
    writer.materialize()
    # The tables are stored in order of facility ID, so a batch of neighbors reads only a part of each.
    by_id = sorted(writer.stations, key=lambda station: station.facility_id)
    report("Stations", 0)
    batches = [
        submit(PageWriter.write_stations, by_id[start : start + _BATCH_SIZE])
        for start in range(0, len(by_id), _BATCH_SIZE)
    ]
    places = writer.places
    parts = [
        submit(PageWriter.write_counties, state)
        for state in sorted({county.state for county in places.counties})
    ]

    report("Open data and the nation", 0.05)
    hosted = write_files(pages, run)
    docket = Docket(run, Selection())
    write_search_data(pages, run, writer.stations, places)
    write_decision(pages, run)
    write_questions(pages, docket, hosted)
    write_method(pages, docket)
    write_data_pages(pages, docket, hosted)

    by_station: dict[int, Summary] = {}
    for batch in as_completed(batches):
        by_station |= {summary.station.facility_id: summary for summary in batch.result()}
        report("Stations", 0.3 + 0.4 * len(by_station) / len(by_id))
    summaries = [by_station[station.facility_id] for station in writer.stations]
    parts += [
        submit(PageWriter.write_group, scope, members) for scope, members in groups_of(summaries).items()
    ]
    write_map_data(pages, docket, summaries, writer.atlas)
    write_front(pages, docket, summaries, bool(places.counties), write_county_data(pages, docket, places))
    for done, part in enumerate(as_completed(parts)):
        part.result()
        report("Counties, states and channels", 0.7 + 0.3 * done / len(parts))


def write_site(
    run: Run,
    out: Path,
    with_own_tables: bool | None = None,
    license: str | None = None,
    workers: int | None = None,
) -> Path:
    """Write the site into a folder, and return its front page. The terms default to those in the settings."""
    check_workers(workers, None)
    terms = apply_terms(run, with_own_tables, license)
    if not RunWords(run).proposals:
        raise WarehouseError(
            "the site compares proposals with the current rules, but the last run did not study any proposal"
        )
    with owned_folder(out, "site") as draft, progress() as report:
        writer = PageWriter(run, draft, terms)
        _copy_assets(draft / "assets")
        workers = workers or workers_for(_STATION_S * len(writer.stations), free_memory_gb())
        with page_workers(writer, workers) as submit:
            _write_pages(writer, submit, report)
    return out / "index.html"
