"""Builds the entire site."""

import shutil
from collections.abc import Iterator, Sequence
from importlib.resources import as_file, files
from pathlib import Path

from am_study import Run, Selection, Station, WarehouseError
from am_study.console import progress
from am_study.output.owned_folder import owned_folder
from am_study.run.open_data import apply_terms
from exhibits.docket.view import Docket
from exhibits.site.decision import write_decision
from exhibits.site.front import write_front
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.groups import write_groups
from exhibits.site.map_data import write_county_data, write_map_data
from exhibits.site.method import write_method
from exhibits.site.open_data import write_data_pages, write_files
from exhibits.site.pages import Pages
from exhibits.site.places import write_places
from exhibits.site.questions import write_questions
from exhibits.site.search_data import write_search_data
from exhibits.site.sketches import Atlas
from exhibits.site.station import MOST_AFFECTED_TOWNS, write_station
from exhibits.station.results import Results
from exhibits.station.tables import StationTables
from exhibits.text.run_words import RunWords

# Stations are read in batches, which limits both the number of queries and the memory used.
_BATCH_SIZE = 600
# Many pages read these, so they are calculated only once.
_MATERIALIZED_QUERIES = {
    "most_affected_towns": MOST_AFFECTED_TOWNS,
    **{
        view: f"FROM daytimer.main.{view}"
        for view in ("night_gains", "night_case_gains", "unknown_arrays", "power_gains")
    },
}


def _copy_assets(folder: Path) -> None:
    with as_file(files("exhibits.site") / "assets") as assets:
        folder.mkdir()
        for path in assets.iterdir():
            shutil.copyfile(path, folder / path.name)
    for name in ("leaflet.js", "leaflet.css"):
        (folder / name).write_bytes((files("xstatic.pkg.leaflet") / "data" / name).read_bytes())


def _with_tables(run: Run, stations: Sequence[Station]) -> Iterator[tuple[Station, StationTables]]:
    for start in range(0, len(stations), _BATCH_SIZE):
        batch = stations[start : start + _BATCH_SIZE]
        results = Results(run, [station.facility_id for station in batch])
        for station in batch:
            yield station, StationTables(run, station.facility_id, results)


def write_site(run: Run, out: Path, with_own_tables: bool | None = None, license: str | None = None) -> Path:
    """Write the site into a folder, and return its front page. The terms default to those in the settings."""
    terms = apply_terms(run, with_own_tables, license)
    if not RunWords(run).proposals:
        raise WarehouseError(
            "the site compares proposals with the current rules, but the last run did not study any proposal"
        )
    stations = sorted(run.stations("country = 'US'"), key=lambda station: station.call_sign)
    with owned_folder(out, "site") as draft, progress() as report:
        pages = Pages(draft, run, {station.facility_id for station in stations}, terms)
        _copy_assets(draft / "assets")
        report("Open data", 0)
        hosted = write_files(pages, run)
        for name, query in _MATERIALIZED_QUERIES.items():
            run.materialize(name, query)
        docket = Docket(run, Selection())
        atlas = Atlas(run)
        places = Gazetteer(run)
        summaries = []
        for done, (station, tables) in enumerate(_with_tables(run, stations)):
            report("Stations", 0.05 + 0.65 * done / len(stations))
            summaries.append(write_station(pages, tables, station, atlas, places))
        report("Towns and counties", 0.7)
        write_places(pages, run, places, summaries)
        report("States and channels", 0.8)
        write_groups(pages, run, summaries, places)
        report("The nation", 0.95)
        write_search_data(pages, run, stations, places)
        write_map_data(pages, docket, summaries, atlas)
        write_front(pages, docket, summaries, bool(places.counties), write_county_data(pages, docket, places))
        write_decision(pages, run)
        write_questions(pages, docket, hosted)
        write_method(pages, docket)
        write_data_pages(pages, docket, hosted)
    return out / "index.html"
