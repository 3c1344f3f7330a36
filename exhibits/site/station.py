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
from exhibits.station import losses, measures
from exhibits.station.answer import identify_station, station_answer
from exhibits.station.figures import CONTOURS, distinct_contours
from exhibits.station.listening import hours_heard
from exhibits.station.loss_areas import KEPT, LOST, PARTLY_LOST, cells_to_map, loss_areas
from exhibits.station.other_services import underserved_listeners
from exhibits.station.tables import StationTables, period_name
from exhibits.station.twilight import twilight_year
from exhibits.text.caveats import Caveats
from exhibits.text.paragraphs import sentence
from exhibits.text.proposals import proposals_in_order
from exhibits.text.sheet import ResultSheet, sheet
from exhibits.text.spread import without_cases
from exhibits.text.table import FormattedTable
from exhibits.text.wording import capitalized, figure, grouped, single_tower_title

_MAX_LIMITS = 4
_AREA_STYLES = {KEPT: "kept", PARTLY_LOST: "partly-lost", LOST: "lost"}
_CONTOUR_MAPS = {
    "night_service": "Nighttime service, to the interference-free contour",
    "day_service": "Daytime service",
    "night_protected": "Protected nighttime contours",
    "day_protected": "Protected daytime contours",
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


def _contour_maps(tables: StationTables, station: Station, atlas: Atlas) -> Iterator[Sketch]:
    order = ["current", *proposals_in_order(tables.words)]
    contours = sorted(tables.select(CONTOURS), key=lambda row: order.index(row["scenario"]))
    for kind, title in _CONTOUR_MAPS.items():
        rows = [row for row in contours if row["kind"] == kind]
        period = kind.split("_")[0]
        layers = [
            Layer(
                shape_of(row),
                f"line-{index % 5}",
                f"{names}: {figure(row['level_mv_m'])} mV/m {row['wave']} "
                f"at {without_cases(row['power_w'], 'W', station.licensed_w(period))}",
            )
            for row, names, index in distinct_contours(rows, tables.words)
        ]
        if layers:
            caption = single_tower_title(title, tables.unknown_arrays, period)
            yield atlas.sketch(_site(tables, period), layers, f"{caption}.")


def _loss_maps(tables: StationTables, figures: measures.StationFigures, atlas: Atlas) -> Iterator[Sketch]:
    by_proposal = cells_to_map(tables)
    for scenario in filter(by_proposal.__contains__, proposals_in_order(tables.words)):
        layers = [
            Layer(area, _AREA_STYLES[status], capitalized(status))
            for status, area in loss_areas(by_proposal[scenario], atlas.us_land).items()
        ]
        lost = figures["night", measures.LOST][scenario]
        caption = (
            f"{capitalized(tables.words.under([scenario]))}, {lost} would lose primary service at night."
        )
        yield atlas.sketch(_site(tables, "night"), layers, caption)


def _limit_rows(tables: StationTables, by: str) -> list[Row]:
    """Return the rows of the power tables: night before day, and the scenarios in the order that the site uses."""
    order = ["current", *proposals_in_order(tables.words)]
    rows = tables.select(_LIMITS, order="call_sign", by=by)
    return sorted(rows, key=lambda row: (row["period"] != "night", order.index(row["scenario"])))


def _limited_by(tables: StationTables) -> ResultSheet:
    """Tabulate what limits the station's power. Scenarios that agree share a row."""
    words = tables.words
    groups = grouped(
        _limit_rows(tables, "facility_id"), lambda row: (row["period"], words.set_by(row, row["period"]))
    )
    rows = [
        alike[0] | {"scenario": ", ".join(row["scenario"] for row in alike), "limit": limit}
        for (_, limit), alike in groups.items()
    ]
    title = single_tower_title("Limiting station or rule", tables.unknown_arrays)
    return sheet(title, rows, {"Period": period_name, "Scenario": "scenario", "Limited by": "limit"})


def _limited_stations(tables: StationTables) -> dict[tuple[str, str], list[Row]]:
    """Return the stations that this one limits, keyed by period and by the scenarios that agree on the list."""
    rows = _limit_rows(tables, "binding_facility_id")
    limited = grouped(rows, lambda row: (row["period"], row["scenario"]))
    groups = grouped(limited, lambda key: (key[0], *(row["facility_id"] for row in limited[key])))
    return {
        (keys[0][0], tables.words.under([key[1] for key in keys], "and")): limited[keys[0]]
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
        *(tables.rss(method, f"Nighttime interference (RSS) to {station.call_sign}") for method in methods),
        tables.service_gained(),
        losses.service_lost(tables),
        underserved_listeners(tables),
        losses.losses_by_interferer(tables, 3),
        tables.day(),
        tables.day_limits(2),
        tables.critical_hours(),
    ):
        document.table(table)
    document.table(hours_heard(tables), sentence("note.hours_heard"))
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
            lines.append(f"<tr><th>{link}{heard.cells(proposals_in_order(tables.words))}")
    return Markup("\n".join(lines))


def write_station(
    pages: Pages, tables: StationTables, station: Station, atlas: Atlas, places: Gazetteer
) -> Summary:
    answer = station_answer(tables, station)
    caveats = Caveats(pages.words)
    opening, limited_by, design, cases, calculations = (pages.document(caveats) for _ in range(5))
    opening.table(answer.table, answer.note)
    towns = _town_rows(tables, places)
    if towns:
        caveats.add(["prediction"])
    limited_by.table(_limited_by(tables))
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
        # A Class A station's summary already explains the term.
        explains_single_tower=bool(tables.unknown_arrays) and station.station_class != "A",
        opening=opening.blocks,
        towns=towns,
        towns_note=sentence("site.towns_note", is_single_tower="night" in tables.unknown_arrays),
        sketches=[*_loss_maps(tables, answer.figures, atlas), *_contour_maps(tables, station, atlas)],
        limits=_limited_stations(tables),
        limited_by=limited_by.blocks,
        design=[scenarios_across(block) for block in design.blocks if isinstance(block, FormattedTable)],
        cases=cases.blocks,
        calculations=calculations.blocks,
        caveats=caveats,
    )
    return summary_of(tables, station, answer.figures)
