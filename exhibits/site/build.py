"""Writes the whole site."""

from collections.abc import Callable
from pathlib import Path

from exhibits.closing import add_method
from exhibits.docket.exhibit import add_questions
from exhibits.docket.view import Docket, Scope
from exhibits.figures.drawing import our_style
from exhibits.render.document import Picture
from exhibits.site.front import write_front
from exhibits.site.groups import write_groups
from exhibits.site.pages import Pages
from exhibits.site.sketches import Atlas
from exhibits.site.station import write_station
from exhibits.site.summaries import summaries
from exhibits.station.loss_areas import us_land
from exhibits.station.results import Results
from exhibits.station.tables import StationTables
from exhibits.text.run_words import RunWords
from warehouse.datapackage import CREDITS, Terms
from warehouse.export import write_export
from warehouse.owned_folder import owned_folder
from warehouse.store import Connection, WarehouseError, rows

# Their rows are read together, which bounds both the queries and the memory.
_STATIONS_A_BATCH = 600
# Every state and channel reads these views, so they are worked out once.
_OFTEN_READ = ("night_gains", "night_case_gains", "unknown_arrays", "power_gains")


def _write_method(pages: Pages, docket: Docket) -> None:
    document, cases = pages.document("Method, data and caveats"), docket.cases
    document.heading("Caveats")
    document.say(
        "These are estimates from public records. They are not the FCC's findings, nor a study for a licence."
    )
    document.say(docket.extent.of_totals)
    document.say(pages.terms.withheld.note)
    document.cases(cases.with_key([docket.outlook.by_case()]), docket.outlook.flips())
    document.rests_on_here()
    add_method(document, docket.connection, "daytimer site --out FOLDER")
    document.heading("Credits")
    for credit in (
        pages.terms.licence_note,
        *CREDITS,
        "The map is drawn by Leaflet, under the BSD 2-Clause licence.",
    ):
        document.say(credit)
    document.finish()
    pages.write("method.html", "document.html", title=document.title, blocks=document.blocks, view=None)


def _write_questions(pages: Pages, docket: Docket) -> None:
    document = pages.document("The FCC's questions, answered")
    document.say(docket.extent.of_totals)
    document.write("questions")
    with our_style():
        add_questions(document, docket)
    document.rests_on_here()
    document.finish()
    for picture in (block for block in document.blocks if isinstance(block, Picture)):
        (pages.root / "assets" / f"{picture.name}.svg").write_bytes(picture.svg)
    pages.write("questions.html", "document.html", title=document.title, blocks=document.blocks, view=None)


def _write_data(pages: Pages, connection: Connection) -> None:
    (folder := pages.root / "data").mkdir()
    pages.write(
        "data.html", "data.html", title="Open data", package=write_export(connection, folder, pages.terms)[0]
    )


def write_site(connection: Connection, out: Path, terms: Terms, report: Callable[[str, float], None]) -> Path:
    """Write the site into a folder, and give its front page. `report` is told the step and the share done."""
    if not RunWords.of(connection).proposals:
        raise WarehouseError("the site compares proposals with `current`, and the last run studied none")
    stations = rows(connection, "FROM stations WHERE country = 'US' ORDER BY call_sign, facility_id")
    with owned_folder(out, "site") as draft:
        pages = Pages(draft, connection, {station["facility_id"] for station in stations}, terms)
        report("Open data", 0)
        _write_data(pages, connection)
        report("The nation", 0.05)
        for view in _OFTEN_READ:
            connection.execute(f"CREATE TEMP TABLE IF NOT EXISTS {view} AS FROM daytimer.main.{view}")
        docket, atlas = Docket(connection, Scope()), Atlas(connection)
        found = summaries(connection, pages.words.directory)
        write_front(pages, docket, stations, found, atlas)
        _write_questions(pages, docket)
        _write_method(pages, docket)
        report("States and channels", 0.1)
        write_groups(pages, connection, stations, found)
        land = us_land(connection)
        for first in range(0, len(stations), _STATIONS_A_BATCH):
            batch = stations[first : first + _STATIONS_A_BATCH]
            results = Results(connection, [station["facility_id"] for station in batch])
            for done, station in enumerate(batch, first):
                report("Stations", 0.3 + 0.7 * done / len(stations))
                write_station(
                    pages, StationTables(connection, station["facility_id"], results), station, atlas, land
                )
    return out / "index.html"
