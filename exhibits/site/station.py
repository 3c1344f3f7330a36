"""A station's page: its summary, its maps, the stations that limit it or that it limits, and the calculations."""

import html
from collections.abc import Iterator

from markupsafe import Markup

from am_study import Row, Station
from am_study.run.stored import SCENARIO_ORDER
from exhibits.design.stored import stored_designs
from exhibits.figures.maps import shape_of
from exhibits.render.document import Document
from exhibits.site.addresses import county_page, station_page, town_anchor
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.heard import ListeningChange, Shares
from exhibits.site.pages import Pages
from exhibits.site.sketches import Atlas, Layer, Sketch
from exhibits.site.summaries import Summary, summary_of
from exhibits.site.tables import scenarios_across
from exhibits.station import losses
from exhibits.station.answer import identify_station, station_answer
from exhibits.station.figures import CONTOURS, distinct_contours
from exhibits.station.listening import hours_heard
from exhibits.station.loss_areas import KEPT, LOST, PARTLY_LOST, cells_to_map, loss_areas
from exhibits.station.other_services import underserved_listeners
from exhibits.station.tables import StationTables
from exhibits.station.twilight import twilight_year
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.sheet import ResultSheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.table import FormattedTable
from exhibits.text.wording import figure, grouped, single_tower_title, watts

_MAX_LIMITS = 4
_AREA_STYLES = {KEPT: "kept", PARTLY_LOST: "partly-lost", LOST: "lost"}
_CONTOUR_MAPS = {
    "night_service": "Night service, to the interference-free contour",
    "day_service": "Day service",
    "night_protected": "Protected night contours",
    "day_protected": "Protected day contours",
}
_LIMITS = """(SELECT 'night' AS period, facility_id, call_sign, scenario, permitted_w, binding_facility_id,
        binding_call_sign, binding_rule, basis, without_narba_w, rules_limit_w FROM night_power
    UNION ALL BY NAME SELECT 'day' AS period, facility_id, call_sign, scenario, permitted_w, binding_facility_id,
        binding_call_sign, binding_rule, existing_overlap, basis, without_narba_w FROM day_power)"""
MOST_AFFECTED_TOWNS = """SELECT l.*, rank FROM town_listening AS l JOIN (
        SELECT facility_id, town_id, row_number() OVER (
            PARTITION BY facility_id ORDER BY max(population * abs(share_after - share_before)) DESC, town_id
        ) AS rank
        FROM town_listening JOIN towns USING (town_id) JOIN scenarios USING (scenario)
        WHERE scenario <> 'current' AND NOT is_swept GROUP BY facility_id, town_id QUALIFY rank <= 6
    ) USING (facility_id, town_id) WHERE scenario <> 'current'"""


def _site(tables: StationTables, period: str) -> Row:
    operations = tables.facilities().source_rows
    return next((row for row in operations if row["period"] == period), operations[0])


def _contour_maps(tables: StationTables, atlas: Atlas) -> Iterator[Sketch]:
    contours = tables.select(CONTOURS)
    for kind, title in _CONTOUR_MAPS.items():
        rows = [row for row in contours if row["kind"] == kind]
        period = kind.split("_")[0]
        layers = [
            Layer(
                shape_of(row),
                f"line-{index % 5}",
                f"{names}: {figure(row['level_mv_m'])} mV/m {row['wave']} at {watts(row['power_w'])}",
            )
            for row, names, index in distinct_contours(rows, tables.words)
        ]
        if layers:
            caption = single_tower_title(title, tables.unknown_arrays, period)
            yield atlas.sketch(_site(tables, period), layers, f"{caption}.")


def _loss_maps(tables: StationTables, atlas: Atlas) -> Iterator[Sketch]:
    for scenario, cells in cells_to_map(tables).items():
        layers = [
            Layer(area, _AREA_STYLES[status], status)
            for status, area in loss_areas(cells, atlas.us_land).items()
        ]
        lost = without_cases(
            sum(cell["population_before"] - cell["population_after"] for cell in cells), "people"
        )
        caption = f"{tables.words.title(scenario)}: nighttime primary service, lost by {lost}."
        yield atlas.sketch(_site(tables, "night"), layers, caption)


