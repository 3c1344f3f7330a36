"""The published files, their dictionary, and the list of entry points."""

from collections.abc import Mapping

from am_study import Row, Run
from am_study.run.open_data import SUBJECTS, HostedTable, host_tables
from exhibits.docket.view import Docket
from exhibits.site.pages import Pages
from exhibits.text.listening import DEFAULT_GRADE_DB
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import Cell, ResultSheet
from exhibits.text.wording import grouped

# These are small enough, and wanted often enough, to be published as CSV too.
_CSV_TABLES = {
    "answers.daytimers",
    "answers.us_stations",
    "answers.station_changes",
    "answers.county_changes",
    "answers.options",
    "answers.alert_reach",
    "entry_points",
    "scenarios",
}
# FEMA's list can pair a station's city with its transmitter's state, as in "New York, NJ". So a matched station has
# the FCC's call sign and community of license, and another keeps its state's code only if that state has such a town.
_ENTRY_POINTS = """SELECT facility_id, e.frequency_khz, e.frequency_mhz, e.station_class,
        coalesce(s.call_sign, e.call_sign) AS call_sign, e.call_sign AS listed_call_sign,
        CASE WHEN s.city IS NOT NULL THEN s.city ELSE e.city END AS city,
        CASE WHEN s.city IS NOT NULL THEN s.state
            WHEN length(e.state) > 2 OR EXISTS (
                FROM towns AS t
                WHERE t.state = upper(e.state) AND upper(t.town) IN (upper(e.city), upper(e.city) || ' CITY')
            ) THEN e.state END AS state
    FROM entry_points AS e LEFT JOIN stations AS s USING (facility_id)
    ORDER BY call_sign, e.frequency_khz"""


def write_files(pages: Pages, run: Run) -> dict[str, HostedTable]:
    folder = pages.root / "data"
    folder.mkdir()
    return host_tables(run, folder, pages.terms, _CSV_TABLES)


def write_data_pages(pages: Pages, docket: Docket, hosted: Mapping[str, HostedTable]) -> None:
    notes = pages.document()
    notes.add_paragraphs(docket.extent.totals_warning, pages.terms.history_note)
    notes.write("site.data", words=pages.words)
    notes.add_paragraphs(pages.terms.license_note)
    sections = [
        (subject, files)
        for subject in SUBJECTS
        if (files := [hosted[table.name] for table in subject.tables if table.name in hosted])
    ]
    pages.write(
        "data.html",
        "data.html",
        title="Get the data",
        notes=notes.blocks,
        has_entry_points="entry_points" in hosted,
        sections=sections,
    )
    pages.write("dictionary.html", "dictionary.html", title="What each column means", sections=sections)
    if "entry_points" in hosted:
        write_entry_points(pages, docket)


def write_entry_points(pages: Pages, docket: Docket) -> None:
    words = pages.words
    document = pages.document()
    entry_points = docket.run.rows(_ENTRY_POINTS)
    monitor_counts = {
        (row["facility_id"], row["scenario"]): row[f"monitors_at_{DEFAULT_GRADE_DB}_db"]
        for row in docket.run.rows("FROM answers.alert_reach")
    }
    single_tower_ids = {
        row["facility_id"] for row in docket.run.rows("FROM unknown_arrays WHERE period = 'night'")
    }
    studied_ids = {station.facility_id for station in docket.stations}

    def label(row: Row) -> str:
        return sentence(
            "site.entry_point",
            row=row,
            place=words.place(row),
            khz=str(row["frequency_khz"]),
            one_tower=row["facility_id"] in single_tower_ids,
        )

    groups = grouped(entry_points, lambda row: row["facility_id"] in studied_ids)
    studied_rows = groups.get(True, [])
    others = groups.get(False, [])
    document.write(
        "site.entry_points",
        listed=len(entry_points),
        studied=len(studied_rows),
        class_a=sum(row["station_class"] == "A" for row in studied_rows),
    )
    cells: list[list[Cell]] = [
        [label(row), *(monitor_counts.get((row["facility_id"], name)) for name in words.scenarios)]
        for row in studied_rows
    ]
    caveat_names = ("prediction", *(["patterns"] if single_tower_ids else []))
    document.table(
        ResultSheet(
            sentence("site.entry_points_heard"),
            ("Station", *map(words.title, words.scenarios)),
            cells,
            studied_rows,
            caveat_names,
        )
    )
    document.table(ResultSheet("Not studied", ("Station",), [[label(row)] for row in others], others))
    document.reserve_caveats_section()
    document.finish()
    pages.write(
        "entry-points.html", "document.html", title="The Primary Entry Points", blocks=document.blocks
    )
