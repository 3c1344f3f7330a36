"""Writes the whole site."""

import shutil
from collections.abc import Callable, Iterator, Sequence
from importlib.resources import as_file, files
from pathlib import Path

from am_study.output.owned_folder import owned_folder
from exhibits.docket.view import Docket, Scope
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
from exhibits.site.station import TOWNS_MOVED_MOST, write_station
from exhibits.station.results import Results
from exhibits.station.tables import StationTables
from exhibits.text.run_words import RunWords
from warehouse.datapackage import Terms
from warehouse.store import Connection, Row, WarehouseError, rows

# Their rows are read together, which bounds both the queries and the memory.
_STATIONS_A_BATCH = 600
# Many pages read these, so they are worked out once.
_OFTEN_READ = {
    "towns_moved_most": TOWNS_MOVED_MOST,
    **{
        view: f"FROM daytimer.main.{view}"
        for view in ("night_gains", "night_case_gains", "unknown_arrays", "power_gains")
    },
}


def _copy_assets(folder: Path) -> None:
    with as_file(files("exhibits.site") / "assets") as ours:
        folder.mkdir()
        for path in ours.iterdir():
            shutil.copyfile(path, folder / path.name)
    for name in ("leaflet.js", "leaflet.css"):
        (folder / name).write_bytes((files("xstatic.pkg.leaflet") / "data" / name).read_bytes())


def _with_tables(connection: Connection, stations: Sequence[Row]) -> Iterator[tuple[Row, StationTables]]:
    for first in range(0, len(stations), _STATIONS_A_BATCH):
        batch = stations[first : first + _STATIONS_A_BATCH]
        results = Results(connection, [station["facility_id"] for station in batch])
        for station in batch:
            yield station, StationTables(connection, station["facility_id"], results)


def write_site(connection: Connection, out: Path, terms: Terms, report: Callable[[str, float], None]) -> Path:
    """Write the site into a folder, and give its front page. `report` is told the step and the share done."""
    if not RunWords.of(connection).proposals:
        raise WarehouseError("the site compares proposals with `current`, and the last run studied none")
    stations = rows(connection, "FROM stations WHERE country = 'US' ORDER BY call_sign, facility_id")
    with owned_folder(out, "site") as draft:
        pages = Pages(draft, connection, {station["facility_id"] for station in stations}, terms)
        _copy_assets(draft / "assets")
        report("Open data", 0)
        hosted = write_files(pages, connection)
        for name, query in _OFTEN_READ.items():
            connection.execute(f"CREATE TEMP TABLE IF NOT EXISTS {name} AS {query}")
        docket, atlas, places = Docket(connection, Scope()), Atlas(connection), Gazetteer(connection)
        summaries = []
        for done, (station, tables) in enumerate(_with_tables(connection, stations)):
            report("Stations", 0.05 + 0.65 * done / len(stations))
            summaries.append(write_station(pages, tables, station, atlas, places))
        report("Towns and counties", 0.7)
        write_places(pages, connection, places, summaries)
        report("States and channels", 0.8)
        write_groups(pages, connection, summaries, places)
        report("The nation", 0.95)
        write_search_data(pages, connection, stations, places)
        write_map_data(pages, docket, summaries, atlas)
        write_front(pages, docket, summaries, bool(places.counties), write_county_data(pages, docket, places))
        write_questions(pages, docket, hosted)
        write_method(pages, docket)
        write_data_pages(pages, docket, hosted)
    return out / "index.html"