def _limited_by(tables: StationTables) -> ResultSheet:
    return sheet(
        single_tower_title("What sets its power", tables.unknown_arrays),
        tables.select(_LIMITS, order=f"period DESC, {SCENARIO_ORDER}"),
        {
            "period": "period",
            "scenario": "scenario",
            "permitted W": "permitted_w",
            "Limited by": lambda row: tables.words.set_by(row, row["period"]),
        },
    )


def _limited_stations(tables: StationTables) -> dict[tuple[str, str], list[Row]]:
    """Return the stations that this one limits, keyed by period and by the scenarios that agree on the list."""
    rows = tables.select(_LIMITS, order=f"period DESC, {SCENARIO_ORDER}, call_sign", by="binding_facility_id")
    limited = grouped(rows, lambda row: (row["period"], row["scenario"]))
    groups = grouped(limited, lambda key: (key[0], *(row["facility_id"] for row in limited[key])))
    return {
        (keys[0][0], tables.words.titles(key[1] for key in keys)): limited[keys[0]]
        for keys in groups.values()
    }


def _add_calculations(document: Document, tables: StationTables, station: Station) -> None:
    night = tables.night()
    methods = dict.fromkeys(row["rss_method"] for row in night.source_rows)
    for table in (
        tables.facilities(),
        tables.towers(),
        night,
        tables.night_limits(_MAX_LIMITS),
        tables.nif(),
        *(tables.rss(method, f"Night limit of {station.call_sign}") for method in methods),
        tables.service_gained(),
        losses.service_lost(tables),
        underserved_listeners(tables),
        losses.losses_by_interferer(tables, 3),
        tables.day(),
        tables.day_limits(2),
        tables.critical_hours(),
    ):
        document.table(table)
    document.table(*twilight_year(tables))
    document.table(tables.changes_alone(), sentence("note.changes_alone"))


def _town_rows(tables: StationTables, places: Gazetteer) -> Markup:
    """Return the HTML table rows for the towns where the station's audience changes most."""
    rows = tables.select("most_affected_towns", order=f"rank, {SCENARIO_ORDER}")
    lines = []
    for town_id, town_rows in grouped(rows, lambda row: row["town_id"]).items():
        if town_id in places.towns:
            town, county = places.towns[town_id]
            heard = ListeningChange(
                Shares(row["scenario"], row["share_before"], row["share_after"]) for row in town_rows
            )
            name = html.escape(f"{town.name}, {tables.words.place.state(county.state)}")
            link = f'<a href="../{county_page(county.fips)}#{town_anchor(town_id)}">{name}</a>'
            lines.append(f"<tr><th>{link}{heard.cells(tables.words.proposals)}")
    return Markup("\n".join(lines))


def write_station(
    pages: Pages, tables: StationTables, station: Station, atlas: Atlas, places: Gazetteer
) -> Summary:
    answer = station_answer(tables, station)
    caveats = Caveats(pages.words)
    opening, heard, limited_by, design, cases, calculations = (pages.document(caveats) for _ in range(6))
    opening.table(answer.table, answer.note)
    heard.table(hours_heard(tables), sentence("note.hours_heard"))
    limited_by.table(_limited_by(tables), f"This is {tables.words.lead}.")
    design.table(stored_designs(tables.select("night_designs")), sentence("note.acting_alone"))
    for table in answer.by_case:
        cases.table(table)
    if answer.other_periods:
        calculations.table(answer.other_periods)
    _add_calculations(calculations, tables, station)
    pages.write(
        station_page(station.facility_id),
        "station.html",
        title=", ".join(filter(None, (station.call_sign, pages.words.place(station)))),
        station=station,
        who=identify_station("station.subject", tables, station),
        # Every page already shows the run's warnings at the top.
        findings=answer.findings[len(pages.words.warnings) :],
        has_unknown_array=bool(tables.unknown_arrays),
        opening=opening.blocks,
        heard=heard.blocks,
        towns=_town_rows(tables, places),
        towns_note=sentence("site.towns_note", words=pages.words, one_tower="night" in tables.unknown_arrays),
        sketches=[*_loss_maps(tables, atlas), *_contour_maps(tables, atlas)],
        limits=_limited_stations(tables),
        limited_by=limited_by.blocks,
        design=[scenarios_across(block) for block in design.blocks if isinstance(block, FormattedTable)],
        cases=cases.blocks,
        working=calculations.blocks,
        caveats=caveats,
    )
    return summary_of(tables, station, answer.figures)
