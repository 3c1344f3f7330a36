"""The exhibit of a Class A station. It states what is lost and what others gain, and takes no side."""

from exhibits.render.document import Document
from exhibits.station import losses
from exhibits.station.figures import loss_map
from exhibits.station.listening_maps import add_listening
from exhibits.station.loss_areas import HOW_DRAWN, WAVES, cells_to_map
from exhibits.station.tables import StationTables
from exhibits.text.extent import CUT_OFF, Extent
from exhibits.text.wording import basis_label, grouped
from warehouse.store import SCENARIO_ORDER, Row, rows

# Another station's rows name the methods, since a Class A has no row of its own in `night_power`.
_SUMS = """(SELECT DISTINCT facility_id, scenario, rss_method, protects FROM rss_contributions JOIN (
    SELECT DISTINCT scenario, rss_method, false AS protects FROM night_power
    UNION SELECT DISTINCT scenario, rss_method, true FROM night_limits WHERE rule = 'class_a_rss'
) USING (rss_method))"""


def _add_maps(document: Document, tables: StationTables, station: Row, basis: str) -> None:
    call = station["call_sign"]
    for service, wave in WAVES.items():
        if cells := cells_to_map(tables, service):
            caption = f"{call}'s night {wave} service, kept and lost, at 50% exclusion. {HOW_DRAWN}"
            drawing = loss_map(tables, station, cells)
            document.picture(f"loss-{service}", drawing, f"{caption} Basis: {basis_label(basis)}.")
        else:
            document.say(
                f"In {tables.words.lead} {call} has no night {wave} service free of interference to map."
            )


def _add_rss(document: Document, tables: StationTables, call: str) -> None:
    """Each way of summing today's signals at its site, with the use that is made of it."""
    own = grouped(tables.select(_SUMS, order=f"{SCENARIO_ORDER}, rss_method"), lambda row: row["rss_method"])
    for method, found in own.items():
        use = f"RSS protecting {call}" if found[0]["protects"] else f"Night limit of {call}"
        names = [row["scenario"] for row in found]
        document.table(tables.rss(method, f"{use} {tables.words.under(names, 'and')}"))


def add_class_a_station(document: Document, tables: StationTables, station: Row) -> None:
    """What follows the answer and the facilities."""
    call, found = station["call_sign"], tables.select("class_a_impact", "exclusion_pct = 50")
    document.heading("Service before and after")
    note = "Interferers of unknown pattern are left out unless they gain, or the scenario or the case counts them."
    document.table(tables.class_a_service(50), note)
    document.table(tables.class_a_service(0), "At 0% exclusion every signal counts, however small.")
    document.table(losses.service_lost(tables))
    if at_night := [row for row in found if row["period"] == "night"]:
        _add_maps(document, tables, station, at_night[0]["basis"])
    add_listening(document, tables, station)
    document.heading("Who causes the loss")
    blame, by_case = losses.blame(tables, 3), losses.blame_by_case(tables, 2)
    document.table(blame, losses.HOW_BLAMED)
    document.table(by_case)
    if not (blame.cells or by_case.cells):
        document.say("No one loses service at 50% exclusion, so there is no cause to name.")
    _add_rss(document, tables, call)
    document.table(tables.protection_owed())
    document.heading("Emergency alerts")
    reach = tables.alert_reach()
    document.table(
        reach,
        "A person or station counts once, with either service. Stations are the listed AM stations' monitoring points.",
    )
    document.table(tables.alert_reach_by_case())
    document.say("" if reach.cells else f"{call} is not on the list of Primary Entry Points used.")
    if reach.cells and not (studied := Extent.of(tables.connection)).is_whole_band:
        document.say(studied.unknown(CUT_OFF))
        return
    query = (
        "FROM eas_stations WHERE left_without AND list_contains(string_split(peps_before, ' '), ?) "
        "ORDER BY call_sign, facility_id"
    )
    cut_off = rows(tables.connection, query, call)
    for name in tables.words.proposals if reach.cells else ():
        calls = ", ".join(row["call_sign"] for row in cut_off if row["scenario"] == name)
        document.say(
            f"Under {tables.words.name(name)}, of the stations that receive {call} today, "
            + (
                f"these would be left with no AM Primary Entry Point: {calls}."
                if calls
                else "none would be left without an AM Primary Entry Point."
            )
        )
