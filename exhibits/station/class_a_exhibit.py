"""The exhibit for a Class A station. It reports the station's losses and other stations' gains, without advocacy."""

from am_study import Station
from am_study.run.stored import SCENARIO_ORDER
from exhibits.render.document import Document
from exhibits.station import figures, losses
from exhibits.station.alerts import stations_cut_off
from exhibits.station.listening_maps import add_listening
from exhibits.station.loss_areas import WAVES, cells_to_map
from exhibits.station.other_services import describe_other_services, underserved_listeners
from exhibits.station.tables import StationTables
from exhibits.text.paragraphs import sentence
from exhibits.text.wording import grouped

# The RSS methods come from other stations' rows, because a Class A station has no row in `night_power`.
_RSS_METHODS = """(SELECT DISTINCT facility_id, scenario, rss_method, protects FROM rss_contributions JOIN (
    SELECT DISTINCT scenario, rss_method, false AS protects FROM night_power
    UNION SELECT DISTINCT scenario, rss_method, true FROM night_limits WHERE rule = 'class_a_rss'
) USING (rss_method))"""


def add_protection_map(document: Document, tables: StationTables, station: Station) -> None:
    contours = figures.contours_of(tables.run, station.facility_id, "night_protected")
    if contours:
        document.picture(
            "protection-map",
            figures.class_a_protection_map(tables, station, contours),
            "chart.class_a_protection",
            {row["basis"] for row in contours},
            call=station.call_sign,
            one_tower="night" in tables.unknown_arrays,
            by_rss=any(
                settings["class_a"]["night_method"] == "rss" for settings in tables.words.settings.values()
            ),
        )


def _add_loss_maps(document: Document, tables: StationTables, station: Station, basis: str) -> None:
    facts = {"call": station.call_sign, "words": tables.words}
    for service, wave in WAVES.items():
        if cells := cells_to_map(tables, service):
            document.picture(
                f"loss-{service}",
                figures.loss_map(tables, station, cells),
                "chart.loss",
                [basis],
                call=station.call_sign,
                wave=wave,
                one_tower="night" in tables.unknown_arrays,
            )
        else:
            document.write("station.nothing_to_map", service=f"{wave} service free of interference", **facts)


def _add_rss(document: Document, tables: StationTables, call: str) -> None:
    """Add a table for each RSS method applied at the station's site, titled with what the method is used for."""
    by_method = grouped(
        tables.select(_RSS_METHODS, order=f"{SCENARIO_ORDER}, rss_method"), lambda row: row["rss_method"]
    )
    for method, rows in by_method.items():
        purpose = f"RSS protecting {call}" if rows[0]["protects"] else f"Night limit of {call}"
        names = [row["scenario"] for row in rows]
        document.table(tables.rss(method, f"{purpose} {tables.words.under(names, 'and')}"))


def add_class_a_station(document: Document, tables: StationTables, station: Station) -> None:
    """Add the sections that follow the summary and the facilities."""
    call = station.call_sign
    impact = tables.select("class_a_impact", "exclusion_pct = 50")
    document.heading("Service before and after")
    for exclusion_pct in (50, 0):
        document.table(
            tables.class_a_service(exclusion_pct),
            sentence("note.class_a_service", exclusion_pct=exclusion_pct),
        )
    document.table(losses.service_lost(tables))
    document.table(underserved_listeners(tables))
    document.add_paragraphs(describe_other_services(tables, station))
    if at_night := [row for row in impact if row["period"] == "night"]:
        _add_loss_maps(document, tables, station, at_night[0]["basis"])
    add_listening(document, tables, station)
    document.heading("Who causes the loss")
    document.table(losses.losses_by_interferer(tables, 3), sentence("note.blame"))
    document.table(losses.interferer_losses_by_case(tables, 2))
    document.heading("The protection that it is owed")
    _add_rss(document, tables, call)
    document.table(tables.limited_stations())
    reach = tables.alert_reach()
    if reach.cells:
        document.heading("Emergency alerts")
        document.add_paragraphs(stations_cut_off(tables, call))
        document.table(reach, sentence("note.alert_reach"))
        document.table(tables.alert_reach_by_case())
